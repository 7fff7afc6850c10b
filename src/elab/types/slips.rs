//! Slips in a type that have only one meaning. Each is reported once, and elaborated as if it were mended.

use super::{Mentions, Position};
use crate::core::{Context, Global, Kind, Quantifier, Reduce, Ty, Vars};
use crate::elab::Elaborator;
use crate::elab::imported::Resolution;
use crate::elab::report::{Habit, Problem};
use crate::source::{Name, Span};
use crate::syntax::ast::{self, Ident, TypeArgument, TypeForm};

impl<'a> Elaborator<'a> {
    /// Binds the variables of a signature that has no `forall`. One that looks misspelled is left unbound.
    pub(in crate::elab) fn bind_forgotten_vars(&mut self, written: &[&ast::Type<'a>]) -> Vars {
        let (mut mentions, mut vars) = (Mentions::default(), Vars::new());
        if matches!(written, [ast::Type { form: TypeForm::Bind(Quantifier::Forall, ..), .. }]) {
            return vars;
        }
        mentions.skips_holes = true;
        written.iter().for_each(|ty| mentions.ty(ty));
        let is_kind =
            |name| mentions.found.iter().any(|it| it.position == Position::Kind && it.path.name == name);
        for found in &mentions.found {
            let ast::Path { qualifier: None, name, ticked: false } = found.path else { continue };
            if self.is_lower_case(name)
                && self.scopes.local_type(name).is_none()
                && matches!(self.resolve_type_name(found.path), Resolution::Missing)
                && !is_kind(name)
                && self.could_be_variable(name)
            {
                let kind = self.fresh_kind();
                let var = self.new_var(Ident { name, span: found.span }, kind, false, false);
                self.bind_var(var);
                vars.push(var);
            }
        }
        if let Some(&first) = vars.first() {
            let names = vars.iter().map(|&var| self.store.vars[var].name).collect();
            let has_parameters = written.len() > 1;
            self.report(self.store.vars[first].span, Problem::ForgottenForall { names, has_parameters });
        }
        vars
    }

    /// An application, which may be `1 + n` for `1 %+ n`, or `Int * Text` for a pair.
    pub(super) fn application_or_slip(
        &mut self,
        span: Span,
        head: &ast::Type<'a>,
        arguments: &[TypeArgument<'a>],
        expected: Option<Kind>,
    ) -> (Ty, Kind) {
        if matches!(head.form, TypeForm::BuiltIn(Global::SUM))
            && arguments.len() == 2
            && (expected.is_some_and(|kind| self.resolve(kind) == Ty::INT)
                || arguments.iter().any(|it| self.is_number(it.value())))
        {
            self.report(head.span, Problem::SumOfNumbers);
            return self
                .type_application(&ast::Type { form: TypeForm::BuiltIn(Global::ADD), ..*head }, arguments);
        }
        if let Some(name) = self.postfix_name(head, arguments) {
            // The parser reports `option`, which is a keyword.
            if self.store.text(name) != "option" {
                self.report(span, Problem::Habit(Habit::PostfixType));
            }
            return self.marked_application(span, head, arguments);
        }
        let is_star = |argument: &&TypeArgument<'a>| {
            matches!(argument, TypeArgument::Type(ast::Type { form: TypeForm::BuiltIn(Global::STAR), .. }))
        };
        let between = &arguments[..arguments.len() - 1];
        if let Some(star) = between.iter().find(is_star).filter(|_| !self.options.no_built_in_names) {
            self.report(star.value().span, Problem::Product);
            return self.marked_application(span, head, arguments);
        }
        self.type_application(head, arguments)
    }

    fn marked_application(
        &mut self,
        span: Span,
        head: &ast::Type<'a>,
        arguments: &[TypeArgument<'a>],
    ) -> (Ty, Kind) {
        let (inside, _) = self.parked(|this| this.type_application(head, arguments));
        (self.mark_type(span, inside, Ty::KHOLE), Ty::KHOLE)
    }

    /// A number, or a variable that is known to stand for one.
    fn is_number(&mut self, written: &ast::Type<'a>) -> bool {
        match written.form {
            TypeForm::Name(ast::Path { name, ticked: false, .. }) => {
                self.scopes.local_type(name).is_some_and(|ty| {
                    let kind = self.kind_of(ty);
                    self.resolve(kind) == Ty::INT
                })
            }
            form => matches!(form, TypeForm::Int(_)),
        }
    }

    /// The name that ends `Int list` or `'a Tree`, which OCaml puts after its arguments.
    fn postfix_name(&mut self, head: &ast::Type<'a>, arguments: &[TypeArgument<'a>]) -> Option<Name> {
        let TypeForm::Name(last) = arguments.last().filter(|_| !self.options.style.haskell)?.value().form
        else {
            return None;
        };
        let is_ticked = matches!(head.form, TypeForm::Name(ast::Path { name, ticked: true, .. }) if self.is_lower_case(name));
        let is_foreign = matches!(self.store.names.bytes(last.name), b"list" | b"option")
            && self.scopes.local_type(last.name).is_none()
            && matches!(self.resolve_type_name(last), Resolution::Missing);
        (is_ticked || is_foreign).then_some(last.name)
    }
}
