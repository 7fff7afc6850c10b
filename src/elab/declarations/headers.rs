//! The header of a type declaration: its parameters and the kind of its result.

use crate::core::{Context, Global, Kind, Node, Quantifier, Reduce, Substitute, Substitution, Ty, Var, Vars};
use crate::elab::Elaborator;
use crate::elab::report::Problem;
use crate::elab::types::Singletons;
use crate::source::{Name, Span};
use crate::syntax::ast::{self, DeclarationForm};

#[derive(Clone)]
pub(super) struct Telescope {
    /// The kind variables that it was generalized over, which come before `parameters`.
    pub kind_vars: Vec<Var>,
    pub parameters: Vars,
    pub result: Kind,
    /// What its free kind variables are called.
    pub implicit: Vec<(Name, Kind)>,
}

impl Telescope {
    pub fn vars(&self) -> Vars {
        self.kind_vars.iter().chain(&self.parameters).copied().collect()
    }
}

/// A data type may leave the rest to a kind of its own, or to the signatures of its constructors.
fn must_name_all_parameters(form: DeclarationForm<'_>) -> bool {
    let is_plain = |constructor: &ast::DataConstructor<'_>| {
        matches!(constructor.form, ast::ConstructorForm::Plain { .. })
    };
    match form {
        DeclarationForm::Data(data) => data.header.result.is_none() && data.constructors.iter().any(is_plain),
        _ => matches!(form, DeclarationForm::Class(_)),
    }
}

