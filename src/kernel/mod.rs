//! The kernel: checks a finished core again, and infers and unifies nothing.
//!
//! It checks Theorem 1 (Well-Kinded Elaboration), the typing of terms and coercions, and that Δ and the
//! holes in the core agree. Kinds are compared by consistency, and the types of terms by equivalence.
//! Imported and built-in declarations are trusted.
//!
//! Each judgement has a file, in which each rule is a match arm that names its [`Rule`].

mod bodies;
mod coercions;
mod cycles;
mod declarations;
mod evidence;
mod explain;
mod holes;
mod kinds;
mod latex;
mod parts;
mod patterns;
mod rule;
mod scope;
mod shares;
mod terms;
mod trace;
mod types;
mod typing;

use std::cell::Cell;
use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;

pub(crate) use bodies::verify_bodies;
pub(crate) use explain::{Derivation, explain};
pub(crate) use rule::Rule;
use scope::{Findings, Moment, Needs, Scope, Table};
use trace::Trace;
pub(crate) use typing::{Typing, typing};

use crate::core::print::{Printer, Style};
use crate::core::{
    Arguments, CoercionId, Context, FUEL, Global, Memo, Node, Program, Reduce, Relate, Store, TermId, Terms,
    Ty, Types,
};

/// Why a core is not well formed, which is a fault of whatever made it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rejection {
    pub rule: Rule,
    /// The name of the declaration, unless the fault is in Δ as a whole.
    pub declaration: Option<String>,
    pub message: String,
}

impl fmt::Display for Rejection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.declaration {
            Some(name) => write!(formatter, "{} fails in `{name}`: {}", self.rule, self.message),
            None => write!(formatter, "{} fails: {}", self.rule, self.message),
        }
    }
}

/// Checks every declaration, and Δ. The store only gains the types that the checks compute. It gives up, with
/// no verdict, once `interrupt` is set.
pub(crate) fn verify_unless(
    program: &mut Program,
    interrupt: Option<&AtomicBool>,
) -> Option<Result<(), Rejection>> {
    let Program { store, terms, declarations, .. } = program;
    let mut kernel = Kernel { interrupt, ..Kernel::new(store, terms, declarations) };
    let verdict = kernel.run(|kernel| kernel.program(declarations));
    (!kernel.is_interrupted()).then_some(verdict)
}

#[cfg(test)]
pub(crate) fn verify(program: &mut Program) -> Result<(), Rejection> {
    verify_unless(program, None).expect("nothing interrupts it")
}

/// The rules in the derivation of a whole program.
#[cfg(test)]
pub(crate) fn rules_used(program: &mut Program) -> Result<std::collections::BTreeSet<Rule>, Rejection> {
    let Program { store, terms, declarations, .. } = program;
    let mut kernel = Kernel { trace: Some(Box::default()), ..Kernel::new(store, terms, declarations) };
    kernel.run(|kernel| kernel.program(declarations))?;
    Ok(kernel.trace.iter().flat_map(|trace| &trace.steps).filter_map(|step| step.rule).collect())
}

type Checked<T = ()> = Result<T, Rejected>;

/// Says that [`Kernel::rejection`] has the reason. It takes no room, so that results stay in registers.
struct Rejected;

/// More than the elaborator has, which may have spread the same steps over several comparisons.
const KERNEL_FUEL: u32 = 3 * FUEL;

struct Kernel<'p> {
    store: &'p mut Store,
    terms: &'p Terms,
    memo: Memo,
    scope: Scope,
    /// The declaration in hand.
    current: Option<Global>,
    declared: Table<bool>,
    /// How many of the first declarations are checked on another occasion.
    trusted: usize,
    interrupt: Option<&'p AtomicBool>,
    /// The owner that lists each constructor, method and equation.
    listed: Table<Option<Global>>,
    valid_kinds: Findings,
    kinded_types: Findings,
    /// Keyed by a hole's parameters and what stands for them.
    fitting_arguments: FxHashMap<(Types, Types), Needs>,
    /// Evidence is a graph, as the types are that it speaks of. A shared part is checked once.
    proved: FxHashMap<CoercionId, (coercions::Sides, Moment)>,
    witnessed: FxHashMap<TermId, (Ty, Moment)>,
    met_holes: Table<bool>,
    trace: Option<Box<Trace>>,
    rejection: Cell<Option<Rejection>>,
}

