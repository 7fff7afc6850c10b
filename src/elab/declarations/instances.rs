//! Instances: their heads, which must not overlap, and their dictionaries.

use crate::core::{
    Argument, Constructors, Context, Definition, FUEL, Global, GlobalInfo, Namespace, Node, Origin, Plain,
    Quantifier, Reduce, Term, TermId, Ty, circular_superclass,
};
use crate::elab::Elaborator;
use crate::elab::haskell::Deriving;
use crate::elab::report::{Problem, ValueProblem, Why};
use crate::elab::types::Mentions;
use crate::solve::Answer;
use crate::source::Span;
use crate::syntax::ast::{self, DeclarationForm, Expr, ExprForm, InstanceBody};

impl<'a> Elaborator<'a> {
    pub(super) fn import_instances(&mut self) {
        if self.options.overlapping_instances {
            return;
        }
        let mut seen = rustc_hash::FxHashSet::default();
        for source in self.imports.modules() {
            for &instance in &source.program.instances {
                let instance = self.adopt(source, instance);
                if seen.insert(instance) {
                    self.register_instance(instance);
                }
            }
        }
    }

    pub(in crate::elab) fn register_instance(&mut self, instance: Global) {
        self.solver().register(instance);
        self.instances.push(instance);
    }

    pub(super) fn instance_head(&mut self, global: Global, instance: &ast::Instance<'a>) {
        self.declare_signature(global, |this| this.signature(&instance.head, Ty::CONSTRAINT));
        let head = self.name_instance(global);
        self.note_unread_class(global, head, &instance.head, None);
        let is_derived = matches!(instance.body, InstanceBody::Derived(..));
        if self.options.terms.checks_form && self.applied(head).is_some_and(|(class, _)| class.is_sealed()) {
            // Deriving `Typeable` is allowed, and does nothing.
            if !is_derived {
                self.refuse_declaration(
                    global,
                    instance.head.span,
                    Problem::Value(ValueProblem::SealedClass(head)),
                );
            }
            return;
        }
        if self.options.overlapping_instances {
            return self.put_in_force(global);
        }
        let is_class = |info: &GlobalInfo| {
            matches!(info.definition, Definition::Class { .. }) && !matches!(info.origin, Origin::Tuple(..))
        };
        let problem = match self.applied(head) {
            _ if self.is_wild(head) => None,
            Some((class, _)) if is_class(&self.store.globals[class]) => self.overlap_of(global, head),
            _ => Some(Problem::NotAClass(head)),
        };
        match problem {
            Some(problem) => {
                self.declared.lasting.refused_instances.insert(global, self.store.globals[global].classifier);
                self.refuse_declaration(global, instance.head.span, problem);
            }
            None => self.register_instance(global),
        }
    }

    /// Where instances may overlap, only one with the very head of another is refused.
    pub(in crate::elab) fn put_in_force(&mut self, instance: Global) {
        let GlobalInfo { classifier, span, .. } = self.store.globals[instance];
        let head = self.shape_of(classifier).result;
        // One of a class that cannot be seen is of no class that can.
        if self.options.terms.are_skipped || self.is_wild(head) {
            return;
        }
        let twin = self.solver().twin_of(instance).filter(|_| !self.store.has_holes(head));
        match twin.filter(|&other| self.store.globals[other].origin == Origin::Local) {
            Some(other) => _ = self.report(span, Problem::Overlap { head, other }),
            None if twin.is_some() => {}
            None => {
                self.check_dependencies(instance, head, span);
                self.register_instance(instance);
            }
        }
    }

