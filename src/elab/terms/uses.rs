//! The free names of a term, for ordering the bindings that have no signature.

use rustc_hash::FxHashMap;

use crate::elab::Elaborator;
use crate::elab::imported::Resolution;
use crate::source::{Name, deep};
use crate::syntax::ast::{
    self, Constructor, Declaration, DeclarationForm, Expr, ExprForm, Fields, Ident, PatternForm, Syntax,
};

/// A name, and whether it has a qualifier, which may be that of the module itself.
pub(in crate::elab) type Mention = (Name, bool);

#[derive(Default)]
struct Uses {
    found: Vec<Mention>,
    /// How many live bindings each name has, and those bindings in order.
    counts: FxHashMap<Name, u32>,
    bound: Vec<Name>,
}

impl Uses {
    fn bind(&mut self, name: Name) {
        *self.counts.entry(name).or_default() += 1;
        self.bound.push(name);
    }

    fn mention(&mut self, name: Name) {
        self.found.extend(self.counts.get(&name).is_none_or(|&count| count == 0).then_some((name, false)));
    }

    fn mention_constructor(&mut self, constructor: Constructor) {
        match constructor {
            Constructor::Named(name) => self.found.push((name, false)),
            Constructor::Qualified(_, name) => self.found.push((name, true)),
            Constructor::BuiltIn(_) => {}
        }
    }
}

impl<'a> Elaborator<'a> {
    /// With repeats.
    pub(in crate::elab) fn free_names(&mut self, node: Syntax<'_>) -> Vec<Mention> {
        let mut uses = Uses::default();
        self.visit_uses(node, &mut uses);
        uses.found
    }

    fn visit_uses(&mut self, node: Syntax<'_>, uses: &mut Uses) {
        let outer = uses.bound.len();
        match node {
            Syntax::Expr(&Expr { form: ExprForm::Name(name), .. }) => return uses.mention(name),
            Syntax::Expr(expr) => match expr.form {
                ExprForm::Qualified(qualifier, name) if qualifier != Name::STANDARD => {
                    uses.found.push((name, true))
                }
                ExprForm::Bindings((declarations, _)) => {
                    declarations
                        .iter()
                        .flat_map(|it| self.names_bound_by(it))
                        .for_each(|name| uses.bind(name.name));
                }
                ExprForm::Construct(record) => {
                    uses.mention_constructor(record.constructor);
                    self.other_labels(record).into_iter().for_each(|label| uses.mention(label));
                }
                _ => {}
            },
            Syntax::Pattern(pattern) => match pattern.form {
                PatternForm::Bind(name) => uses.bind(name),
                PatternForm::Constructor(written) => uses.mention_constructor(written.constructor),
                PatternForm::Fields(record) => {
                    uses.mention_constructor(record.constructor);
                    self.other_labels(record).into_iter().for_each(|label| uses.bind(label));
                }
                _ => {}
            },
            Syntax::Coercion(&ast::Coercion { form: ast::CoercionForm::Name(name), .. }) => {
                uses.mention(name)
            }
            Syntax::Evidence(name) => uses.bind(name.name),
            _ => {}
        }
        deep(|| node.visit_parts(&mut |part| self.visit_uses(part, uses)));
        if !matches!(node, Syntax::Pattern(_) | Syntax::Evidence(_)) {
            for name in uses.bound.drain(outer..) {
                uses.counts.entry(name).and_modify(|count| *count -= 1);
            }
        }
    }

    /// The labels that `..` stands for.
    fn other_labels<T>(&mut self, record: &Fields<'_, T>) -> Vec<Name> {
        let Some(Resolution::Found(constructor)) =
            record.rest.map(|_| self.resolve_constructor(record.constructor))
        else {
            return Vec::new();
        };
        let labels = self.store.globals[constructor].details().labels.iter().copied();
        labels.filter(|&label| record.fields.iter().all(|field| field.0.name.name != label)).collect()
    }

    /// The names that one of a group of bindings defines.
    pub(in crate::elab) fn names_bound_by(
        &mut self,
        declaration: &Declaration<'_>,
    ) -> smallvec::SmallVec<[Ident; 2]> {
        let mut names = smallvec::SmallVec::new();
        match declaration.form {
            DeclarationForm::Equations(equations) => names.push(equations.name),
            DeclarationForm::Destructure((pattern, _)) => {
                self.pattern_variables(pattern, &mut |name| names.push(name))
            }
            _ => {}
        }
        names
    }

    pub(super) fn pattern_variables(&mut self, pattern: &ast::Pattern<'_>, bind: &mut dyn FnMut(Ident)) {
        match pattern.form {
            PatternForm::Bind(name) => bind(Ident { name, span: pattern.span }),
            PatternForm::Fields(record @ &Fields { rest: Some(span), .. }) => {
                self.other_labels(record).into_iter().for_each(|name| bind(Ident { name, span }));
            }
            _ => {}
        }
        Syntax::Pattern(pattern).visit_parts(&mut |part| {
            if let Syntax::Pattern(inner) = part {
                deep(|| self.pattern_variables(inner, bind));
            }
        });
    }
}
