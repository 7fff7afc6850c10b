//! `Map<Int, List<Text>>`, as many languages apply a type.

use crate::syntax::ast::{Path, Type, TypeArgument, TypeForm};
use crate::syntax::lac::groups::Items;
use crate::syntax::lac::parser::Parser;
use crate::syntax::lac::token::Token;

impl<'a> Parser<'a, '_> {
    /// Whether the name in hand has a `<` joined to it, and only types up to the `>` that closes that.
    pub(in crate::syntax::lac) fn at_angled_arguments(&self) -> bool {
        use Token::{Arrow, CloseParen, Comma, Greater, Less, Lower, OpenParen, Upper};
        const NEAR: usize = 64;
        if self.peek(1) != Less || !self.is_joined(self.position) {
            return false;
        }
        let mut depth = 0;
        for ahead in 1..NEAR {
            match self.peek(ahead) {
                Less => depth += 1,
                Greater if depth == 1 => return ahead > 2,
                Greater => depth -= 1,
                Upper | Lower | Comma | Arrow | OpenParen | CloseParen => {}
                _ => break,
            }
        }
        false
    }

    pub(in crate::syntax::lac) fn angled_application(&mut self) -> TypeForm<'a> {
        let name = self.take_ident();
        let path = Path { qualifier: None, name: name.name, ticked: false };
        let help = "write `List Int` or `Map Int (List Text)`";
        self.habit(self.span(), "a type's arguments stand in no brackets", help, None);
        let arguments: Items<_> = self.list(Self::ty).into_iter().map(TypeArgument::Type).collect();
        let head = Type { span: name.span, form: TypeForm::Name(path) };
        match &arguments[..] {
            [] => head.form,
            all => TypeForm::Apply(self.alloc((head, self.alloc_all(all)))),
        }
    }
}
