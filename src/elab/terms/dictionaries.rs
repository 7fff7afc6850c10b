//! Dictionaries: those of instances, and those written out as the core prints them.

use super::Typed;
use crate::core::{
    Constructors, GlobalInfo, HoleForm, Namespace, Origin, Reduce, Slice, Substitute, Term, TermId, Ty, Vars,
};
use crate::elab::Elaborator;
use crate::elab::report::{Problem, Why};
use crate::source::{Name, Span};
use crate::syntax::ast::{self, Expr, ExprForm, Ident};

impl<'a> Elaborator<'a> {
    /// The dictionary for a class constraint. A superclass that is not written is searched for, and a
    /// method that is not written is a hole.
    pub(in crate::elab) fn class_dictionary(
        &mut self,
        constraint: Ty,
        superclasses: &[Expr<'a>],
        methods: &[(Ident, Expr<'a>)],
        span: Span,
    ) -> TermId {
        let parts = self
            .superclasses(constraint)
            .zip(self.methods(constraint).and_then(|record| self.fields_of(record)));
        let Some((wanted, (labels, signatures, _))) = parts else {
            let nothing = self.add(Term::Tuple(Slice::EMPTY));
            let inside = self.vaguely(|this| {
                this.after_strays(&methods.iter().map(|method| method.1).collect::<Vec<_>>(), nothing)
            });
            if self.options.terms.trusts_the_unknown {
                let unknown = self.add(Term::Cast(inside, Ty::UNKNOWN));
                return self.add(Term::Cast(unknown, constraint));
            }
            return self.mark_term(span, inside, Ty::UNKNOWN, constraint);
        };
        if superclasses.len() > wanted.len() {
            let name =
                self.applied(constraint).map_or(Name::ANONYMOUS, |(class, _)| self.store.globals[class].name);
            self.report(
                span,
                Problem::Count {
                    name,
                    noun: "superclass dictionary",
                    takes: wanted.len(),
                    has: superclasses.len(),
                },
            );
        }
        let evidence = |(position, superclass): (usize, Ty)| match superclasses.get(position) {
            Some(written) => self.evidence(written, superclass),
            None => self.want(superclass, span),
        };
        let evidence: Vec<TermId> = wanted.into_iter().enumerate().map(evidence).collect();

        let (kept, mut strays) = self.distinct_labels(methods, |method| method.0);
        let signatures = self.store.copy(signatures);
        let (mut bodies, class) =
            (vec![None; signatures.len()], self.applied(constraint).map(|applied| applied.0));
        for method @ (label, body) in kept {
            let position = self.store.label_position(labels, label.name).or_else(|| {
                let renamed = self.renamed_method(constraint, label.name)?;
                self.store.label_position(labels, renamed)
            });
            match position {
                Some(position) => {
                    bodies[position] =
                        Some(self.method(constraint, *label, position, body, signatures[position]))
                }
                None => {
                    if !class
                        .is_some_and(|class| self.imported.may_have_member(&self.store, class, label.name))
                    {
                        self.report(label.span, Problem::NoSuchMethod { label: label.name, constraint });
                    }
                    strays.push(method);
                }
            }
        }
        let (declared, mut itself) = (
            class.map(|class| self.store.globals[class].definition.members().to_vec()).unwrap_or_default(),
            None,
        );
        let body = |(position, (body, ty)): (usize, (Option<TermId>, Ty))| {
            let default = || {
                let method = *declared
                    .get(position)
                    .filter(|&&method| self.store.globals[method].details().default.is_some())?;
                let evidence = *itself.get_or_insert_with(|| self.want(constraint, span));
                self.default_method(method, constraint, evidence, ty, span)
            };
            body.or_else(default).unwrap_or_else(|| {
                let entry = self.store.holes.next();
                let hole = self.term_hole(span, HoleForm::Empty, None, ty);
                self.store.holes[entry].method = Some(self.store.label_names(labels)[position]);
                self.add(hole)
            })
        };
        let bodies: Vec<TermId> = bodies.into_iter().zip(signatures).enumerate().map(body).collect();
        let (evidence, bodies) = (self.term_list(&evidence), self.term_list(&bodies));
        let record = self.add(Term::Record(labels, bodies));
        let dictionary = self.add(Term::Dictionary(constraint, evidence, record));
        self.after_strays(&strays.iter().map(|stray| stray.1).collect::<Vec<_>>(), dictionary)
    }

    /// A method whose name was taken already has been reported, and given another that starts alike.
    fn renamed_method(&mut self, constraint: Ty, written: Name) -> Option<Name> {
        let (class, _) = self.applied(constraint)?;
        let mut names =
            self.store.globals[class].definition.members().iter().map(|&it| &self.store.globals[it]);
        let is_renamed = |info: &&GlobalInfo| {
            let suffix = self.store.text(info.name).strip_prefix(self.store.text(written));
            suffix.is_some_and(|suffix| suffix.starts_with('\''))
                && info.origin == Origin::Local
                && self.scopes.own(Namespace::Term, info.name).is_none()
        };
        names.find(is_renamed).map(|info| info.name)
    }

    fn method(
        &mut self,
        constraint: Ty,
        label: Ident,
        position: usize,
        body: &Expr<'a>,
        signature: Ty,
    ) -> TermId {
        let declared = self
            .applied(constraint)
            .and_then(|(class, _)| self.store.globals[class].definition.members().get(position).copied());
        declared.inspect(|&method| self.note_use(label.span, method));
        let local = declared
            .map(|method| &self.store.globals[method])
            .filter(|method| method.origin == Origin::Local);
        let source = local.map_or(label.span, |method| method.extent);
        self.because(Why::Annotation, source, |this| match body.form {
            ExprForm::Ascribe((inner, written))
                if this.options.terms.hides_signature_variables && inner.span == body.span =>
            {
                this.signed_method(constraint, inner, written, signature)
            }
            _ => this.check(body, signature),
        })
    }

    /// The variables of an instance's head scope over a method's own signature, even where they do over no body.
    fn signed_method(&mut self, head: Ty, body: &Expr<'a>, written: &ast::Type<'a>, expected: Ty) -> TermId {
        let ty = self.scoped(|this| {
            for var in this.free_vars(&[head]) {
                let (name, ty) = (this.store.vars[var].name, this.store.var(var));
                this.name_type(name, ty);
            }
            this.local_signature(written)
        });
        self.check_by(expected, body.span, |this, _| {
            (this.check_signed(body, ty, Vars::new(), written.span), ty)
        })
    }

    pub(super) fn written_dictionary(&mut self, written: &ast::Dictionary<'a>, span: Span) -> Typed {
        let constraint = self.constraint(&written.constraint);
        if self.superclasses(constraint).is_none() && !self.is_unknown(constraint) {
            self.report(written.constraint.span, Problem::NotAClass(constraint));
        }
        (self.class_dictionary(constraint, written.superclasses, written.methods, span), constraint)
    }

    pub(super) fn superclass(&mut self, position: u32, dictionary: &Expr<'a>) -> Typed {
        let (term, ty) = self.infer_instantiated(dictionary);
        let all = self.superclasses(ty);
        if let Some(&superclass) = all.as_ref().and_then(|all| all.get(position as usize)) {
            return (self.add(Term::Superclass(position, term)), superclass);
        }
        match (all, self.applied(ty)) {
            (Some(all), Some((class, _))) => {
                let name = self.store.globals[class].name;
                self.report(
                    dictionary.span,
                    Problem::Count {
                        name,
                        noun: "superclass dictionary",
                        takes: all.len(),
                        has: position as usize + 1,
                    },
                );
            }
            _ if self.is_unknown(ty) => {}
            _ => drop(self.report(dictionary.span, Problem::NotAClass(ty))),
        }
        (self.mark_term(dictionary.span, term, ty, Ty::UNKNOWN), Ty::UNKNOWN)
    }
}