impl Context for Kernel<'_> {
    fn store(&self) -> &Store {
        self.store
    }

    fn store_mut(&mut self) -> &mut Store {
        self.store
    }

    fn memo(&mut self) -> &mut Memo {
        &mut self.memo
    }
}

impl<'p> Kernel<'p> {
    fn new(store: &'p mut Store, terms: &'p Terms, declarations: &[Global]) -> Kernel<'p> {
        let mut declared = Table::default();
        declarations.iter().for_each(|&global| declared.set(global, true));
        Kernel {
            store,
            terms,
            memo: Memo::default(),
            scope: Scope::new(),
            current: None,
            declared,
            trusted: 0,
            interrupt: None,
            listed: Table::default(),
            valid_kinds: Findings::default(),
            kinded_types: Findings::default(),
            fitting_arguments: FxHashMap::default(),
            proved: FxHashMap::default(),
            witnessed: FxHashMap::default(),
            met_holes: Table::default(),
            trace: None,
            rejection: Cell::new(None),
        }
    }

    fn is_interrupted(&self) -> bool {
        self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    fn run(&mut self, check: impl FnOnce(&mut Self) -> Checked) -> Result<(), Rejection> {
        check(self).map_err(|Rejected| self.rejection.take().expect("each rejection is recorded"))
    }

    /// The context, ready for one comparison or reduction.
    #[inline]
    fn refueled(&mut self) -> &mut Self {
        self.memo.refuel(KERNEL_FUEL);
        self
    }

    #[inline]
    fn head_form(&mut self, ty: Ty) -> Node {
        self.refueled().view(ty)
    }

    fn is_hole(&mut self, ty: Ty) -> bool {
        let reduced = self.refueled().whnf(ty);
        self.is_wild(reduced)
    }

    /// The arguments of `ty`, which must be `head` applied to `count` of them.
    fn arguments_of(&mut self, rule: Rule, ty: Ty, head: Global, count: usize) -> Checked<Arguments> {
        match self.refueled().applied(ty) {
            Some((found, arguments)) if (found, arguments.len()) == (head, count) => Ok(arguments),
            _ => {
                let head = self.store.con(head);
                self.reject(rule, "{} is not an application of {}", &[ty, head])
            }
        }
    }

    #[inline]
    fn require_equivalent(&mut self, rule: Rule, found: Ty, expected: Ty) -> Checked {
        let holds = found == expected || self.refueled().equivalent(found, expected);
        self.require(holds, rule, "{} is not equivalent to {}", &[found, expected])
    }

    #[inline]
    fn require_consistent(&mut self, rule: Rule, found: Ty, expected: Ty) -> Checked {
        let holds = found == expected || self.refueled().consistent(found, expected);
        self.require(holds, rule, "{} is not consistent with {}", &[found, expected])
    }

    fn require_count(&self, rule: Rule, what: &str, found: usize, expected: usize) -> Checked {
        if found == expected {
            return Ok(());
        }
        self.reject(rule, &format!("there are {found} {what}, and there must be {expected}"), &[])
    }

    #[inline]
    fn require(&self, holds: bool, rule: Rule, message: &str, types: &[Ty]) -> Checked {
        if holds { Ok(()) } else { self.reject(rule, message, types) }
    }

    /// Each `{}` in the message stands for the next of `types`.
    #[inline]
    fn reject<T>(&self, rule: Rule, message: &str, types: &[Ty]) -> Checked<T> {
        Err(self.record_rejection(rule, message, types))
    }

    #[cold]
    #[inline(never)]
    fn record_rejection(&self, rule: Rule, template: &str, types: &[Ty]) -> Rejected {
        let mut printer = Printer::new(self.store, Style::default());
        let mut pieces = template.splitn(types.len() + 1, "{}");
        let mut message = pieces.next().unwrap_or_default().to_owned();
        for (&ty, piece) in types.iter().zip(pieces) {
            message += &format!("`{}`{piece}", printer.ty(ty));
        }
        let declaration = self.current.map(|global| self.store.text(self.store.globals[global].name).into());
        self.rejection.set(Some(Rejection { rule, declaration, message }));
        Rejected
    }
}
