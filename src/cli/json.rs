//! A report as one line of JSON. Fields may be added, never changed.

use std::fmt::Display;
use std::io::{self, Write};

use super::harmless;
use crate::driver::Report;
use crate::driver::report::{Declaration, Diagnostic, Fits, Hole, Position, Remark, Span, Variable};
use crate::elab::Fit;

const VERSION: usize = 1;

/// Writes the fields of every report, and then those that the command adds with `more`.
pub(super) fn report(
    out: &mut dyn Write,
    report: &Report,
    with_fits: bool,
    more: impl FnOnce(&mut Object<'_>) -> io::Result<()>,
) -> io::Result<()> {
    let verdict = report.verdict();
    let mut fits = if with_fits { report.fits() } else { Fits::default() };
    object(out, |object| {
        object.field("version", VERSION)?.field("path", report.name())?.field("verified", verdict.is_ok())?;
        object.optional("internal_error", verdict.err().map(|error| error.to_string()))?;
        object.list("declarations", report.declarations())?;
        object
            .list("holes", report.delta().into_iter().map(|it| Entry(report.hole(it), fits.remove(&it))))?;
        object.list("kind_holes", report.kind_holes())?;
        object.list("unknowns", report.unknowns().map(Unknown))?;
        object.list("diagnostics", report.diagnostics())?;
        more(object)
    })?;
    out.write_all(b"\n")
}

pub(super) trait Json {
    fn write(&self, out: &mut dyn Write) -> io::Result<()>;
}

/// An object whose fields are written as they come, so that no report is ever held whole.
pub(super) struct Object<'o> {
    out: &'o mut dyn Write,
    is_empty: bool,
}

pub(super) fn object(
    out: &mut dyn Write,
    fields: impl FnOnce(&mut Object<'_>) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"{")?;
    fields(&mut Object { out, is_empty: true })?;
    out.write_all(b"}")
}

impl Object<'_> {
    pub fn field(&mut self, name: &str, value: impl Json) -> io::Result<&mut Self> {
        self.key(name)?;
        value.write(self.out).map(|()| self)
    }

    pub fn optional(&mut self, name: &str, value: Option<impl Json>) -> io::Result<&mut Self> {
        match value {
            Some(value) => self.field(name, value),
            None => Ok(self),
        }
    }

    pub fn list(&mut self, name: &str, items: impl IntoIterator<Item: Json>) -> io::Result<&mut Self> {
        self.key(name)?;
        self.out.write_all(b"[")?;
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.out.write_all(b",")?;
            }
            item.write(self.out)?;
        }
        self.out.write_all(b"]").map(|()| self)
    }

    /// A field whose value is a word of ours, which needs no escapes.
    fn word(&mut self, name: &str, word: impl Display) -> io::Result<&mut Self> {
        self.key(name)?;
        write!(self.out, "\"{word}\"").map(|()| self)
    }

    fn key(&mut self, name: &str) -> io::Result<()> {
        self.out.write_all(if std::mem::take(&mut self.is_empty) { b"\"" } else { b",\"" })?;
        self.out.write_all(name.as_bytes())?;
        self.out.write_all(b"\":")
    }
}

/// Escapes the control characters that JSON itself lets through.
struct Harmless;

impl serde_json::ser::Formatter for Harmless {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, mut rest: &str) -> io::Result<()> {
        while let Some((at, control)) =
            rest.char_indices().find(|&(_, character)| harmless::is_control(character))
        {
            write!(out, "{}\\u{:04x}", &rest[..at], control as u32)?;
            rest = &rest[at + control.len_utf8()..];
        }
        out.write_all(rest.as_bytes())
    }
}

macro_rules! by_serde {
    ($($ty:ty),*) => {$(
        impl Json for $ty {
            fn write(&self, out: &mut dyn Write) -> io::Result<()> {
                let mut serializer = serde_json::Serializer::with_formatter(out, Harmless);
                Ok(serde::Serialize::serialize(self, &mut serializer)?)
            }
        }
    )*};
}
by_serde!(str, String, usize, bool);

impl<T: Json + ?Sized> Json for &T {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        T::write(self, out)
    }
}

/// Gives each type the fields that its block writes.
macro_rules! objects {
    ($($ty:ty: |$value:ident, $object:ident| $fields:block)*) => {$(
        impl Json for $ty {
            fn write(&self, out: &mut dyn Write) -> io::Result<()> {
                let $value = self;
                object(out, |$object| {
                    $fields
                    Ok(())
                })
            }
        }
    )*};
}

struct Unknown(Remark);
/// With its fits, if they were asked for.
struct Entry(Hole, Option<Vec<Fit>>);

objects! {
    Position: |position, object| {
        object.field("line", position.line)?.field("column", position.column)?;
        object.field("offset", position.offset)?;
    }
    Span: |span, object| {
        object.field("start", span.start)?.field("end", span.end)?;
    }
    Declaration: |declaration, object| {
        object.field("name", &declaration.name)?.word("sort", declaration.sort)?;
        object.field("form", declaration.form)?.field("classifier", &declaration.classifier)?;
        object.optional("principal", declaration.principal.as_ref())?.optional("arity", declaration.arity)?;
        object.field("span", declaration.span)?;
    }
    Entry: |entry, object| {
        let Entry(hole, fits) = entry;
        object.field("name", &hole.name)?.word("sort", hole.sort)?;
        object.field("form", if hole.is_empty { "empty" } else { "non-empty" })?;
        object.field("expected", &hole.expected)?.field("span", hole.span)?;
        object.list("scope", &hole.scope)?.field("scope_elided", hole.scope_is_elided)?;
        if let Some(fits) = fits {
            object.list("fits", fits)?;
        }
    }
    Fit: |fit, object| {
        object.field("text", &fit.text)?.field("name", &fit.name)?.field("classifier", &fit.classifier)?;
    }
    Variable: |variable, object| {
        object.field("name", &variable.name)?.word("sort", variable.sort)?;
        object.field("classifier", &variable.classifier)?;
    }
    Diagnostic: |diagnostic, object| {
        object.word("severity", diagnostic.severity)?.field("code", diagnostic.code)?;
        object.field("message", &diagnostic.message)?.field("span", diagnostic.span)?;
        object.list("related", &diagnostic.related)?.optional("help", diagnostic.help.as_ref())?;
        object.optional("replacement", diagnostic.replacement.as_ref())?;
    }
    Remark: |remark, object| {
        object.field("message", &remark.message)?.field("span", remark.span)?;
    }
    Unknown: |unknown, object| {
        object.field("reason", &unknown.0.message)?.field("span", unknown.0.span)?;
    }
}
