//! The kind that a KHole's uses suggest: what inference would find if each KHole were a variable.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Advisor;
use crate::core::print::Printer;
use crate::core::{
    Cache, Context, HoleId, HoleSort, Kind, Namespace, Node, Reduce, Relate, Store, Ty, TyVec,
};
use crate::elab::{Elaborator, Subject, Target};
use crate::source::{Span, deep};

/// Something whose kind may have KHole in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gradual {
    Hole(HoleId),
    Named(Target),
}

impl From<Target> for Gradual {
    fn from(target: Target) -> Gradual {
        Gradual::Named(target)
    }
}

impl Gradual {
    /// Its kind, if it is a type and there is a KHole in that.
    pub fn kind(self, store: &Store) -> Option<Kind> {
        let kind = match self {
            Gradual::Hole(hole) if store.holes[hole].sort == HoleSort::Type => store.holes[hole].classifier,
            Gradual::Named(Target::Var(var)) => store.vars[var].kind,
            Gradual::Named(Target::Global(global))
                if store.globals[global].definition.namespace() == Namespace::Type =>
            {
                store.globals[global].classifier
            }
            _ => return None,
        };
        Some(store.base(kind)).filter(|&kind| store.has_holes(kind))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum KindAdvice {
    Suggested(String),
    /// The first use that asks for each kind.
    Disputed(Vec<(Span, String)>),
}

/// The kinds of the gradual types met so far, each KHole a variable.
type Opened = FxHashMap<Gradual, Kind>;

/// What the uses of one gradual type come to.
pub(super) struct Finding {
    /// As far as they agree.
    kind: Kind,
    /// Empty if they all do.
    disputed: Vec<(Span, Kind)>,
}

impl Advisor<'_> {
    /// `None` if the uses say nothing more than the kind does already.
    pub fn suggest_kind(&mut self, subject: Gradual) -> Option<KindAdvice> {
        let written = subject.kind(self.store())?;
        let findings = self.findings();
        let Finding { kind, ref disputed } = *findings.get(&subject)?;
        match disputed[..] {
            [] => (!self.cx.equivalent(kind, written)).then(|| KindAdvice::Suggested(self.show(kind))),
            [_] => None,
            _ => {
                Some(KindAdvice::Disputed(disputed.iter().map(|&(at, kind)| (at, self.show(kind))).collect()))
            }
        }
    }

    /// The kind to look for in filling a type hole, if its uses say more than Δ.
    pub(super) fn suggested_goal(&mut self, hole: HoleId) -> Option<Kind> {
        Gradual::Hole(hole).kind(self.store()).filter(|&kind| kind == self.store().holes[hole].classifier)?;
        Some(self.findings().get(&Gradual::Hole(hole))?.kind)
    }

    /// Solves for all gradual types at once, since the kind of one may be part of another's.
    fn findings(&mut self) -> Rc<FxHashMap<Gradual, Finding>> {
        if let Some(findings) = &self.findings {
            return Rc::clone(findings);
        }
        self.cx.begin_group();
        let (mut opened, mut uses, mut disputed) = (Opened::default(), Vec::new(), FxHashSet::default());
        for fact in self.facts {
            let Subject::Type(core) = fact.subject else { continue };
            let (head, arguments) = self.uncast_spine(core);
            let Some((head, kind)) = self.opened_kind(head, &mut opened) else { continue };
            let expected = self.store().base(fact.expected.unwrap_or(Ty::KHOLE));
            if expected != Ty::KHOLE || !arguments.is_empty() {
                let parameters: TyVec =
                    arguments.iter().map(|&it| self.argument_kind(it, &mut opened)).collect();
                let result = self.open(expected);
                let asked = self.cx.store.arrows(&parameters, result);
                disputed.extend(self.cx.unify_plainly(kind, asked).is_err().then_some(head));
                uses.push((fact.span, head, asked));
            }
        }
        let finding = |(head, kind)| (head, Finding { kind: self.closed(kind), disputed: Vec::new() });
        let (mut findings, mut seen): (FxHashMap<_, _>, _) =
            (opened.into_iter().map(finding).collect(), FxHashSet::default());
        uses.sort_by_key(|&(span, ..)| span);
        for (span, head, asked) in uses.into_iter().filter(|(_, head, _)| disputed.contains(head)) {
            let asked = self.closed(asked);
            if let Some(finding) = findings.get_mut(&head).filter(|_| seen.insert((head, asked))) {
                finding.disputed.push((span, asked));
            }
        }
        Rc::clone(self.findings.insert(Rc::new(findings)))
    }

    fn show(&self, kind: Kind) -> String {
        Printer::new(self.store(), self.style).kind(kind)
    }

    /// The head and the type arguments, as they were before KHole called for casts.
    fn uncast_spine(&self, mut ty: Ty) -> (Ty, TyVec) {
        let mut arguments = TyVec::new();
        loop {
            ty = match self.store().node(ty) {
                Node::Cast(inner, _) | Node::Instantiate(inner, _) => inner,
                Node::Apply(function, argument) => {
                    arguments.push(argument);
                    function
                }
                _ => break,
            };
        }
        arguments.reverse();
        (ty, arguments)
    }

    fn opened_kind(&mut self, head: Ty, opened: &mut Opened) -> Option<(Gradual, Kind)> {
        let gradual = match self.store().node(head) {
            Node::Hole(hole, ..) => Gradual::Hole(hole),
            Node::Var(var) => Target::Var(var).into(),
            Node::Con(global) => Target::Global(global).into(),
            _ => return None,
        };
        let kind =
            gradual.kind(self.store()).filter(|&kind| !matches!(self.store().node(kind), Node::Bind(..)))?;
        Some((gradual, *opened.entry(gradual).or_insert_with(|| self.open(kind))))
    }

    fn argument_kind(&mut self, argument: Ty, opened: &mut Opened) -> Kind {
        let (head, arguments) = self.uncast_spine(argument);
        let Some((_, kind)) = self.opened_kind(head, opened) else {
            let mut bare = argument;
            while let Node::Cast(inner, _) = self.store().node(bare) {
                bare = inner;
            }
            let kind = self.cx.kind_of(bare);
            return self.open(kind);
        };
        let (parameters, result): (TyVec, _) =
            (arguments.iter().map(|_| self.cx.fresh_kind()).collect(), self.cx.fresh_kind());
        let applied = self.cx.store.arrows(&parameters, result);
        // A clash shows at the argument's own fact.
        _ = self.cx.unify_plainly(kind, applied);
        result
    }

    /// `kind` with a fresh variable for each KHole.
    fn open(&mut self, kind: Kind) -> Kind {
        open(&mut self.cx, kind, &mut Cache::default())
    }

    /// `kind` with KHole for what is still unsolved.
    fn closed(&mut self, kind: Kind) -> Kind {
        self.cx.solver().give_up_on(kind);
        self.cx.resolved(kind)
    }
}

fn open(cx: &mut Elaborator<'_>, kind: Kind, seen: &mut Cache<Kind, Kind>) -> Kind {
    match seen.get(kind) {
        _ if kind == Ty::KHOLE => cx.fresh_kind(),
        _ if !cx.store.has_holes(kind) => kind,
        Some(known) => known,
        None => {
            let opened = deep(|| cx.map_children(kind, |cx, part| open(cx, part, seen)));
            seen.put(kind, opened)
        }
    }
}
