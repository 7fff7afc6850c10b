//! A module's declarations, in any order: all types first, by dependency group, then every signature,
//! then the definitions that have none, by dependency group. The bodies of the others are [left](super::unit).

mod axioms;
mod collect;
mod defaults;
mod definitions;
mod details;
mod families;
mod forms;
mod groups;
mod headers;
mod instances;
mod members;
mod order;
mod selectors;
mod unread;
mod values;

pub(super) use order::components;
pub(crate) use unread::SignatureReader;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::headers::Telescope;
use crate::core::{
    Context, Definition, Global, GlobalInfo, Node, Quantifier, Reduce, Role, Substitute, TermId, TermsMark,
    Ty, Var, Vars, endless_families,
};
use crate::elab::report::Problem;
use crate::elab::{Body, Elaborator, Subject, Target};
use crate::source::{Name, Shift, Span};
use crate::syntax::ast::{self, DeclarationForm, InstanceBody};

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
    values: Vec<values::Value<'a>>,
    selectors: Vec<selectors::Selector>,
    /// The terms whose types are inferred.
    inferred: FxHashSet<Global>,
    /// Where a declared name is written again: in its signature, or in a later equation.
    mentions: Vec<(Span, Global)>,
    /// Those that have had a name of their own from the start, which no text has.
    made_up: FxHashSet<Global>,
    /// What has been declared since the first pass.
    made: Vec<Global>,
    /// The equations and data instances inside a class or an instance, each with that, and whether it is a class.
    inside: FxHashMap<Global, (Global, bool)>,
    /// The families that each instance has an equation for.
    associated: FxHashSet<(Global, Global)>,
    /// Each derived instance, with the data type or data instance that it is for.
    derived: Vec<(Global, Global, &'a ast::Derived<'a>)>,

    /// What each role annotation lists. `None` is `_`.
    written_roles: FxHashMap<Global, &'a [Option<Role>]>,

    /// The next suffix to try for a made-up name with this stem.
    suffixes: FxHashMap<String, u32>,

    pub lasting: Lasting,
    /// The terms of the bodies so far, which are kept apart from the frozen declarations that they belong to.
    pub defined: Vec<(Global, TermId)>,
    body_start: TermsMark,

    /// No declaration of the group in hand can come to take kind arguments.
    pub is_monomorphic: bool,
    /// The variables that `_` has stood for, while a family's patterns are in hand.
    pub pattern_wildcards: Option<Vars>,
}

/// What a body needs of it. Each batch takes a clone, so what only the interface writes is shared.
#[derive(Clone, Default)]
pub(super) struct Lasting {
    /// No signature has a gap, so one in a body is worth reporting.
    pub seeks_gaps: bool,
    pub infers_from_bodies: bool,
    /// The type that each instance had before it was refused. Its body is still checked against that.
    refused_instances: FxHashMap<Global, Ty>,
    /// `None` for a label that several structs have.
    pub struct_with_label: FxHashMap<Name, Option<Global>>,
    /// The singleton constructor of each plain one.
    pub singletons: FxHashMap<Global, Global>,
    /// The class and the method that each default is for.
    defaulted: Arc<FxHashMap<Global, (Global, Name)>>,
    /// The selectors of each label.
    pub selectors: Arc<FxHashMap<Name, Vec<Global>>>,
    signed: Arc<FxHashMap<Global, values::Signed>>,
    /// What a `default` declaration lists.
    pub default_types: Option<Vec<Ty>>,
    /// For each of the module's own names that has been used, the imports that supply it too.
    pub rivals: FxHashMap<Global, Vec<String>>,
}

impl Lasting {
    pub fn shift(&mut self, shift: Shift) {
        Arc::make_mut(&mut self.signed).values_mut().for_each(|signed| signed.span = shift.span(signed.span));
    }

    fn sign(&mut self, global: Global, signed: values::Signed) {
        Arc::make_mut(&mut self.signed).insert(global, signed);
    }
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

    fn owner(&self, global: Global) -> Option<usize> {
        Some((*self.owners.get(usize::from(global))?)? as usize)
    }
}

