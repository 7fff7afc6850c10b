//! From the core to instructions, for the definitions that a run can reach.
//!
//! Types are left out. Registers are handed out like a stack, so all above a call's frame is free.

mod calls;
mod closures;
mod data;
mod globals;
mod patterns;
mod terms;

use rustc_hash::{FxHashMap, FxHashSet};

use super::casts::known_form;
use super::code::{
    CastId, FIRST_ARGUMENT, Function, FunctionId, Location, Op, Origin, Register, Residue, Site, SiteId,
};
use super::heap::Heap;
use super::image::{Declaration, Extent, Image};
use super::layout::{Form, Label};
use super::value::{Head, Value};
use crate::core::{Context, HoleId, Local, Part, Program, TermId, Terms, Ty};
use crate::kernel::{self, Typing};
use crate::source::{Name, Span};
use globals::Meaning;

/// The most registers that one function may have.
pub(super) const MOST_REGISTERS: usize = 65_000;

/// Code that the machine enters by itself.
pub(super) struct Entries {
    pub start: usize,
    pub resume: usize,
    /// Where the code of the program itself starts.
    pub end: usize,
    /// The closure of a function that was cast: the function, two casts and a site.
    pub cast_function: Head,
}

/// Where the value of a term goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    /// A register that holds nothing yet, and that the term may use on the way.
    Into(Register),
    Return,
}

/// A function that is being compiled.
struct Frame {
    id: FunctionId,
    code: Vec<(Op, SiteId)>,
    /// The first free register.
    top: usize,
    registers: usize,
    locations: FxHashMap<Local, Location>,
    captured: Vec<Local>,
    is_thunk: bool,
}

/// What is known within one declaration.
#[derive(Default)]
struct Body {
    /// The named variables in scope, outermost first.
    scope: Vec<Local>,
    /// The equalities that a match has shown, which need no register.
    proven: FxHashSet<Local>,
    /// The variables of a `let rec` that hold thunks.
    lazy: FxHashSet<Local>,
    /// Asked of the kernel at the first cast.
    typing: Option<Typing>,
    /// The static of each dictionary that is made of instances alone.
    dictionaries: FxHashMap<TermId, Option<u32>>,
}

struct Compiler<'c, 'p> {
    image: &'c mut Image<'p>,
    heap: &'c mut Heap,
    meanings: FxHashMap<Declaration, Meaning>,
    /// The definitions that are mentioned and not yet compiled.
    waiting: Vec<(Declaration, FunctionId, TermId)>,
    owner: Declaration,
    program: &'p Program,
    body: Body,
    frames: Vec<Frame>,
    too_large: Option<Declaration>,
}

/// Fails with a definition that needs too many registers.
pub(super) fn compile(
    image: &mut Image<'_>,
    heap: &mut Heap,
    main: Declaration,
) -> Result<Entries, Declaration> {
    let program = image.modules[main.0].source.program;
    let (meanings, waiting, body, frames) = Default::default();
    let mut compiler =
        Compiler { image, heap, meanings, waiting, owner: main, program, body, frames, too_large: None };
    let entries = compiler.entries(main);
    while let Some((owner, id, term)) = compiler.waiting.pop() {
        compiler.program = compiler.image.modules[owner.0].source.program;
        (compiler.owner, compiler.body) = (owner, Body::default());
        compiler.closure_code(id, term);
    }
    let Image { code, functions, layouts, .. } = compiler.image;
    for op in code {
        if let Op::Call { entry, .. } | Op::TailCall { entry, .. } = op {
            *entry = layouts.shapes[functions[*entry as usize].head.index()].entry;
        }
    }
    compiler.too_large.map_or(Ok(entries), Err)
}

