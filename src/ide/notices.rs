//! Diagnostics and holes as one list.

use std::sync::Arc;

use super::{Level, Notice, Related};
use crate::core::{HoleId, HoleSort};
use crate::diagnostic::Diagnostic;
use crate::driver::report::OpenHole;
use crate::driver::{Module, Verdict};
use crate::source::Span;

pub(crate) fn all(module: &Arc<Module>) -> Vec<Notice> {
    let mut notices: Vec<_> =
        bug(&module.verdict).into_iter().chain(module.diagnostics.iter().map(of_diagnostic)).collect();
    notices.extend(module.report().open_holes().iter().map(|&open| of_open_hole(module, open)));
    notices.sort_by_key(|notice| notice.range.start);
    notices
}

pub(super) fn of_diagnostic(diagnostic: &Diagnostic) -> Notice {
    let Diagnostic { code, span, message, related, help, .. } = diagnostic;
    Notice {
        range: span.range(),
        level: if code.is_error() { Level::Error } else { Level::Warning },
        code: code.as_str(),
        message: message.clone(),
        help: help.clone(),
        related: related
            .iter()
            .map(|(span, message)| Related { range: span.range(), message: message.clone() })
            .collect(),
    }
}

fn of_open_hole(module: &Arc<Module>, open: OpenHole) -> Notice {
    match open.gap.and_then(|_| module.report().cause(open)) {
        Some(cause) => about_hole(open.span, cause),
        None => of_hole(module, open.hole, open.span),
    }
}

/// A kind written `?` has no entry.
pub(super) fn of_hole(module: &Arc<Module>, hole: Option<HoleId>, span: Span) -> Notice {
    let cause = module
        .report()
        .cause(OpenHole { span, hole, gap: None })
        .map(|cause| cause + ": ")
        .unwrap_or_default();
    let Some(hole) = hole.map(|hole| module.store().holes[hole]) else {
        return about_hole(span, "hole expects a kind".into());
    };
    let name = module.hole_name(hole.name.map_or("?", |name| module.store().text(name)));
    let expected = match hole.sort {
        HoleSort::Type => format!("the kind `{}`", module.printer_as_written().kind(hole.classifier)),
        HoleSort::Term => format!("the type `{}`", module.printer_as_written().ty(hole.classifier)),
        HoleSort::Coercion => format!("a proof of `{}`", module.printer_as_written().ty(hole.classifier)),
    };
    about_hole(span, format!("{cause}hole `{name}` expects {expected}"))
}

fn about_hole(span: Span, message: String) -> Notice {
    Notice { range: span.range(), level: Level::Hole, code: "hole", message, help: None, related: Vec::new() }
}

pub(super) fn bug(verdict: &Verdict) -> Option<Notice> {
    let message = match verdict {
        Verdict::Verified | Verdict::Deferred => return None,
        Verdict::Rejected(rejection) => format!("a bug in lacuna: the kernel rejected the core: {rejection}"),
        Verdict::Crashed(message) => format!("a bug in lacuna: {message}"),
    };
    Some(Notice {
        range: 0..0,
        level: Level::Error,
        code: "internal",
        message,
        help: None,
        related: Vec::new(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::core::Ty;
    use crate::ide::Editor;

    #[test]
    fn the_deferred_kernel_still_rejects_a_damaged_core() {
        let (mut editor, path) = (Editor::new(), std::path::Path::new("draft.lac"));
        editor.set_text(path, "");
        let empty = editor.module(path).unwrap();
        let mut module = editor.workspace.variant(&empty, "def one = 1".into(), &[]);
        assert_eq!(bug(&editor.workspace.verify(&module)), None);
        module.program.store.globals[module.program.declarations[0]].classifier = Ty::BOOL;
        assert!(
            bug(&editor.workspace.verify(&module)).unwrap().message.contains("the kernel rejected the core")
        );
    }
}
