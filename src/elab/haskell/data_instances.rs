//! Instances of data families.
//!
//! The head is kept as the axiom `head ~ head`, so that the kernel checks it even with no constructor.

use crate::core::{
    Constructors, Context, Definition, FUEL, Global, Kind, Node, Quantifier, Reduce, Ty, TyVec, Vars,
};
use crate::elab::Elaborator;
use crate::elab::report::Problem;
use crate::syntax::ast::{self, ConstructorForm};

impl<'a> Elaborator<'a> {
    /// The constructors were declared right after `global`.
    pub(in crate::elab) fn data_instance(&mut self, global: Global, instance: &ast::DataInstance<'a>) {
        self.begin_group();
        let ((head, axiom, mut types), _) =
            self.with_implicit_kinds(&[], |this| this.instance_and_plain_constructors(instance));
        for (ty, constructor) in types.iter_mut().zip(instance.constructors) {
            if let ConstructorForm::Signature(written) = constructor.form {
                *ty = self.with_implicit_kinds(&[], |this| this.signature(written, Ty::STAR)).0;
            }
        }
        self.generalize_conclusion(axiom);
        std::iter::once(&axiom)
            .chain(&types)
            .for_each(|&ty| self.generalize_kinds(ty, self.options.poly_kinds));
        self.end_group();
        self.store.globals[global].classifier = self.close(axiom, &[]);

        let head = self.zonk(head);
        let family = self.family_at_head(head);
        let constructors = self.store.globals.since(usize::from(global) + 1);
        for ((constructor, written), ty) in constructors.zip(instance.constructors).zip(types) {
            let ty = self.close(ty, &[]);
            self.store.globals[constructor].classifier = ty;
            self.memo().refuel(FUEL);
            let result = self.shape_of(ty).result;
            let data = self.family_at_head(result).or(family);
            self.store.globals[constructor].definition =
                Definition::Constructor { data: data.unwrap_or(Global::ANY) };
            if self.family_at_head(result).is_none() && !self.is_wild(result) {
                let problem = data
                    .map_or(Problem::NotItsFamily(result), |data| Problem::NotItsDataType { result, data });
                self.refuse_declaration(constructor, written.name.span, problem);
            }
            self.check_newtype(constructor, written.name.span);
            self.declared.set_finished(constructor, true);
        }
    }

    fn family_at_head(&mut self, ty: Ty) -> Option<Global> {
        let (head, _) = self.applied(ty)?;
        (self.store.globals[head].definition.is_family() || self.store.globals[head].details().is_open)
            .then_some(head)
    }

    /// The head, its axiom, and the type of each constructor that has no signature.
    fn instance_and_plain_constructors(&mut self, instance: &ast::DataInstance<'a>) -> (Ty, Ty, TyVec) {
        let written = match instance.result {
            Some(kind) => ast::Type {
                form: ast::TypeForm::Ascribe(self.bump.alloc([instance.head, *kind])),
                ..instance.head
            },
            None => instance.head,
        };
        let binders = self.bind_quantified(instance.binders.unwrap_or_default(), &[&written]);
        let mut vars = self.bind_free_vars(&[&written]);
        self.declared.pattern_wildcards = Some(Vars::new());
        let (mut head, mut kind) = self.infer_type(&written);
        vars.extend(self.declared.pattern_wildcards.take().unwrap_or_default());
        let is_plain = |constructor: &ast::DataConstructor<'a>| {
            matches!(constructor.form, ConstructorForm::Plain { .. })
        };
        if instance.result.is_none() && instance.constructors.iter().any(is_plain) || !self.ends_in_star(kind)
        {
            (head, kind) = (self.subsume_type(head, kind, Ty::STAR, written.span), Ty::STAR);
        }
        let quantified = |this: &mut Self, ty| {
            let ty = this.store.bind_each(Quantifier::Forall, &vars, ty);
            this.bind_all(Quantifier::Forall, &binders, ty)
        };
        let types = instance.constructors.iter().map(|constructor| match constructor.form {
            ConstructorForm::Plain { existentials, context, fields } => {
                let ty =
                    self.scoped(|this| this.plain_constructor(head, kind, existentials, context, fields));
                quantified(self, ty)
            }
            ConstructorForm::Signature(_) => Ty::UNKNOWN,
        });
        let (types, axiom) = (types.collect(), self.store.equality(kind, head, head));
        (head, quantified(self, axiom), types)
    }

    /// Makes it so, where that is still open.
    fn ends_in_star(&mut self, mut kind: Kind) -> bool {
        while let Node::Arrow(_, rest) | Node::Bind(_, _, rest) = self.view(kind) {
            kind = rest;
        }
        self.unify_plainly(kind, Ty::STAR).is_ok()
    }
}