    /// Adds what no text spells out: derived instances, and default equations.
    pub(super) fn complete_instances(&mut self, others: &[(Global, DeclarationForm<'a>)]) {
        let mut all = Vec::new();
        for (instance, data, derived) in std::mem::take(&mut self.declared.derived) {
            self.derived_instance(instance, data, derived);
            let is_of_family = self.declared.owner(data).is_none();
            let following = self
                .store
                .globals
                .since(usize::from(data) + 1)
                .take_while(|&it| self.store.owner(it).is_some());
            let constructors = is_of_family.then(|| following.collect());
            all.push(Deriving {
                instance,
                strategy: derived.strategy,
                constructors,
                has_via: derived.via.is_some(),
                standalone_via: None,
                is_standalone: false,
            });
        }
        if self.options.terms.are_skipped {
            return;
        }
        for &(instance, form) in others {
            match form {
                DeclarationForm::Instance(&ast::Instance { body: InstanceBody::Members(..), .. }) => {
                    self.add_default_equations(instance)
                }
                DeclarationForm::Instance(&ast::Instance {
                    body: InstanceBody::Derived(strategy, via),
                    ..
                }) => {
                    all.push(Deriving {
                        instance,
                        strategy,
                        constructors: None,
                        has_via: via.is_some(),
                        standalone_via: via,
                        is_standalone: true,
                    });
                }
                _ => {}
            }
        }
        self.derive_instances(&all);
    }

    /// `data` is a data type, or the axiom of a data instance.
    pub(super) fn derived_instance(&mut self, global: Global, data: Global, derived: &ast::Derived<'a>) {
        let subject =
            match self.declared.owner(data).and_then(|owner| self.declared.types[owner].telescope.clone()) {
                Some(telescope) => {
                    let applied = self.applied_header(data, &telescope);
                    self.store.bind_each(Quantifier::Forall, &telescope.vars(), applied)
                }
                None => self.store.globals[data].classifier,
            };
        self.declare_signature(global, |this| this.derived_head(subject, derived));
        let head = self.name_instance(global);
        self.note_unread_class(global, head, &derived.class, Some(subject));
    }

    /// An unread module may only pass on a class that is known by another route, as a custom prelude does.
    fn note_unread_class(
        &mut self,
        instance: Global,
        head: Ty,
        written: &ast::Type<'a>,
        subject: Option<Ty>,
    ) {
        let Some(class) =
            written.head().filter(|_| self.options.terms.trusts_the_unknown && self.is_wild(head))
        else {
            return;
        };
        let (mut names, mut mentions) = (vec![class.name], Mentions::default());
        mentions.ty(written);
        names.extend(mentions.found.iter().map(|found| found.path.name).filter(|&name| name != class.name));
        if let Some(subject) = subject {
            let applied = self.shape_of(subject).result;
            let applied = self.as_equality(applied).map_or(applied, |(_, left, _)| left);
            names.extend(self.applied(applied).map(|(data, _)| self.store.globals[data].name));
        }
        self.store.globals[instance].details_mut().unread = names;
    }

    /// Makes up a name if it has none, and gives its head.
    fn name_instance(&mut self, global: Global) -> Ty {
        self.memo().refuel(FUEL);
        let head = self.shape_of(self.store.globals[global].classifier).result;
        if self.scopes.own(Namespace::Term, self.store.globals[global].name) != Some(global) {
            let stem = self.instance_stem(head);
            self.rename_global(global, stem);
        }
        head
    }

    fn overlap_of(&mut self, instance: Global, head: Ty) -> Option<Problem> {
        match self.solver().overlapped_by(instance) {
            _ if self.solver().is_vague_head(instance, head) => None,
            Answer::Yes(other) => Some(Problem::Overlap { head, other }),
            Answer::No(()) => None,
            Answer::CannotTell => Some(Problem::OutOfFuel(head)),
        }
    }

    /// `eqListInstance` for `Eq (List a)`.
    fn instance_stem(&mut self, head: Ty) -> String {
        let (class, arguments) = self.store.spine(head);
        let types = arguments
            .iter()
            .filter(|argument| matches!(argument, Argument::Type(_)))
            .map(|argument| argument.value());
        let mut stem = String::new();
        for part in [class].into_iter().chain(types).take(4) {
            if let Node::Con(global) | Node::Promoted(global) = self.store.head(part) {
                stem.extend(
                    self.store
                        .text(self.store.globals[global].name)
                        .chars()
                        .filter(char::is_ascii_alphanumeric),
                );
            }
        }
        if !stem.starts_with(|first: char| first.is_ascii_alphabetic()) {
            stem.insert_str(0, "the");
        }
        stem[..1].make_ascii_lowercase();
        stem + "Instance"
    }

    /// Marks a finished dictionary that proves an equality from itself.
    fn unless_circular(&mut self, instance: Global, dictionary: TermId, span: Span) -> TermId {
        let found = circular_superclass(&mut Plain::new(&mut self.store), &self.terms, instance, dictionary);
        let Some(source) = found else { return dictionary };
        let ty = self.store.globals[instance].classifier;
        self.report(span, Problem::CircularSuperclass(source));
        self.begin_term_group();
        let marked = self.mark_term(span, dictionary, ty, ty);
        self.end_group();
        marked
    }

    pub(super) fn instance_body(&mut self, global: Global, instance: &ast::Instance<'a>) {
        let (written, methods) = match instance.body {
            InstanceBody::Dictionary(dictionary) => (Some(dictionary), &[][..]),
            InstanceBody::Methods(methods) => (None, methods),
            InstanceBody::Members(_, methods) => {
                let method = |&ast::Method { equations: ast::Equations { name, body, .. }, signature }: &ast::Method<'a>| {
(name, signature.map_or(body, |&signature| Expr { span: body.span, form: ExprForm::Ascribe(self.bump.alloc((body, signature))) })) };
                (None, &*self.bump.alloc_slice_fill_iter(methods.iter().map(method)))
            }
            InstanceBody::Declarations(_) | InstanceBody::Derived(..) => return,
        };
        let (classifier, span) = (self.store.globals[global].classifier, instance.head.span);
        let ty = self.declared.lasting.refused_instances.get(&global).copied().unwrap_or(classifier);
        self.begin_term_group();
        self.signature_vars = self.scoped_by_head(ty);
        let dictionary = self.because(Why::Annotation, span, |this| match written {
            Some(dictionary) => this.check(&dictionary, ty),
            None => {
                this.under_quantifiers(ty, None, |this, head| this.class_dictionary(head, &[], methods, span))
            }
        });
        let dictionary =
            if ty == classifier { dictionary } else { self.add(Term::Cast(dictionary, classifier)) };
        self.end_group();
        let dictionary = self.unless_circular(global, dictionary, span);
        self.define(global, dictionary);
    }
}
