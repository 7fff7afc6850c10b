//! Groups a chain of type operators by their fixities (Report §10.6).

use smallvec::SmallVec;

use crate::elab::*;
use crate::syntax::ast::{Type, TypeArgument, TypeForm};

const fn fixity(precedence: i8, associativity: Associativity) -> Fixity {
    Fixity { precedence, associativity }
}

const DEFAULT: Fixity = fixity(9, Associativity::Left);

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
        let fixities: SmallVec<[Fixity; 4]> =
            rest.iter().map(|(operator, _)| self.fixity_of(operator)).collect::<Option<_>>()?;
        // The operators that still wait for their right operand, each after its left one.
        let mut waiting = SmallVec::<[(Type<'a>, Type<'a>, Fixity); 4]>::new();
        let (mut operand, mut reported) = (*first, false);
        for (&(operator, next), fixity) in rest.iter().zip(fixities) {
            while let Some(&(left, earlier, earlier_fixity)) = waiting.last() {
                let associates = |side| earlier_fixity.associativity == side && fixity.associativity == side;
                let is_tie = earlier_fixity.precedence == fixity.precedence;
                if earlier_fixity.precedence < fixity.precedence || is_tie && associates(Associativity::Right)
                {
                    break;
                }
                if is_tie && !associates(Associativity::Left) && !std::mem::replace(&mut reported, true) {
                    self.report(operator.span, Problem::OperatorsDoNotAssociate { earlier: earlier.span });
                }
                operand = self.applied_operator(left, earlier, operand);
                waiting.pop();
            }
            waiting.push((std::mem::replace(&mut operand, next), operator, fixity));
        }
        let grouped = waiting
            .iter()
            .rfold(operand, |right, &(left, operator, _)| self.applied_operator(left, operator, right));
        (!reported).then_some(grouped)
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
            TypeForm::BuiltIn(Global::CONS) => Some(fixity(5, Associativity::Right)),
            TypeForm::BuiltIn(Global::EQUAL_CONSTRAINT) => Some(fixity(4, Associativity::None)),
            TypeForm::Name(path) if self.is_lower_case(path.name) => Some(DEFAULT),
            TypeForm::Name(path) => match self.resolve_type_name(path) {
                Resolution::Found(global) => Some(self.store.globals[global].fixity.unwrap_or(DEFAULT)),
                _ => None,
            },
            _ => None,
        }
    }
}
