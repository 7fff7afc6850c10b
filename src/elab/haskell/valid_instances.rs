//! The forms that Haskell allows an instance and a class's context, which keep the search finite and coherent.

use crate::core::{
    Argument, Constructors, Context, Definition, FUEL, Global, GlobalInfo, Node, Origin, Reduce, Shape,
    Substitute, Ty, TyVec, Var,
};
use crate::elab::{Elaborator, Problem, ValueProblem};
use crate::source::Span;
use crate::syntax::ast::Liberty;

/// What the Paterson conditions compare, of the arguments of a class or a family.
#[derive(Default)]
pub(super) struct Measure {
    size: usize,
    /// With repeats.
    pub vars: Vec<Var>,
    /// The applications of families, outermost first.
    pub families: TyVec,
    pub has_quantifier: bool,
}

impl Measure {
    pub fn is_of_distinct_variables(&self) -> bool {
        self.size == self.vars.len() && (0..self.size).all(|at| !self.vars[..at].contains(&self.vars[at]))
    }

    pub fn is_below(&self, other: &Measure) -> bool {
        let count = |vars: &[Var], var| vars.iter().filter(|it| *it == var).count();
        self.families.is_empty()
            && self.size < other.size
            && self.vars.iter().all(|var| count(&self.vars, var) <= count(&other.vars, var))
    }
}

