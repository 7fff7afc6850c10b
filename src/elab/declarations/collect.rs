//! The first pass: every declaration gets its handle and its name, so that any may refer to any.

use super::TypeDeclaration;
use crate::core::{Definition, Global, GlobalInfo, Namespace, Origin, Ty, Types};
use crate::elab::Elaborator;
use crate::elab::report::Problem;
use crate::source::{Name, Span};
use crate::syntax::ast::{self, DeclarationForm, Ident};

impl<'a> Elaborator<'a> {
    pub(super) fn collect(&mut self, declarations: &[ast::Declaration<'a>]) -> Vec<Global> {
        if !self.options.no_built_in_names {
            for global in Global::NAMED {
                let GlobalInfo { name, ref definition, .. } = self.store.globals[global];
                self.scopes.declare(definition.namespace(), name, global);
            }
        }
        let first = self.store.globals.len();
        // A destructuring comes last, as `K {..}` binds the labels of a constructor that may stand below it.
        let is_late =
            |declaration: &&ast::Declaration<'a>| matches!(declaration.form, DeclarationForm::Destructure(_));
        declarations
            .iter()
            .filter(|it| !is_late(it))
            .chain(declarations.iter().filter(is_late))
            .for_each(|declaration| self.collect_one(declaration));
        let globals: Vec<Global> = self.store.globals.since(first).collect();
        // Made-up names come last, so that they take none that is written.
        for &global in &globals {
            let GlobalInfo { name, ref definition, .. } = self.store.globals[global];
            let namespace = definition.namespace();
            if self.scopes.own(namespace, name) != Some(global)
                && !matches!(definition, Definition::Instance(_) | Definition::Equation { .. })
                && !self.declared.made_up.contains(&global)
            {
                let stem = match (name, definition) {
                    (Name::ANONYMOUS, Definition::Constructor { .. } | Definition::Struct { .. }) => {
                        "Unnamed".to_owned()
                    }
                    (Name::ANONYMOUS, _) => "unnamed".to_owned(),
                    _ => format!("{}'", self.store.text(name)),
                };
                self.rename_global(global, stem);
            }
            self.name_equations(global);
        }
        declarations.iter().for_each(|declaration| self.attach(declaration));
        globals
    }

    fn collect_one(&mut self, declaration: &ast::Declaration<'a>) {
        let (extent, form) = (declaration.span, self.without_dependent_parameters(declaration.form));
        let unnamed = |span| Ident { name: Name::ANONYMOUS, span };
        let (name, definition) = match form {
            DeclarationForm::Alias(ast::Alias { header, .. })
            | DeclarationForm::Data(ast::Data { header, .. })
            | DeclarationForm::Struct(ast::Struct { header, .. })
            | DeclarationForm::Class(ast::Class { header, .. })
            | DeclarationForm::Family(ast::Family { header, .. }) => {
                let (global, index) =
                    (self.collect_type(header, form, extent), self.declared.types.len() - 1);
                self.collect_details(global, form, extent);
                return self.collect_members(global, Some(index), form);
            }
            DeclarationForm::Val(val) => (val.label, Definition::Assumed),
            DeclarationForm::Def(def) => (def.name, Definition::Assumed),
            DeclarationForm::Unread(unread) => (unread.name, Definition::Assumed),
            DeclarationForm::Axiom(axiom) => (axiom.label, Definition::Axiom),
            DeclarationForm::FamilyInstance(equation) => (unnamed(equation.left.span), Definition::Axiom),
            DeclarationForm::Instance(instance) => {
                (instance.name.unwrap_or(unnamed(instance.head.span)), Definition::Instance(None))
            }
            DeclarationForm::DataInstance(instance) => (unnamed(instance.head.span), Definition::Axiom),
            DeclarationForm::Equations(_)
            | DeclarationForm::Destructure(_)
            | DeclarationForm::PatternSynonym(_) => return self.collect_value(*declaration),
            DeclarationForm::KindSignature(_)
            | DeclarationForm::Fixity(..)
            | DeclarationForm::Signature(_)
            | DeclarationForm::Roles(_)
            | DeclarationForm::Defaults(_) => return,
        };
        let global = self.new_global(name, extent, definition);
        self.declared.others.push((global, form));
        if let DeclarationForm::DataInstance(instance) = form {
            for &ast::DataConstructor { name, .. } in instance.constructors {
                let constructor =
                    self.new_global(name, name.span, Definition::Constructor { data: Global::ANY });
                self.declared.set_finished(constructor, false);
            }
        }
        self.collect_details(global, form, extent);
        self.collect_members(global, None, form);
    }

    /// What Haskell declares inside a class, an instance or a data declaration. `index` is among the types.
    fn collect_members(&mut self, global: Global, index: Option<usize>, form: DeclarationForm<'a>) {
        use ast::InstanceBody::{Declarations, Members};
        let (members, deriving) = match form {
            DeclarationForm::Class(class) => (class.associated, &[][..]),
            DeclarationForm::Instance(&ast::Instance {
                body: Declarations(members) | Members(members, _),
                ..
            }) => (members, &[][..]),
            DeclarationForm::Data(data) => (&[][..], data.deriving),
            DeclarationForm::DataInstance(instance) => (&[][..], instance.deriving),
            _ => return,
        };
        let (first_type, first_other) = (self.declared.types.len(), self.declared.others.len());
        members.iter().for_each(|member| self.collect_one(member));
        for family in &mut self.declared.types[first_type..] {
            family.class = index;
            self.store.globals[global].details_mut().associated.push(family.global);
        }
        let inside = self.declared.others[first_other..]
            .iter()
            .map(|&(member, _)| (member, (global, index.is_some())));
        self.declared.inside.extend(inside);
        for derived in deriving {
            let (name, span) = (Name::ANONYMOUS, derived.class.span);
            let instance = self.new_global(Ident { name, span }, span, Definition::Instance(None));
            self.declared.derived.push((instance, global, derived));
        }
    }

    /// A term that no text names, which stands at the start of `place`. Where the core is no program of the
    /// module's language, its name is one that no text can spell, and so is never exported.
    pub(super) fn made_up_global(&mut self, stem: &str, place: Span, extent: Span) -> Global {
        let name = Ident { name: Name::ANONYMOUS, span: Span { end: place.start, ..place } };
        let global = self.new_global(name, extent, Definition::Assumed);
        self.rename_global(global, format!("{}{stem}", if self.options.style.haskell { "#" } else { "" }));
        self.declared.made_up.insert(global);
        global
    }

    fn collect_type(
        &mut self,
        header: &'a ast::Header<'a>,
        form: DeclarationForm<'a>,
        extent: Span,
    ) -> Global {
        let global = self.new_global(header.name, extent, Definition::Alias(Ty::STAR));
        let (parameters, nothing) = (Types::EMPTY, Ty::UNKNOWN);
        let constructor = |this: &mut Self, name, extent| {
            this.new_global(name, extent, Definition::Constructor { data: global })
        };
        self.store.globals[global].definition = match form {
            DeclarationForm::Data(data) => {
                let constructors = data
                    .constructors
                    .iter()
                    .map(|written| constructor(self, written.name, written.name.span));
                Definition::Data { constructors: constructors.collect() }
            }
            DeclarationForm::Struct(written) => {
                for field in written.fields {
                    let owner = self
                        .declared
                        .lasting
                        .struct_with_label
                        .entry(field.label.name)
                        .or_insert(Some(global));
                    *owner = owner.filter(|&owner| owner == global);
                }
                // A struct that is declared twice is one error.
                let is_bound = self.scopes.own(Namespace::Type, header.name.name) == Some(global);
                let name =
                    if is_bound { header.name } else { Ident { name: Name::ANONYMOUS, ..header.name } };
                Definition::Struct {
                    parameters,
                    fields: nothing,
                    constructor: constructor(self, name, extent),
                }
            }
            DeclarationForm::Class(class) => {
                let method = |method: &ast::Field<'a>| {
                    self.new_global(
                        method.label,
                        method.label.span.to(method.ty.span),
                        Definition::Method { class: global },
                    )
                };
                Definition::Class {
                    parameters,
                    superclasses: parameters,
                    signatures: nothing,
                    methods: class.methods.iter().map(method).collect(),
                }
            }
            DeclarationForm::Family(family) => {
                let parameters = header.parameters.iter().flat_map(|parameter| parameter.binders);
                let arity = parameters.filter(|binder| !self.binds_kind(binder)).count() as u32;
                let mut equation = |equation: &ast::Equation<'a>| {
                    let name = Ident { name: Name::ANONYMOUS, span: equation.left.span };
                    self.new_global(
                        name,
                        equation.left.span.to(equation.right.span),
                        Definition::Equation { family: global },
                    )
                };
                Definition::Family {
                    arity,
                    equations: family.equations.map(|all| all.iter().map(&mut equation).collect()),
                }
            }
            _ => Definition::Alias(Ty::STAR),
        };
        let owner = self.declared.types.len() as u32;
        self.declared.owners.resize(self.store.globals.len(), None);
        for member in self.store.globals.since(usize::from(global)) {
            self.declared.owners[usize::from(member)] = Some(owner);
            self.declared.set_finished(member, false);
        }
        self.declared.types.push(TypeDeclaration {
            global,
            form,
            header,
            signature: None,
            class: None,
            telescope: None,
            visited: false,
            writes_kinds: false,
        });
        global
    }

    /// A duplicate is reported at its second place, and is checked like any other but cannot be named.
    pub(super) fn new_global(&mut self, name: Ident, extent: Span, definition: Definition) -> Global {
        let namespace = definition.namespace();
        let info = GlobalInfo {
            name: name.name,
            span: name.span,
            extent,
            origin: Origin::Local,
            classifier: Ty::KHOLE,
            definition,
            fixity: None,
            details: None,
        };
        let global = self.store.globals.add(info);
        if name.name == Name::ANONYMOUS
            || namespace == Namespace::Type && self.valid_type_name(name) == Name::ANONYMOUS
        {
            return global;
        }
        match self.scopes.own(namespace, name.name).map(|earlier| &self.store.globals[earlier]) {
            Some(&GlobalInfo { origin: Origin::Local, span: first, .. }) => {
                let noun = ["type", "name", "axiom"][namespace as usize];
                self.report(name.span, Problem::Duplicate { noun, name: name.name, first });
            }
            _ => self.scopes.declare(namespace, name.name, global),
        }
        global
    }

    /// Gives `global` a name that starts with `stem` and that is nowhere in what has been parsed.
    pub(super) fn rename_global(&mut self, global: Global, stem: String) {
        let next = self.declared.suffixes.entry(stem.clone()).or_insert(1);
        let name = loop {
            let name = if *next == 1 { stem.clone() } else { format!("{stem}{next}") };
            *next += 1;
            if self.store.names.find(&name).is_none() {
                break self.store.names.intern(&name);
            }
        };
        self.store.globals[global].name = name;
    }

    fn name_equations(&mut self, global: Global) {
        let GlobalInfo {
            name, definition: Definition::Family { equations: Some(ref equations), .. }, ..
        } = self.store.globals[global]
        else {
            return;
        };
        for (number, equation) in equations.clone().into_iter().enumerate() {
            let name = self.store.names.intern(&format!("{}#{number}", self.store.text(name)));
            self.store.globals[equation].name = name;
            self.scopes.declare(Namespace::Axiom, name, equation);
        }
    }

    /// Joins a kind signature or a fixity to the declaration that it is about.
    fn attach(&mut self, declaration: &ast::Declaration<'a>) {
        match declaration.form {
            DeclarationForm::KindSignature(signature) => {
                if self.scopes.own(Namespace::Type, signature.label.name).is_none() {
                    self.report_lone("kind signature", signature.label);
                }
                if let Some(owner) = self
                    .scopes
                    .own(Namespace::Type, signature.label.name)
                    .and_then(|global| self.declared.owner(global))
                {
                    let first = self.declared.types[owner].signature.get_or_insert(&signature.ty).span;
                    if first != signature.ty.span && self.options.terms.checks_form {
                        let Ident { name, span } = signature.label;
                        self.report(span, Problem::Duplicate { noun: "kind signature of", name, first });
                    }
                }
                self.scopes
                    .own(Namespace::Type, signature.label.name)
                    .inspect(|&it| self.note_use(signature.label.span, it));
            }
            DeclarationForm::Roles(&(name, roles)) => self.attach_roles(name, roles),
            DeclarationForm::Class(class) => class.associated.iter().for_each(|member| self.attach(member)),
            DeclarationForm::Fixity(name, fixity) => {
                let own =
                    [Namespace::Type, Namespace::Term].map(|namespace| self.scopes.own(namespace, name.name));
                if own == [None; 2] && !self.declared.lasting.selectors.contains_key(&name.name) {
                    self.report_lone("fixity", name);
                }
                for global in own.into_iter().flatten() {
                    self.note_use(name.span, global);
                    self.store.globals[global].fixity = Some(fixity);
                }
            }
            _ => {}
        }
    }
}
