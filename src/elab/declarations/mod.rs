//! A module's declarations, in any order: all types first, by dependency group, then every signature,
//! then the definitions that have none, by dependency group, and last the bodies of the others.

mod collect;
mod definitions;
mod families;
mod groups;
mod headers;
mod instances;
mod members;
mod order;
mod uses;

use rustc_hash::{FxHashMap, FxHashSet};

use self::headers::Telescope;
use crate::elab::*;
use crate::syntax::ast::DeclarationForm;

/// What is known of the module's own declarations.
#[derive(Default)]
pub(super) struct Declared<'a> {
    types: Vec<TypeDeclaration<'a>>,
    /// Which of `types` declares a global, itself or as a member.
    owners: Vec<Option<u32>>,
    /// Whether a global's classifier is still to be fixed.
    unfinished: Vec<bool>,
    /// The aliases of the group in hand that have no body yet.
    unexpanded: FxHashSet<Global>,
    /// Everything that is not a type, in source order.
    others: Vec<(Global, DeclarationForm<'a>)>,
    /// Each derived instance, with the data type or data instance that it is for.
    derived: Vec<(Global, Global, &'a ast::Derived<'a>)>,
    /// Those checked so far, which the next must not conflict with.
    equations: HeadIndex,
    /// The type that each instance had before it was refused. Its body is still checked against that.
    refused_instances: FxHashMap<Global, Ty>,
    /// The next suffix to try for a made-up name with this stem.
    suffixes: FxHashMap<String, u32>,

    /// See [`Purpose::Draft`].
    pub skipped: &'a [Span],
    /// `None` for a label that several structs have.
    pub struct_with_label: FxHashMap<Name, Option<Global>>,
    /// The singleton constructor of each plain one.
    pub singletons: FxHashMap<Global, Global>,
    /// Where the definitions in hand call each other, still without their inferred arguments.
    pub recursive_uses: Vec<TermId>,
    /// No declaration of the group in hand can come to take kind arguments.
    pub is_monomorphic: bool,
    /// The variables that `_` has stood for, while a family's patterns are in hand.
    pub pattern_wildcards: Option<Vars>,
}

struct TypeDeclaration<'a> {
    global: Global,
    form: DeclarationForm<'a>,
    header: &'a ast::Header<'a>,
    /// Its standalone kind signature.
    signature: Option<&'a ast::Type<'a>>,
    /// For an associated family, which of the types is its class.
    class: Option<usize>,
    /// Set once its header has been read.
    telescope: Option<Telescope>,
    /// Whether the search for an order within its group has reached it.
    visited: bool,
    writes_kinds: bool,
}

impl Declared<'_> {
    #[inline]
    pub fn is_finished(&self, global: Global) -> bool {
        !self.unfinished.get(usize::from(global)).is_some_and(|&unfinished| unfinished)
    }

    pub fn is_unexpanded(&self, alias: Global) -> bool {
        self.unexpanded.contains(&alias)
    }

    pub fn set_finished(&mut self, global: Global, finished: bool) {
        let index = usize::from(global);
        self.unfinished.resize(self.unfinished.len().max(index + 1), false);
        self.unfinished[index] = !finished;
    }

    #[inline]
    fn is_skipped(&self, offset: u32) -> bool {
        let next = self.skipped.get(self.skipped.partition_point(|span| span.end <= offset));
        next.is_some_and(|span| span.start <= offset)
    }

    fn owner(&self, global: Global) -> Option<usize> {
        Some((*self.owners.get(usize::from(global))?)? as usize)
    }
}