impl<'p> Compiler<'_, 'p> {
    fn entries(&mut self, main: Declaration) -> Entries {
        // The site of every instruction that has none of its own.
        let span = self.program.store.globals[main.1].span;
        self.site_at(span, Residue::Apply);
        let cast = self.declare_function(Origin::Cast, 1);
        self.begin(cast, 1);
        let (function, at) = (self.fresh(), self.fresh());
        self.emit(Op::CastBy { to: FIRST_ARGUMENT, from: FIRST_ARGUMENT, position: 1 });
        self.emit(Op::Captured { to: function, position: 0 });
        self.emit(Op::Apply { at, count: 1, parts: [function, FIRST_ARGUMENT, at, at] });
        self.emit(Op::CastBy { to: at, from: at, position: 2 });
        self.emit(Op::Return { from: at });
        let resume = self.emit(Op::Resume);
        let start = self.here();
        self.global(main.1, span, Goal::Into(at));
        self.emit(Op::Halt { from: at });
        let cast_function = self.end();
        self.image.layouts.shapes[cast_function.index()].size = 4;
        let entry = self.image.layouts.shapes[cast_function.index()].entry as usize;
        Entries { start: entry + start, resume: entry + resume, end: self.image.code.len(), cast_function }
    }

    fn terms(&self) -> &'p Terms {
        &self.program.terms
    }

    fn text(&self, name: Name) -> &'p str {
        self.program.store.text(name)
    }

    fn label(&mut self, name: Name) -> Label {
        self.image.layouts.label(self.program.store.text(name))
    }

    /// A thunk is a function of no arguments.
    fn declare_function(&mut self, origin: Origin, arity: usize) -> FunctionId {
        let id = self.image.functions.len() as FunctionId;
        let head = self.image.layouts.add(Form::Closure(id), usize::from(arity == 0));
        self.image.layouts.shapes[head.index()].arity = arity as u32;
        let (evidence, locations, captured) = Default::default();
        let head = if arity == 0 { head.of_thunk() } else { head };
        self.image.functions.push(Function {
            head,
            module: self.owner.0,
            origin,
            evidence,
            locations,
            captured,
        });
        id
    }

    fn begin(&mut self, id: FunctionId, arity: usize) {
        let (code, locations, captured) = Default::default();
        self.frames.push(Frame { id, code, top: 0, registers: 0, locations, captured, is_thunk: arity == 0 });
        self.reserve(usize::from(FIRST_ARGUMENT) + arity);
    }

    /// Adds the innermost function to the image.
    fn end(&mut self) -> Head {
        let Frame { id, code, registers, locations, captured, .. } =
            self.frames.pop().expect("a function was begun");
        let image = &mut *self.image;
        let function = &mut image.functions[id as usize];
        let shape = &mut image.layouts.shapes[function.head.index()];
        (shape.entry, shape.size) = (image.code.len() as u32, shape.size + captured.len() as u32);
        (function.module, function.locations, function.captured) = (self.owner.0, locations, captured);
        image.extents.push(Extent { start: image.code.len(), owner: self.owner, registers });
        image.widest = image.widest.max(registers);
        image.code.extend(code.iter().map(|&(op, _)| op));
        image.origins.extend(code.iter().map(|&(_, site)| site));
        function.head
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("code is compiled within a function")
    }

    fn here(&mut self) -> usize {
        self.frame().code.len()
    }

    fn emit(&mut self, op: Op) -> usize {
        self.emit_at(0, op)
    }

    fn emit_at(&mut self, site: SiteId, op: Op) -> usize {
        self.frame().code.push((op, site));
        self.here() - 1
    }

    /// Makes the jump at `position` lead to `target`.
    fn aim(&mut self, position: usize, target: usize) {
        if let Some(skip) = self.frame().code[position].0.skip() {
            *skip = (target - position - 1) as u32;
        }
    }

    fn land(&mut self, jumps: impl IntoIterator<Item = usize>) {
        let target = self.here();
        jumps.into_iter().for_each(|jump| self.aim(jump, target));
    }

    /// The first of `count` free registers.
    fn reserve(&mut self, count: usize) -> Register {
        let first = self.frame().top;
        if first + count > MOST_REGISTERS {
            self.too_large.get_or_insert(self.owner);
            return 0;
        }
        let frame = self.frame();
        (frame.top, frame.registers) = (first + count, frame.registers.max(first + count));
        first as Register
    }

    fn fresh(&mut self) -> Register {
        self.reserve(1)
    }

    /// Frees the registers that `work` takes, and ends the scope of what it binds.
    fn scoped<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let (top, scope) = (self.frame().top, self.body.scope.len());
        let result = work(self);
        self.frame().top = top;
        self.body.scope.truncate(scope);
        result
    }

    /// The register in which to make the value for a goal.
    fn target(&mut self, goal: Goal) -> Register {
        match goal {
            Goal::Into(register) => register,
            Goal::Return => self.fresh(),
        }
    }

    fn deliver(&mut self, from: Register, goal: Goal) {
        match goal {
            Goal::Into(to) if to == from => {}
            Goal::Into(to) => _ = self.emit(Op::Move { to, from }),
            Goal::Return => _ = self.emit(Op::Return { from }),
        }
    }

    /// Meets a goal by one instruction, which is told where to put its value.
    fn produce(&mut self, goal: Goal, site: SiteId, op: impl FnOnce(Register) -> Op) {
        let to = self.target(goal);
        self.emit_at(site, op(to));
        self.deliver(to, goal);
    }

    fn constant(&mut self, value: Value, goal: Goal) {
        self.produce(goal, 0, |to| Op::Constant { to, value });
    }

    fn add_static(&mut self, value: Value) -> u32 {
        self.image.statics.push(value);
        self.image.statics.len() as u32 - 1
    }

    fn pool(&mut self, registers: &[Register]) -> u32 {
        self.image.operands.extend(registers);
        (self.image.operands.len() - registers.len()) as u32
    }

    fn site_at(&mut self, span: Span, residue: Residue) -> SiteId {
        self.image.sites.push(Site { module: self.owner.0, span, residue });
        self.image.sites.len() as SiteId - 1
    }

    fn site(&mut self, term: TermId, residue: Residue) -> SiteId {
        self.site_at(self.terms().place(term), residue)
    }

    fn hole_site(&mut self, hole: HoleId, part: Part, scope: Vec<Local>) -> SiteId {
        let span =
            self.terms().hole_places.get(&(hole, part)).unwrap_or(&self.program.store.holes[hole].span);
        self.site_at(*span, Residue::Hole { hole, scope })
    }

    fn typing(&mut self) -> &Typing {
        let (module, global) = self.owner;
        let derive = || kernel::typing(self.program, self.image.modules[module].types().store_mut(), global);
        self.body.typing.get_or_insert_with(derive)
    }

    /// The cast between two types that the kernel found, unless it can never fail.
    fn cast_between(&mut self, types: impl FnOnce(&Typing) -> Option<(&Ty, &Ty)>) -> Option<CastId> {
        let (&from, &to) = types(self.typing())?;
        let cast = self.image.casts.between(self.owner.0, from, to);
        (!self.image.is_harmless(cast)).then_some(cast)
    }

    /// To use a label of what has an unknown type, the core casts it to a type with that label alone. The
    /// value may well have others, so only the part that is used is cast.
    fn is_unknown(&mut self, ty: impl FnOnce(&Typing) -> Option<&Ty>) -> bool {
        let ty = ty(self.typing()).copied();
        ty.is_some_and(|ty| known_form(self.image.modules[self.owner.0].types(), ty).is_none())
    }
}