/// The address of a declaration that has a part which is left out of the interface. Its span would not tell it
/// from the others that one macro or `#include` gives.
fn holder_of_body(form: DeclarationForm<'_>) -> Option<usize> {
    use InstanceBody::{Dictionary, Members, Methods};
    Some(match form {
        DeclarationForm::Def(def) if def.signature().is_some() => std::ptr::from_ref(def).addr(),
        DeclarationForm::Instance(
            instance @ ast::Instance { body: Dictionary(_) | Methods(_) | Members(..), .. },
        ) => std::ptr::from_ref(instance).addr(),
        // Of these, only those that have a signature are among the others.
        DeclarationForm::Equations(equations) => std::ptr::from_ref(equations).addr(),
        DeclarationForm::PatternSynonym(synonym) => std::ptr::from_ref(synonym).addr(),
        DeclarationForm::Class(class) => class.defaults.as_ptr().addr(),
        _ => return None,
    })
}

impl<'a> Elaborator<'a> {
    /// Gives all that the module declares and the bodies that are left, both in source order.
    pub(super) fn interface(
        &mut self,
        declarations: &[ast::Declaration<'a>],
        read: SignatureReader<'_>,
    ) -> (Vec<Global>, Vec<Body>) {
        self.store.is_first_order = self.options.first_order;
        let mut globals = self.collect(declarations);
        self.import_instances();
        for group in self.type_groups() {
            self.type_group(&group);
            self.infer_group_roles(&group);
        }
        if !self.options.first_order {
            let is_imported = self.imports.modules().iter().any(|source| source.program.store.may_diverge);
            self.store.may_diverge = is_imported || !endless_families(self, &globals).is_empty();
        }
        let members = self.declare_values(declarations);
        let others = std::mem::take(&mut self.declared.others);
        let mut definitions = Vec::new();
        for wave in unread::waves(&others) {
            self.declare_quiet_signatures(wave, read);
            for &(global, form) in wave {
                match form {
                    DeclarationForm::Val(val) => {
                        self.declare_signature(global, |this| this.signature(&val.ty, Ty::STAR))
                    }
                    DeclarationForm::Unread(unread) => self.declare_unread(global, unread, read),
                    DeclarationForm::Axiom(axiom) => self.declare_axiom(global, axiom),
                    DeclarationForm::FamilyInstance(equation) => self.family_instance(global, equation),
                    DeclarationForm::DataInstance(instance) => self.data_instance(global, instance),
                    DeclarationForm::Instance(instance) => self.instance_head(global, instance),
                    DeclarationForm::Def(def) => definitions.extend(self.definition_head(global, def)),
                    DeclarationForm::Class(class) => self.declare_default(global, class),
                    _ => {}
                }
            }
        }
        self.doubt_axioms(
            others.iter().filter(|other| matches!(other.1, DeclarationForm::Axiom(_))).map(|other| other.0),
        );
        self.declare_selectors();
        self.complete_instances(&others);
        for declaration in declarations {
            if let DeclarationForm::Defaults(written) = declaration.form {
                self.declare_default_types(written);
            }
        }
        if self.options.terms.checks_form {
            self.check_forms(&others);
        }
        self.infer_definitions(&definitions);
        let mut bodies = self.bodies(declarations, &others);
        if !members.is_empty() {
            let with_declarations: Vec<_> =
                bodies.iter().map(|body| (body.global, declarations[body.declaration as usize])).collect();
            let held = self.infer_values(&members, &with_declarations);
            bodies.retain(|body| !held.contains(&body.global));
        }
        globals.append(&mut self.declared.made);
        self.note_declarations(&globals, &others);
        self.note_gaps(&globals);
        (globals, bodies)
    }

    /// Where what cannot be seen is unknown by design, a gap is no unfinished work.
    fn note_gaps(&mut self, globals: &[Global]) {
        let (store, counts) = (&self.store, !self.options.unknown_past_calculus);
        let in_signatures = counts && globals.iter().any(|&global| store.has_gap_in_signature(global));
        let in_term = |&global: &Global| matches!(store.globals[global].definition, Definition::Term(term) if store.has_gap_in_term(&self.terms, term));
        self.store.has_gaps = in_signatures || counts && globals.iter().any(in_term);
        self.declared.lasting.seeks_gaps = counts && !in_signatures;
    }

    fn bodies(
        &self,
        declarations: &[ast::Declaration<'a>],
        others: &[(Global, DeclarationForm<'a>)],
    ) -> Vec<Body> {
        let holders: FxHashMap<usize, u32> = (0..)
            .zip(declarations)
            .filter_map(|(position, it)| Some((holder_of_body(it.form)?, position)))
            .collect();
        let body = |&(global, form): &(Global, _)| match form {
            DeclarationForm::Unread(unread) => Some(Body { global, declaration: unread.position }),
            _ => Some(Body { global, declaration: *holders.get(&holder_of_body(form)?)? }),
        };
        let mut bodies: Vec<Body> = others.iter().filter_map(body).collect();
        bodies.sort_by_key(|body| body.declaration);
        bodies
    }

    /// Elaborates one of the bodies that [`Elaborator::interface`] left. It sees nothing of the tree but its
    /// own declaration, and gives what it makes to [`Elaborator::define`].
    pub(super) fn one_body(&mut self, global: Global, declaration: &ast::Declaration<'a>) {
        self.declared.body_start = self.terms.mark();
        match declaration.form {
            DeclarationForm::Def(def) => self.check_definition(global, def),
            DeclarationForm::Instance(instance) => self.instance_body(global, instance),
            DeclarationForm::Class(class) => self.check_default(global, class),
            form => self.check_value(global, form),
        }
    }

    /// All that [`Elaborator::interface`] does for one definition with a signature.
    pub(super) fn amend_signature(&mut self, global: Global, def: &'a ast::Def<'a>) {
        self.definition_head(global, def);
        self.note_declarations(&[global], &[]);
        if self.store.has_gap_in_signature(global) {
            (self.store.has_gaps, self.declared.lasting.seeks_gaps) = (true, false);
        }
    }

    /// Gives a [`Definition::Signed`] its term, or an instance its dictionary.
    pub(super) fn define(&mut self, global: Global, term: TermId) {
        if self.declared.lasting.seeks_gaps
            && self.store.may_have_gap_since(&self.terms, self.declared.body_start)
            && self.store.has_gap_in_term(&self.terms, term)
        {
            self.store.has_gaps = true;
        }
        self.declared.defined.push((global, term));
    }

    /// Fixes a classifier that is written in full, as a group of its own.
    fn declare_signature(&mut self, global: Global, elaborate: impl FnOnce(&mut Self) -> Ty) {
        self.store.globals[global].classifier = self.closed_signature(elaborate);
    }

    fn closed_signature(&mut self, elaborate: impl FnOnce(&mut Self) -> Ty) -> Ty {
        self.begin_group();
        let (ty, _) = self.with_implicit_kinds(&[], elaborate);
        self.generalize_kinds(ty, self.options.poly_kinds);
        self.end_group();
        self.close(ty, &[])
    }

    /// Zonks `ty` and quantifies it over what its group generalized, but for `bound`.
    pub(super) fn close(&mut self, ty: Ty, bound: &[Var]) -> Ty {
        let ty = self.zonk(ty);
        let vars = self.loose_vars(ty, bound);
        self.store.bind_each(Quantifier::Forall, &vars, ty)
    }

    fn loose_vars(&mut self, ty: Ty, bound: &[Var]) -> Vec<Var> {
        if self.knowledge.generalized().is_empty() {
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
        let inferred: FxHashSet<Global> =
            types.chain(terms).chain(self.declared.inferred.iter().copied()).collect();
        std::mem::take(&mut self.declared.mentions)
            .into_iter()
            .for_each(|(span, global)| self.note_use(span, global));
        for &global in globals {
            let GlobalInfo { span, classifier, ref definition, .. } = self.store.globals[global];
            if !matches!(definition, Definition::Equation { .. } | Definition::Instance(_))
                && !self.store.text(self.store.globals[global].name).starts_with('#')
            {
                let binder = Subject::Binder {
                    target: Target::Global(global),
                    annotated: !inferred.contains(&global),
                };
                self.note(span, binder, classifier, None);
            }
        }
    }
}
