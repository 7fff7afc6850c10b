//! Groups a chain of type operators by their fixities (Report §10.6).

use smallvec::SmallVec;

use crate::core::{Associativity, Fixity, Global, Kind, Ty, TyVec};
use crate::elab::Elaborator;
use crate::elab::imported::Resolution;
use crate::syntax::ast::{self, Type, TypeArgument, TypeForm};

impl<'a> Elaborator<'a> {
    /// The chain as applications, or `None` if that depends on the fixity of an operator that is unknown.
    pub(in crate::elab) fn group_operators(
        &mut self,
        first: &Type<'a>,
        rest: &[(Type<'a>, Type<'a>)],
    ) -> Option<Type<'a>> {
        if let [(operator, right)] = *rest {
            return Some(self.applied_operator(*first, operator, right));
        }
        let operand = |value| ast::Operand { minus: None, value };
        let link = |&(operator, right): &(Type<'a>, Type<'a>)| {
            Some((operator, operator.span, self.fixity_of(&operator)?, operand(right)))
        };
        let links: SmallVec<[_; 4]> = rest.iter().map(link).collect::<Option<_>>()?;
        self.group_chain(
            operand(*first),
            &links,
            |this, left, operator, right| this.applied_operator(left, operator, right),
            |_, _, it| it,
        )
    }

    pub(in crate::elab) fn operator_chain(
        &mut self,
        first: &Type<'a>,
        rest: &[(Type<'a>, Type<'a>)],
        expected: Option<Kind>,
    ) -> (Ty, Kind) {
        if let Some(grouped) = self.group_operators(first, rest) {
            return self.type_form(&grouped, expected);
        }
        // Each part is checked by itself, as an argument of the unknown type.
        let parts =
            std::iter::once(first).chain(rest.iter().flat_map(|(operator, operand)| [operator, operand]));
        let parts: TyVec = parts.map(|part| self.check_type(part, Ty::KHOLE)).collect();
        (self.store.apply_all(Ty::UNKNOWN, &parts), Ty::KHOLE)
    }

    fn applied_operator(&self, left: Type<'a>, operator: Type<'a>, right: Type<'a>) -> Type<'a> {
        let arguments = &self.bump.alloc([left, right].map(TypeArgument::Type))[..];
        Type { span: left.span.to(right.span), form: TypeForm::Apply(self.bump.alloc((operator, arguments))) }
    }

    fn fixity_of(&mut self, operator: &Type<'a>) -> Option<Fixity> {
        match operator.form {
            TypeForm::BuiltIn(Global::CONS) => Some(self.fixity_of_global(Global::CONS)),
            TypeForm::BuiltIn(Global::EQUAL_CONSTRAINT) => {
                Some(Fixity { precedence: 4, associativity: Associativity::None })
            }
            TypeForm::Name(path) if self.is_lower_case(path.name) => Some(Fixity::DEFAULT),
            TypeForm::Name(path) => match self.resolve_type_name(path) {
                Resolution::Found(global) => Some(self.fixity_of_global(global)),
                _ => None,
            },
            _ => None,
        }
    }
}
