//! The contexts Φ and Γ, as tables that answer in constant time.
//!
//! A type is shared by all the places where it stands, and is checked once for as long as the bindings
//! that it needs stay in scope.

use crate::core::{Local, Ty, Var};

/// One binding of a kind or type variable. An inner one is greater than those around it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Binding(u32);

/// Outside all binders.
const TOP: Binding = Binding(0);

/// Bounds on the bindings that something mentions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Needs {
    innermost: Binding,
    outermost: Binding,
}

impl Needs {
    const NOTHING: Needs = Needs { innermost: TOP, outermost: Binding(u32::MAX) };
}

/// A point to come back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    binding: Binding,
    locals: usize,
}

/// The bindings in scope at one moment.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    mark: Mark,
    /// How many term variables had ever been bound.
    clock: u32,
}

/// How a term variable may be used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Use {
    #[default]
    OutOfScope,
    Term,
    Coercion,
}

struct Frame {
    outer: Binding,
    open: bool,
}

pub(super) struct Scope {
    frames: Vec<Frame>,
    innermost: Binding,
    /// The latest binding of each variable.
    vars: Table<Option<Binding>>,
    locals: Table<Use>,
    /// Each with what it hid, and the time when it was bound.
    bound_locals: Vec<(Local, Use, u32)>,
    clock: u32,
    /// What the judgement in hand has needed so far.
    needs: Needs,
}

impl Scope {
    pub fn new() -> Scope {
        Scope {
            frames: vec![Frame { outer: TOP, open: true }],
            innermost: TOP,
            vars: Table::default(),
            locals: Table::default(),
            bound_locals: Vec::new(),
            clock: 0,
            needs: Needs::NOTHING,
        }
    }

    pub fn mark(&self) -> Mark {
        Mark { binding: self.innermost, locals: self.bound_locals.len() }
    }

    pub fn now(&self) -> Moment {
        Moment { mark: self.mark(), clock: self.clock }
    }

    /// Whether all that was in scope then still is.
    pub fn extends(&self, Moment { mark, clock }: Moment) -> bool {
        let is_kept =
            |last| self.bound_locals.get(last).is_some_and(|&(.., time): &(Local, Use, u32)| time < clock);
        self.frames[mark.binding.0 as usize].open && mark.locals.checked_sub(1).is_none_or(is_kept)
    }

    /// Drops all that was bound since `mark`.
    #[inline]
    pub fn leave(&mut self, mark: Mark) {
        while self.innermost != mark.binding {
            let frame = &mut self.frames[self.innermost.0 as usize];
            frame.open = false;
            self.innermost = frame.outer;
        }
        while self.bound_locals.len() > mark.locals
            && let Some((local, before, _)) = self.bound_locals.pop()
        {
            self.locals.set(local, before);
        }
        if self.needs.outermost > mark.binding {
            self.needs = Needs::NOTHING;
        }
        self.needs.innermost = self.needs.innermost.min(mark.binding);
    }

    pub fn bind(&mut self, var: Var) {
        self.frames.push(Frame { outer: self.innermost, open: true });
        self.innermost = Binding(self.frames.len() as u32 - 1);
        self.vars.set(var, Some(self.innermost));
    }

    fn binding(&self, var: Var) -> Option<Binding> {
        self.vars.get(var).filter(|binding| self.frames[binding.0 as usize].open)
    }

    pub fn has(&self, var: Var) -> bool {
        self.binding(var).is_some()
    }

    pub fn has_vars_since(&self, mark: Mark) -> bool {
        self.innermost != mark.binding
    }

    pub fn is_bound_since(&self, mark: Mark, var: Var) -> bool {
        self.binding(var).is_some_and(|binding| binding > mark.binding)
    }

    /// Whether `var` is in scope. If it is, the judgement in hand needs it.
    #[inline]
    pub fn mention(&mut self, var: Var) -> bool {
        self.binding(var).is_some_and(|binding| self.meet(Needs { innermost: binding, outermost: binding }))
    }

    /// Whether the bindings are still in scope. If they are, the judgement in hand needs them.
    #[inline]
    pub fn meet(&mut self, needs: Needs) -> bool {
        let open = self.frames[needs.innermost.0 as usize].open;
        if open {
            self.needs.innermost = self.needs.innermost.max(needs.innermost);
            self.needs.outermost = self.needs.outermost.min(needs.outermost);
        }
        open
    }

    /// Starts a judgement whose needs are to be remembered, and gives those of the one around it.
    pub fn start(&mut self) -> Needs {
        std::mem::replace(&mut self.needs, Needs::NOTHING)
    }

    /// Ends what [`Scope::start`] began, and gives its needs.
    pub fn finish(&mut self, around: Needs) -> Needs {
        let needs = std::mem::replace(&mut self.needs, around);
        self.meet(needs);
        needs
    }

    pub fn bind_local(&mut self, local: Local, allowed: Use) {
        self.bound_locals.push((local, self.locals.get(local), self.clock));
        self.clock += 1;
        self.locals.set(local, allowed);
    }

    pub fn locals_since(&self, mark: Mark) -> Vec<Local> {
        self.bound_locals[mark.locals..].iter().map(|&(local, ..)| local).collect()
    }

    pub fn local(&self, local: Local) -> Use {
        self.locals.get(local)
    }
}

/// What was found of each kind or type, and the bindings that it holds under.
pub(super) type Findings = Table<Option<(Ty, Needs)>>;

pub(super) type Table<T> = crate::core::Sparse<T>;
