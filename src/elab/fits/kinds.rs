//! The kind that a KHole's uses suggest: what inference would find if each KHole were a variable.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Advisor;
use crate::core::print::Printer;
use crate::elab::*;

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

impl Advisor<'_> {
    /// `None` if the uses say nothing more than the kind does already.
    pub fn suggest_kind(&mut self, facts: &[Fact], subject: Gradual) -> Option<KindAdvice> {
        let written = subject.kind(self.store())?;
        self.cx.begin_group();
        let (mut opened, mut uses, mut agree) = (Opened::default(), Vec::new(), true);
        for fact in facts {
            let Subject::Type(core) = fact.subject else { continue };
            let (head, arguments) = self.uncast_spine(core);
            let Some((head, kind)) = self.opened_kind(head, &mut opened) else { continue };
            let parameters: TyVec =
                arguments.iter().map(|&argument| self.argument_kind(argument, &mut opened)).collect();
            let result = self.open(self.store().base(fact.expected.unwrap_or(Ty::KHOLE)));
            let asked = self.cx.store.arrows(&parameters, result);
            let is_met = self.cx.unify_plainly(kind, asked).is_ok();
            if head == subject && (fact.expected.is_some_and(|it| it != Ty::KHOLE) || !arguments.is_empty()) {
                agree &= is_met;
                uses.push((fact.span, asked));
            }
        }
        if agree {
            let suggested = self.closed(*opened.get(&subject)?);
            return (!self.cx.equivalent(suggested, written))
                .then(|| KindAdvice::Suggested(self.show(suggested)));
        }
        uses.sort_by_key(|&(span, _)| span);
        let mut uses: Vec<_> = uses.into_iter().map(|(span, asked)| (span, self.closed(asked))).collect();
        let mut seen = FxHashSet::default();
        uses.retain(|&(_, asked)| seen.insert(asked));
        let shown = uses.iter().map(|&(span, asked)| (span, self.show(asked)));
        (uses.len() > 1).then(|| KindAdvice::Disputed(shown.collect()))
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
        self.cx.visit_unsolved(kind, |cx, meta| cx.metas.assign(meta, Ty::KHOLE));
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
