//! Advice about holes: the names that fit one, and the kind that the uses of a KHole suggest.
//!
//! The elaborator is resumed on a copy of the program, so its own unifier decides and Δ never changes.

mod candidates;
mod kinds;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use candidates::{Candidate, Head, Table};
use kinds::Finding;
pub(crate) use kinds::{Gradual, KindAdvice};

use super::{Elaborator, Fact, Imports, Target};
use crate::core::print::{Printer, Style};
use crate::core::{
    Context, Definition, FUEL, Global, GlobalInfo, HoleId, HoleInfo, HoleSort, Node, Origin, Program,
    Quantifier, Reduce, Relate, ScopeId, Store, Substitute, Substitution, Ty, TyVec,
};
use crate::elab::imported::Imported;
use crate::solve::{Answer, Proof};
use crate::source::Name;
use crate::syntax::ast::Options;
use bumpalo::Bump;

/// How many candidates are tried for one hole, so that many holes among many names stay linear.
const TRIES: usize = 400;

/// A name, and the holes that it is applied to.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
    pub name: String,
    pub holes: usize,
    /// The name and its holes, as they are written.
    pub text: String,
    /// In [`Advisor::store`].
    pub target: Target,
    /// The name's own kind or type.
    pub classifier: String,
    /// It has a constraint that only what fills its holes can decide.
    pub is_open: bool,
}

pub(crate) struct Advisor<'a> {
    cx: Elaborator<'a>,
    declarations: &'a [Global],
    /// Without them no kind is suggested.
    facts: &'a [Fact],
    findings: Option<Rc<FxHashMap<Gradual, Finding>>>,
    style: Style,
    admits: Filter<'a>,
    /// Only the names that are imported under it are wanted.
    qualifier: Option<Name>,
    /// Operators are wanted, and no words.
    is_infix: bool,
    /// The global names of each namespace, once they are needed.
    tables: [Option<Rc<Table>>; 3],
}

/// Says which names are wanted at all.
type Filter<'f> = &'f dyn Fn(&str) -> bool;