impl<'a> Elaborator<'a> {
    /// Whether its kind is known without looking at its body, so that it may recurse polymorphically.
    pub(super) fn has_full_header(&self, index: usize) -> bool {
        let declaration = &self.declared.types[index];
        let header = declaration.header;
        if let Some(class) = declaration.class {
            return self.has_full_header(class);
        }
        // GADT constructors have no say in a kind that is written in full.
        let is_signature = |constructor: &ast::DataConstructor<'_>| {
            matches!(constructor.form, ast::ConstructorForm::Signature(_))
        };
        let is_gadt = matches!(declaration.form, DeclarationForm::Data(data) if data.constructors.first().is_some_and(is_signature));
        let annotated = (is_gadt && self.options.poly_kinds || !self.options.only_standalone_signatures)
            && header
                .parameters
                .iter()
                .flat_map(|parameter| parameter.binders)
                .all(|binder| binder.kind.is_some());
        declaration.signature.is_some()
            || match declaration.form {
                DeclarationForm::Alias(_) => false,
                DeclarationForm::Family(ast::Family { equations: None, .. }) => true,
                DeclarationForm::Family(_) => annotated && header.result.is_some(),
                _ => annotated,
            }
    }

    /// Fixes the kind of a declaration whose header is full, as a group of its own.
    pub(super) fn full_header(&mut self, index: usize) {
        let super::TypeDeclaration { global, form, header, signature, .. } = self.declared.types[index];
        if let Some(signature) = signature {
            self.declare_signature(global, |this| {
                let kind = this.kind(signature);
                let ((takes, result), has) = (this.arity_and_result(kind), header.parameters.len());
                // Only a KHole can hide more arguments.
                if takes < has && result != Ty::KHOLE || takes > has && must_name_all_parameters(form) {
                    this.report(
                        header.name.span,
                        Problem::Count { name: header.name.name, noun: "parameter", takes, has },
                    );
                    return Ty::KHOLE;
                }
                this.proper_result(form, kind, signature.span)
            });
        } else {
            self.begin_group();
            self.open_header(index);
            self.generalize_kinds(self.store.globals[global].classifier, self.options.poly_kinds);
            self.default_remaining();
            self.quantify_header(index, &[]);
            self.finish_group();
            self.zonk_header(index);
        }
        self.declared.set_finished(global, true);
    }

    /// Reads a header, with variables for the kinds that it omits.
    pub(super) fn open_header(&mut self, index: usize) {
        let super::TypeDeclaration { global, form, header, class, .. } = self.declared.types[index];
        let mut shared = Vec::new();
        let is_open = matches!(form, DeclarationForm::Family(ast::Family { equations: None, .. }));
        let ((parameters, result), implicit) = self.with_implicit_kinds(&[], |this| {
            if let Some(class) = class.map(|class| &this.declared.types[class]) {
                shared = this.class_parameter_kinds(class.global, class.header);
            }
            let parameters = this.header_parameters(header, is_open.then_some(Ty::STAR), &shared);
            let result = match (header.result, form) {
                (Some(written), _) => {
                    let kind = this.kind(written);

                    this.proper_result(form, kind, written.span)
                }
                (None, DeclarationForm::Class(_)) => Ty::CONSTRAINT,
                (None, DeclarationForm::Family(_)) if !is_open => this.fresh_kind(),
                (None, _) => Ty::STAR,
            };
            (parameters, result)
        });
        self.settle_parameters_used_as_kinds(&shared, &implicit);
        self.store.globals[global].classifier = parameters.iter().rfold(result, |result, &var| {
            let binder = self.store.var_list(&[var]);
            self.lambda_kind(binder, result)
        });
        if let Some(&first) = parameters.iter().find(|&&var| self.store.is_kind_var(var)) {
            self.confine(self.store.globals[global].classifier, first);
        }
        self.declared.types[index].telescope =
            Some(Telescope { kind_vars: Vec::new(), parameters, result, implicit });
    }

    /// Binds the parameters. Only an alias takes a vector. `shared` has the kinds of a class's parameters.
    fn header_parameters(
        &mut self,
        header: &ast::Header<'a>,
        omitted: Option<Kind>,
        shared: &[(Name, Kind)],
    ) -> Vars {
        let mut vars = Vars::new();
        for parameter in header.parameters {
            if parameter.binders.len() != 1 {
                self.report(parameter.span, Problem::MisplacedVector);
            }
            for binder in parameter.binders {
                let single = ast::Parameter { span: parameter.span, binders: std::slice::from_ref(binder) };
                let shared = shared.iter().find(|(name, _)| *name == binder.name.name).map(|&(_, kind)| kind);
                vars.extend(self.parameter_vars(&single, Singletons::Refused, shared.or(omitted).as_slice()));
                shared.inspect(|&shared| self.share_kind(vars[vars.len() - 1], binder.kind, shared));
                self.bind_var(vars[vars.len() - 1]);
            }
        }
        self.refuse_repeated_vars(&vars);
        vars
    }

    /// A data type's kind ends in `Ty`, and a class's in `Constraint`.
    fn proper_result(&mut self, form: DeclarationForm<'a>, kind: Kind, span: Span) -> Kind {
        let expected = match form {
            DeclarationForm::Data(_)
            | DeclarationForm::Struct(_)
            | DeclarationForm::Family(ast::Family { is_data: true, .. }) => Ty::STAR,
            DeclarationForm::Class(_) => Ty::CONSTRAINT,
            _ => return kind,
        };
        let kind = if self.memo().folds_synonyms { self.store.with_plain_result(kind) } else { kind };
        let takes_more = matches!(form, DeclarationForm::Data(_)) || self.options.unknown_past_calculus;
        let end = if takes_more { self.arity_and_result(kind).1 } else { kind };
        if self.unify_plainly(end, expected).is_ok() {
            return kind;
        }
        self.refuse(
            span,
            Problem::BadResultKind { found: end, expected },
            "a result kind that is not plain `Type`",
        );
        Ty::KHOLE
    }

    /// Binds the parameters at the kinds that the standalone signature gives them.
    pub(super) fn header_by_signature(&mut self, index: usize) {
        let super::TypeDeclaration { global, header, .. } = self.declared.types[index];
        self.implicit_kinds.flexible = true;
        let ((parameters, result), implicit) = self.with_implicit_kinds(&[], |this| {
            let (mut kind, mut parameters) = (this.store.globals[global].classifier, Vars::new());
            for binder in header.parameters.iter().flat_map(|parameter| parameter.binders) {
                kind = this.open_kind_quantifiers(kind, &mut parameters);
                let given;
                (given, kind) = if let Node::Arrow(parameter, result) = this.node(kind) {
                    (parameter, result)
                } else {
                    (Ty::KHOLE, Ty::KHOLE)
                };
                this.agree_with_signature(binder.kind, given);
                parameters.push(this.new_var(binder.name, given, true, false));
                this.bind_var(parameters[parameters.len() - 1]);
            }
            if header.result.is_none_or(|result| !matches!(result.form, ast::TypeForm::Bind(..))) {
                kind = this.open_kind_quantifiers(kind, &mut parameters);
            }
            this.agree_with_signature(header.result, kind);
            this.bind_invisible_parameters(header);
            (parameters, kind)
        });
        self.implicit_kinds.flexible = false;
        self.declared.types[index].telescope =
            Some(Telescope { kind_vars: Vec::new(), parameters, result, implicit });
    }

    /// Their variables have no name in the declaration, unless an annotation gives them one.
    pub(super) fn open_kind_quantifiers(&mut self, mut kind: Kind, vars: &mut Vars) -> Kind {
        let mut renaming = Substitution::default();
        while let Node::Bind(_, binders, body) = self.node(kind) {
            for var in self.store.bound_vars(binders) {
                let copy = self.rename(var, &mut renaming);
                self.store.vars[copy].span = Span::default();
                self.open_var(copy);
                vars.push(copy);
            }
            kind = body;
        }
        self.substitute(kind, &mut renaming)
    }

    fn agree_with_signature(&mut self, written: Option<&ast::Type<'a>>, given: Kind) {
        let Some(written) = written else { return };
        let kind = self.kind(written);
        if self.unify_plainly(kind, given).is_err() {
            self.report(written.span, Problem::AgainstSignature { found: kind, expected: given });
        }
    }

    /// Quantifies a declaration's kind over what its variables became. `extra` may mention more of the
    /// kind variables that it wrote.
    pub(super) fn quantify_header(&mut self, index: usize, extra: &[Ty]) {
        if self.knowledge.generalized().is_empty() {
            return;
        }
        let global = self.declared.types[index].global;
        let kind = self.store.globals[global].classifier;
        let mut vars = self.free_vars(&[kind]);
        let written = self.declared.types[index]
            .telescope
            .iter()
            .flat_map(|telescope| &telescope.implicit)
            .map(|entry| entry.1);
        let written = self.free_vars(&written.collect::<Vec<_>>());
        let more: Vec<Var> = self
            .free_vars(extra)
            .into_iter()
            .filter(|var| written.contains(var) && !vars.contains(var))
            .collect();
        vars.extend(more);
        self.store.globals[global].classifier = self.store.bind_each(Quantifier::Forall, &vars, kind);
        if let Some(telescope) = &mut self.declared.types[index].telescope {
            telescope.kind_vars.clone_from(&vars);
        }
        self.session.kind_arguments.insert(global, vars);
    }

    pub(super) fn zonk_header(&mut self, index: usize) {
        let global = self.declared.types[index].global;
        self.store.globals[global].classifier = self.zonk(self.store.globals[global].classifier);
        if let Some(mut telescope) = self.declared.types[index].telescope.take() {
            telescope.result = self.zonk(telescope.result);
            telescope.implicit.iter_mut().for_each(|entry| entry.1 = self.zonk(entry.1));
            self.declared.types[index].telescope = Some(telescope);
        }
    }

    /// Runs `inside` in the scope of a header.
    pub(super) fn under_header<R>(
        &mut self,
        telescope: &Telescope,
        inside: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let inside = |this: &mut Self| {
            telescope.kind_vars.iter().for_each(|&var| this.open_var(var));
            for &var in &telescope.parameters {
                if this.store.vars[var].span == Span::default() {
                    this.open_var(var)
                } else {
                    this.bind_var(var)
                }
            }
            inside(this)
        };
        self.with_implicit_kinds(&telescope.implicit, inside).0
    }

    /// A declaration applied to its own parameters.
    pub(super) fn applied_header(&mut self, global: Global, telescope: &Telescope) -> Ty {
        let (head, _) = self.global_type(global, Span::default());
        self.store.apply_to_vars(head, &telescope.vars())
    }
}
