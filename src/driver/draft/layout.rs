//! Where each declaration of a text is, and which names it declares.

use crate::driver::pipeline::Parsed;
use crate::source::{Name, Span};
use crate::syntax::ast::{Declaration, DeclarationForm, Ident, InstanceBody, Options};

pub(in crate::driver) struct Layout {
    pub options: Options,
    /// In source order. All imports come before the first.
    pub items: Vec<Item>,
    /// Each name with the position of an item that has a say in what it means. In the order of the items.
    pub declared: Vec<(Name, usize)>,
}

/// One declaration, or several that share their text.
#[derive(Clone, Copy)]
pub(in crate::driver) struct Item {
    pub span: Span,
    /// Where the part starts that no other declaration can see. It may be empty.
    pub body: u32,
    /// It bears on declarations that do not name it, as an instance does.
    pub is_ambient: bool,
    /// It has a syntax error, so how it was read may depend on the text around it.
    pub is_broken: bool,
}

impl Layout {
    /// `None` if an import stands among the declarations.
    pub fn new(parsed: &Parsed) -> Option<Layout> {
        let tree = parsed.tree();
        let mut layout = Layout { options: tree.options, items: Vec::new(), declared: Vec::new() };
        for declaration @ &Declaration { span, form } in &tree.declarations {
            if layout.items.last().is_none_or(|last| last.span != span) {
                layout.items.push(Item {
                    span,
                    body: body_start(declaration),
                    is_ambient: false,
                    is_broken: false,
                });
            }
            let position = layout.items.len() - 1;
            layout.items[position].is_ambient |= is_ambient(form, tree.options);
            declared_names(form, &mut |name| layout.declared.push((name.name, position)));
        }
        for error in &parsed.diagnostics {
            let around = layout.around(error.span.start);
            layout.items[around].iter_mut().for_each(|item| item.is_broken = true);
        }
        let first = layout.items.first()?.span.start;
        let is_in_order = layout.items.is_sorted_by(|earlier, later| earlier.span.end <= later.span.start);
        (is_in_order && tree.imports.iter().all(|import| import.module.span.start < first)).then_some(layout)
    }

    /// The items that something at `offset` may belong to. What follows an item is its own.
    pub fn around(&self, offset: u32) -> std::ops::Range<usize> {
        let before = self.items.partition_point(|item| item.span.start < offset);
        let starts_here = self.items.get(before).is_some_and(|item| item.span.start == offset);
        before.saturating_sub(1)..before + usize::from(starts_here)
    }

    /// The names that the item at `position` declares.
    pub fn names_of(&self, position: usize) -> impl Iterator<Item = Name> {
        let own = &self.declared[self.declared.partition_point(|entry| entry.1 < position)..];
        own.iter().take_while(move |entry| entry.1 == position).map(|entry| entry.0)
    }
}

fn body_start(declaration: &Declaration<'_>) -> u32 {
    match declaration.form {
        DeclarationForm::Def(def) if let Some(result) = def.signature() => result.span.end,
        DeclarationForm::Instance(instance) if !matches!(instance.body, InstanceBody::Declarations(_)) => {
            instance.head.span.end
        }
        _ => declaration.span.end,
    }
}

fn is_ambient(form: DeclarationForm<'_>, options: Options) -> bool {
    let has_ambient =
        |members: &[Declaration<'_>]| members.iter().any(|member| is_ambient(member.form, options));
    match form {
        DeclarationForm::Instance(instance) => match instance.body {
            InstanceBody::Declarations(members) if options.overlapping_instances => has_ambient(members),
            _ => true,
        },
        DeclarationForm::Class(class) => has_ambient(class.associated),
        DeclarationForm::FamilyInstance(_) | DeclarationForm::DataInstance(_) => true,
        _ => false,
    }
}

/// A struct's labels count, and so does the subject of a kind signature or a fixity.
fn declared_names(form: DeclarationForm<'_>, declare: &mut dyn FnMut(Ident)) {
    let (mut constructors, mut fields, mut members) = (&[][..], &[][..], &[][..]);
    match form {
        DeclarationForm::Alias(alias) => declare(alias.header.name),
        DeclarationForm::Family(family) => declare(family.header.name),
        DeclarationForm::Data(data) => {
            declare(data.header.name);
            constructors = data.constructors;
        }
        DeclarationForm::Struct(written) => {
            declare(written.header.name);
            fields = written.fields;
        }
        DeclarationForm::Class(class) => {
            declare(class.header.name);
            (fields, members) = (class.methods, class.associated);
        }
        DeclarationForm::Instance(instance) => {
            instance.name.into_iter().for_each(&mut *declare);
            if let InstanceBody::Declarations(written) = instance.body {
                members = written;
            }
        }
        DeclarationForm::DataInstance(instance) => constructors = instance.constructors,
        DeclarationForm::Axiom(field)
        | DeclarationForm::Val(field)
        | DeclarationForm::KindSignature(field) => {
            declare(field.label);
        }
        DeclarationForm::Def(def) => declare(def.name),
        DeclarationForm::Fixity(name, _) => declare(name),
        _ => {}
    }
    constructors.iter().for_each(|constructor| declare(constructor.name));
    fields.iter().for_each(|field| declare(field.label));
    members.iter().for_each(|member| declared_names(member.form, declare));
}