impl<'a> Advisor<'a> {
    pub fn new(
        program: &'a Program,
        facts: &'a [Fact],
        imports: &'a dyn Imports,
        style: Style,
        admits: Filter<'a>,
        bump: &'a Bump,
    ) -> Advisor<'a> {
        let mut cx = Elaborator::new(program.store.clone(), Options::default(), imports, bump);
        cx.terms = program.terms.clone();
        cx.imported = Imported::resume(imports, &program.store);
        program.instances.iter().for_each(|&instance| cx.register_instance(instance));
        Advisor {
            cx,
            declarations: &program.declarations,
            facts,
            findings: None,
            style,
            admits,
            qualifier: None,
            is_infix: false,
            tables: Default::default(),
        }
    }

    /// From now on, advises only the names that may follow `qualifier`.
    pub fn qualify(&mut self, qualifier: &str) {
        (self.qualifier, self.tables) = (Some(self.cx.store.names.intern(qualifier)), Default::default());
    }

    /// From now on, advises operators in place of words.
    pub fn want_operators(&mut self) {
        (self.is_infix, self.tables) = (true, Default::default());
    }

    pub fn store(&self) -> &Store {
        &self.cx.store
    }

    /// At most `limit` names that have the hole's kind or type once applied to further holes, best first:
    /// those that need none, then variables, constructors and the rest, and last what would fit anything.
    pub fn fits(&mut self, hole: HoleId, limit: usize) -> Vec<Fit> {
        let mut info = self.cx.store.holes[hole];
        info.classifier = self.suggested_goal(hole).unwrap_or(info.classifier);
        let (table, locals) = (self.table(info.sort), self.locals(info.scope, info.sort));
        self.cx.begin_group();
        let mark = self.cx.enter_scope();
        let goal = self.assume_givens(info);
        let head = Head::of_goal(&mut self.cx, goal);
        let local_table = Table::new(&mut self.cx, locals, info.sort);
        let mut attempts: Vec<_> =
            local_table.attempts(head).filter(|it| (self.admits)(self.text(it.1))).collect();
        let globals = table.attempts(head).filter(|it| !local_table.has(it.1.name));
        attempts.extend(globals.take(TRIES));
        attempts.sort_by_key(|&(rank, _)| rank);
        let mut found: Vec<(Candidate, usize, bool)> = Vec::new();
        for (rank, candidate) in attempts {
            let is_new = found.iter().all(|(earlier, ..)| earlier.name != candidate.name);
            if is_new
                && !self.is_circular(candidate, rank.holes, info)
                && rank.holes >= self.least_arguments(candidate)
                && let Some(is_open) = self.fits_goal(candidate, rank.holes, goal, info)
            {
                found.push((candidate, rank.holes, is_open));
                if found.len() == limit {
                    break;
                }
            }
        }
        self.cx.leave_scope(mark);
        found
            .into_iter()
            .map(|(candidate, holes, is_open)| Fit { is_open, ..self.describe(candidate, holes) })
            .collect()
    }

    /// At most `limit` names that can be written where the hole is, whether or not they fit, nearest first.
    pub fn names(&mut self, hole: HoleId, limit: usize, is_new: Filter<'_>) -> Vec<Fit> {
        let is_wanted = self.admits;
        let admits = |name: &str| is_wanted(name) && is_new(name);
        let HoleInfo { sort, scope, .. } = self.cx.store.holes[hole];
        let (table, locals) = (self.table(sort), self.locals(scope, sort));
        let globals = table.all.iter().filter(|global| locals.iter().all(|local| local.name != global.name));
        let admitted = locals.iter().chain(globals).filter(|&&candidate| admits(self.text(candidate)));
        admitted.take(limit).map(|&candidate| self.describe(candidate, 0)).collect()
    }

    /// At most `limit` of the terms and types that are not local, whatever is expected.
    pub fn declared(&mut self, limit: usize) -> Vec<Fit> {
        let tables = [HoleSort::Term, HoleSort::Type].map(|sort| self.table(sort));
        let plain =
            tables.iter().flat_map(|table| &table.all).filter(|&&it| !self.text(it).starts_with('\''));
        plain.take(limit).map(|&candidate| self.describe(candidate, 0)).collect()
    }

    /// The kind variables in `scope`, and the data types that may serve as kinds.
    pub fn kinds(&mut self, scope: Option<ScopeId>, limit: usize) -> Vec<Fit> {
        let mut found = self.bindings(scope).map(|it| self.local(it)).collect::<Vec<_>>();
        found.retain(|candidate| candidate.classifier == Ty::SORT);
        let table = self.table(HoleSort::Type);
        found.extend(table.all.iter().filter(
            |candidate| matches!(candidate.target, Target::Global(global) if self.is_kind_former(global)),
        ));
        let admitted = found.into_iter().filter(|&candidate| (self.admits)(self.text(candidate)));
        admitted.take(limit).map(|candidate| self.describe(candidate, 0)).collect()
    }

    fn is_kind_former(&self, global: Global) -> bool {
        let (store, mut kind) = (self.store(), self.store().globals[global].classifier);
        while let Node::Arrow(Ty::STAR, result) = store.node(kind) {
            kind = result;
        }
        kind == Ty::STAR && matches!(store.globals[global].definition, Definition::Data { .. })
    }

    fn text(&self, candidate: Candidate) -> &str {
        self.store().text(candidate.name)
    }

    fn describe(&self, candidate: Candidate, holes: usize) -> Fit {
        let classifier = Printer::new(self.store(), self.style).ty(self.store().base(candidate.classifier));
        let name = self.text(candidate).to_owned();
        let text = name.clone() + &if self.style.haskell { " _" } else { " ?" }.repeat(holes);
        Fit { name, holes, text, target: candidate.target, classifier, is_open: false }
    }

    /// Assumes the evidence in the hole's scope and in front of its type. Gives what is left of the type.
    fn assume_givens(&mut self, hole: HoleInfo) -> Ty {
        if hole.sort == HoleSort::Type {
            return hole.classifier;
        }
        let unnamed = self.bindings(hole.scope).filter(|scope| scope.name == Name::ANONYMOUS);
        let givens =
            unnamed.map(|scope| self.local(scope)).filter(|it| matches!(it.target, Target::Local(_)));
        let (givens, cx, mut goal) = (givens.collect::<Vec<_>>(), &mut self.cx, hole.classifier);
        for given in givens.into_iter().rev() {
            cx.assume(None, given.classifier);
        }
        cx.memo().refuel(FUEL);
        while cx.memo().burn() {
            goal = match cx.view(goal) {
                Node::Bind(Quantifier::Forall, _, body) => body,
                Node::Constrained(constraint, body) => {
                    cx.assume(None, constraint);
                    body
                }
                _ => break,
            };
        }
        goal
    }

    /// An alias cannot stand for itself, and a definition that is only itself is no help.
    fn is_circular(&self, candidate: Candidate, holes: usize, hole: HoleInfo) -> bool {
        let Target::Global(global) = candidate.target else { return false };
        let GlobalInfo { origin, extent, ref definition, .. } = self.store().globals[global];
        let is_inside = origin == Origin::Local && extent.encloses(hole.span);
        is_inside
            && matches!(
                (definition, holes),
                (Definition::Alias(_) | Definition::Class { .. }, _)
                    | (Definition::Term(_) | Definition::Signed, 0)
            )
    }

    /// A family is given all its arguments, and in Haskell so is an alias.
    fn least_arguments(&self, candidate: Candidate) -> usize {
        let (store, Target::Global(global)) = (self.store(), candidate.target) else { return 0 };
        let is_alias = matches!(store.globals[global].definition, Definition::Alias(_));
        if is_alias && !self.style.haskell { 0 } else { store.synonym_arity(global) }
    }

    /// If it fits, whether it is [open](Fit::is_open).
    fn fits_goal(&mut self, candidate: Candidate, holes: usize, goal: Ty, hole: HoleInfo) -> Option<bool> {
        self.cx.memo().refuel(FUEL);
        let mut is_open = false;
        let fits = self.cx.probe(|cx| {
            if let Node::Single(only, _) = cx.node(goal) {
                return holes == 0 && candidate.as_type(cx).is_some_and(|ty| cx.consistent(ty, only));
            }
            let keeps_quantifier = hole.sort == HoleSort::Type && matches!(cx.node(goal), Node::Bind(..));
            let arguments = if hole.sort == HoleSort::Coercion { 0 } else { holes };
            let Some((result, wanted)) =
                cx.applied_to_holes(candidate.classifier, arguments, keeps_quantifier)
            else {
                return false;
            };
            let verdict = if hole.sort == HoleSort::Term {
                cx.unify(result, goal)
            } else {
                cx.unify_plainly(result, goal)
            };
            verdict.is_ok_and(|proof| proof != Proof::Later)
                && wanted.into_iter().all(|constraint| match cx.solver().entails_constraint(constraint) {
                    Answer::Yes(()) => true,
                    Answer::No(()) => false,
                    Answer::CannotTell if !cx.has_unsolved(constraint) => true,
                    // The further holes may decide it.
                    Answer::CannotTell => {
                        is_open = true;
                        holes > 0
                    }
                })
        });
        fits.then_some(is_open)
    }
}

impl Elaborator<'_> {
    /// What is left of a kind or type after so many arguments, and the constraints met on the way.
    fn applied_to_holes(
        &mut self,
        classifier: Ty,
        mut holes: usize,
        keeps_quantifier: bool,
    ) -> Option<(Ty, TyVec)> {
        let (mut ty, mut wanted) = (self.store.base(classifier), TyVec::new());
        while self.memo().burn() {
            ty = match self.view(ty) {
                Node::Bind(Quantifier::Forall, binders, body) if holes > 0 || !keeps_quantifier => {
                    let mut substitution = Substitution::default();
                    for var in self.store.bound_vars(binders) {
                        self.fresh_argument(var, &mut substitution);
                    }
                    self.substitute(body, &mut substitution)
                }
                Node::Constrained(constraint, body) => {
                    wanted.push(constraint);
                    body
                }
                Node::Arrow(_, result) if holes > 0 => {
                    holes -= 1;
                    result
                }
                _ => return (holes == 0).then_some((ty, wanted)),
            };
        }
        None
    }
}