impl<'a> Elaborator<'a> {
    /// Gives all that the module declares, in source order.
    pub(super) fn module(&mut self, declarations: &[ast::Declaration<'a>]) -> Vec<Global> {
        let globals = self.collect(declarations);
        self.import_instances();
        for group in self.type_groups() {
            self.type_group(&group);
        }
        let mut others = std::mem::take(&mut self.declared.others);
        others.retain(|&(global, _)| !self.skips(global));
        let mut definitions = Vec::new();
        for &(global, form) in &others {
            match form {
                DeclarationForm::Val(val) => {
                    self.declare_signature(global, |this| this.signature(&val.ty, Ty::STAR))
                }
                DeclarationForm::Axiom(axiom) => self.declare_axiom(global, axiom),
                DeclarationForm::FamilyInstance(equation) => self.family_instance(global, equation),
                DeclarationForm::DataInstance(instance) => self.data_instance(global, instance),
                DeclarationForm::Instance(instance) => self.instance_head(global, instance),
                DeclarationForm::Def(def) => definitions.push(self.definition_head(global, def)),
                _ => {}
            }
        }
        for (global, data, derived) in std::mem::take(&mut self.declared.derived) {
            if !self.skips(global) {
                self.derived_instance(global, data, derived);
            }
        }
        self.infer_definitions(&definitions);
        let mut definitions = definitions.iter();
        for &(global, form) in &others {
            match form {
                DeclarationForm::Def(_) => {
                    definitions.next().into_iter().for_each(|def| self.check_definition(def))
                }
                DeclarationForm::Instance(instance) if !self.skips_body(global) => {
                    self.instance_body(global, instance)
                }
                _ => {}
            }
        }
        self.note_declarations(&globals, &others);
        globals
    }

    fn skips(&self, global: Global) -> bool {
        self.declared.is_skipped(self.store.globals[global].extent.start)
    }

    fn skips_body(&self, global: Global) -> bool {
        self.declared.is_skipped(self.store.globals[global].extent.end.saturating_sub(1))
    }

    /// Fixes a classifier that is written in full, as a group of its own.
    fn declare_signature(&mut self, global: Global, elaborate: impl FnOnce(&mut Self) -> Ty) {
        self.begin_group();
        let (ty, _) = self.with_implicit_kinds(&[], elaborate);
        self.generalize_kinds(ty, self.options.poly_kinds);
        self.end_group();
        self.store.globals[global].classifier = self.close(ty, &[]);
    }

    /// Zonks `ty` and quantifies it over what its group generalized, but for `bound`.
    pub(super) fn close(&mut self, ty: Ty, bound: &[Var]) -> Ty {
        let ty = self.zonk(ty);
        let vars = self.loose_vars(ty, bound);
        self.store.bind_each(Quantifier::Forall, &vars, ty)
    }

    fn loose_vars(&mut self, ty: Ty, bound: &[Var]) -> Vec<Var> {
        if self.session.generalized.is_empty() {
            return Vec::new();
        }
        let mut vars = self.free_vars(&[ty]);
        vars.retain(|var| !bound.contains(var));
        vars
    }

    /// Reports a declaration whose classifier breaks a rule, and wraps that in a hole.
    pub(super) fn refuse_declaration(&mut self, global: Global, span: Span, problem: Problem) {
        self.report(span, problem);
        let ty = self.store.globals[global].classifier;
        let kind = self.kind_of(ty);
        // The inside of a hole synthesizes, and there a tuple or a `forall` would be read at kind `Ty`.
        let inside = if kind == Ty::CONSTRAINT { self.intern(Node::Cast(ty, kind)) } else { ty };
        self.store.globals[global].classifier = self.mark_type(span, inside, kind);
    }

    fn note_declarations(&mut self, globals: &[Global], others: &[(Global, DeclarationForm<'a>)]) {
        if self.facts.is_none() {
            return;
        }
        let types = self
            .declared
            .types
            .iter()
            .filter(|ty| ty.header.result.is_none() && ty.signature.is_none())
            .map(|ty| ty.global);
        let terms = others
            .iter()
            .filter(|other| matches!(other.1, DeclarationForm::Def(def) if def.result.is_none()))
            .map(|other| other.0);
        let inferred: FxHashSet<Global> = types.chain(terms).collect();
        for &global in globals {
            let GlobalInfo { span, classifier, ref definition, .. } = self.store.globals[global];
            if !matches!(definition, Definition::Equation { .. } | Definition::Instance(_)) {
                let binder = Subject::Binder {
                    target: Target::Global(global),
                    annotated: !inferred.contains(&global),
                };
                self.note(span, binder, classifier, None);
            }
        }
    }
}