impl Elaborator<'_> {
    /// GHC's versions differ on whether kind arguments count. So they count in a head, and not in what must be smaller.
    /// `None` if it is too large to tell.
    pub(super) fn measure(&mut self, types: &[Ty], with_kinds: bool) -> Option<Measure> {
        const LARGEST: usize = 2_000;
        let (mut measure, mut pending) = (Measure::default(), TyVec::from_slice(types));
        while let Some(ty) = pending.pop() {
            let reduced = self.whnf(ty);
            let (head, arguments) = self.store.spine(reduced);
            measure.size = Some(measure.size + 1).filter(|&size| size < LARGEST)?;
            pending.extend(
                arguments
                    .iter()
                    .filter(|it| with_kinds || matches!(it, Argument::Type(_)))
                    .map(|it| it.value()),
            );
            match self.node(head) {
                // `Type` is `TYPE LiftedRep`.
                Node::Star => measure.size += usize::from(with_kinds),
                Node::Var(var) => measure.vars.push(var),
                Node::Arrow(parameter, result) => pending.extend([parameter, result]),
                Node::Bind(..) | Node::Constrained(..) => measure.has_quantifier = true,
                Node::Con(family) if self.is_family_application(reduced) && !self.never_reduces(family) => {
                    measure.families.push(reduced)
                }
                _ => {}
            }
        }
        Some(measure)
    }

    pub(super) fn measure_head(&mut self, head: Ty) -> Option<Measure> {
        let arguments: TyVec = self.applied(head)?.1.into_iter().map(Argument::value).collect();
        self.measure(&arguments, true)
    }

    fn never_reduces(&self, family: Global) -> bool {
        let info = &self.store.globals[family];
        info.origin != Origin::Local && matches!(self.store.text(info.name), "TypeError" | "Any")
    }

    /// `head` is that of `instance`, which is not yet in force.
    pub(in crate::elab) fn check_dependencies(&mut self, instance: Global, head: Ty, span: Span) {
        let mut others = self.solver().contradicted_by(instance);
        others.retain(|&other| self.is_whole_and_own(other) && self.is_whole_and_own(instance));
        if let Some(&other) = others.first() {
            self.report(span, Problem::Value(ValueProblem::AgainstDependency { head, other }));
        }
    }

    /// Reports the first fault in the form of an instance that is written out.
    pub(in crate::elab) fn check_instance_form(&mut self, instance: Global) -> Option<()> {
        let GlobalInfo { classifier, span, .. } = self.store.globals[instance];
        self.memo().refuel(FUEL);
        let shape = self.shape_of(classifier);
        let (class, _) = self.applied(shape.result).filter(|_| !self.store.has_holes(classifier))?;
        let arguments = self.type_arguments(shape.result);
        let visible = self.measure(&arguments, false)?;
        if visible.has_quantifier || !visible.families.is_empty() {
            let help = "put a variable in its place, and equate the two in the context";
            self.refuse_form(span, "the head of an instance holds no family and no `forall`", help);
            return None;
        }
        if self.withholds(Liberty::FlexibleInstances) && !arguments.iter().all(|&it| self.is_simple_head(it))
        {
            self.require(
                Liberty::FlexibleInstances,
                span,
                "an instance for what is no data type at distinct variables",
            );
            return None;
        }
        if self.withholds(Liberty::UndecidableInstances) {
            self.check_ranks(classifier, span).then_some(())?;
            let head = self.measure_head(shape.result)?;
            let is_smaller = shape.context.iter().all(|&constraint| self.is_smaller(constraint, &head));
            let what = "an instance whose context is no smaller than its head";
            (is_smaller || self.require(Liberty::UndecidableInstances, span, what)).then_some(())?;
        }
        self.check_coverage_condition(class, &shape, span)?;
        self.check_unambiguous(classifier, span);
        Some(())
    }

    fn is_simple_head(&mut self, argument: Ty) -> bool {
        let reduced = self.whnf(argument);
        let mut parts = match self.store.head(reduced) {
            Node::Var(_) => return false,
            Node::Arrow(parameter, result) => TyVec::from_slice(&[parameter, result]),
            _ => self.type_arguments(reduced),
        };
        parts.iter_mut().for_each(|part| *part = self.whnf(*part));
        (0..parts.len())
            .all(|at| matches!(self.node(parts[at]), Node::Var(_)) && !parts[..at].contains(&parts[at]))
    }

    fn is_smaller(&mut self, constraint: Ty, head: &Measure) -> bool {
        let (reduced, arguments) = (self.whnf(constraint), self.type_arguments(constraint));
        match self.store.head(reduced) {
            Node::Con(class) => match self.store.globals[class] {
                GlobalInfo { origin: Origin::Tuple(..), .. } => {
                    arguments.iter().all(|&it| self.is_smaller(it, head))
                }
                GlobalInfo { origin: Origin::BuiltIn, .. } => true,
                GlobalInfo { name, .. } if matches!(self.store.text(name), "~~" | "IP" | "Unsatisfiable") => {
                    true
                }
                _ if arguments.is_empty() || self.never_reduces(class) => true,
                _ => self.measure(&arguments, false).is_none_or(|it| it.is_below(head)),
            },
            _ => true,
        }
    }

    /// What a dependency decides mentions only the variables that decide it, or else those of the context.
    fn check_coverage_condition(&mut self, class: Global, shape: &Shape, span: Span) -> Option<()> {
        let arguments = self.type_arguments(shape.result);
        for dependency in self.store.globals[class].details().dependencies.clone() {
            let [from, mut to] = [dependency.from, dependency.to].map(|positions| {
                self.free_vars(
                    &positions
                        .iter()
                        .filter_map(|&it| arguments.get(it as usize).copied())
                        .collect::<TyVec>(),
                )
            });
            to.retain(|var| !from.contains(var) && !self.store.is_kind_var(*var));
            let in_context = self.free_vars(&shape.context);
            if to.iter().any(|var| !in_context.contains(var))
                && !shape.context.iter().any(|&it| self.is_refusal(it))
            {
                let message = "this instance leaves open a type that its class's dependency must decide";
                self.refuse_form(
                    span,
                    message,
                    "each variable right of the arrow must follow from those left of it",
                );
                return None;
            }
            let what = "an instance whose dependency holds only by its context";
            (to.is_empty() || self.require(Liberty::UndecidableInstances, span, what)).then_some(())?;
        }
        Some(())
    }

    fn is_refusal(&mut self, constraint: Ty) -> bool {
        self.applied(constraint)
            .is_some_and(|(class, _)| self.store.text(self.store.globals[class].name) == "Unsatisfiable")
    }

    /// The superclasses of a class do not lead back to it, nor to what may turn out to.
    pub(in crate::elab) fn check_superclasses(&mut self, class: Global) {
        const SEARCHED: usize = 256;
        let (mut pending, mut seen) = (self.superclasses_of(class), Vec::new());
        while let Some(constraint) = pending.pop().filter(|_| seen.len() < SEARCHED) {
            let reduced = self.whnf(constraint);
            let what = match self.store.head(reduced) {
                Node::Con(above) if above == class => "a cycle of superclasses",
                Node::Con(above) if let Origin::Tuple(..) = self.store.globals[above].origin => {
                    pending.extend(self.type_arguments(reduced));
                    continue;
                }
                _ if self.is_wild(reduced) => continue,
                Node::Var(_) if seen.is_empty() => "a variable as a superclass",
                Node::Con(above)
                    if self.store.globals[above].origin == Origin::Local && !seen.contains(&above) =>
                {
                    seen.push(above);
                    pending.extend(self.superclasses_of(above));
                    continue;
                }
                _ => continue,
            };
            self.require(Liberty::UndecidableSuperClasses, self.store.globals[class].span, what);
            return;
        }
    }

    fn superclasses_of(&self, class: Global) -> TyVec {
        match self.store.globals[class].definition {
            Definition::Class { superclasses, .. } => self.store.copy(superclasses),
            _ => TyVec::new(),
        }
    }
}
