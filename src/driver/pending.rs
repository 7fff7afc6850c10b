//! The signatures of the parser, the printer and the kernel, until each is there.

pub(crate) mod lac {
    use crate::{diagnostic::Diagnostic, source::Names, syntax::ast};
    use bumpalo::Bump;
    pub fn parse_module<'a>(_: &str, _: &'a Bump, _: &mut Names, _: &mut Vec<Diagnostic>) -> ast::Module<'a> {
        unimplemented!()
    }
    pub fn parse_type<'a>(
        _: &str,
        _: usize,
        _: &'a Bump,
        _: &mut Names,
        _: &mut Vec<Diagnostic>,
    ) -> ast::Type<'a> {
        unimplemented!()
    }
    pub fn parse_term<'a>(
        _: &str,
        _: usize,
        _: &'a Bump,
        _: &mut Names,
        _: &mut Vec<Diagnostic>,
    ) -> ast::Expr<'a> {
        unimplemented!()
    }
}
