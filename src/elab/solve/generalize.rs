//! What becomes of a variable that nothing solves: a quantifier, a hole's unknown, or the least value.

use crate::elab::*;

impl Elaborator<'_> {
    /// Quantifies the unsolved, untouched kind variables of `ty` if `wanted`, and else defaults them.
    pub(in crate::elab) fn generalize_kinds(&mut self, ty: Ty, wanted: bool) {
        self.generalize_sorts(ty, wanted, false);
    }

    /// The same, and quantifies its type variables.
    pub(in crate::elab) fn generalize(&mut self, ty: Ty, kinds_too: bool) {
        self.generalize_sorts(ty, kinds_too, true);
    }

    fn generalize_sorts(&mut self, ty: Ty, kinds: bool, types: bool) {
        let mut counts = [0, 0];
        self.visit_unsolved(ty, |this, meta| {
            let state = this.metas.state(meta);
            let is_kind = state.kind == Ty::SORT;
            if state.written.is_some() || state.touched || !(if is_kind { kinds } else { types }) {
                return this.default(meta);
            }
            let count = &mut counts[usize::from(is_kind)];
            let name = match (is_kind, *count) {
                (true, 0) => "k".to_owned(),
                (true, count) => format!("k{count}"),
                (false, count @ 0..10) => char::from(b'a' + count as u8).to_string(),
                (false, count) => format!("t{count}"),
            };
            *count += 1;
            let name = this.store.names.intern(&name);
            let var = this.store.fresh_var(name, state.kind);
            this.quantify(meta, var);
        });
    }

    fn quantify(&mut self, meta: Meta, var: Var) {
        self.session.generalized.push(var);
        let var = self.store.var(var);
        self.metas.assign(meta, var);
    }

    /// KHole or the unknown type if it is touched, and else the least kind or any type.
    fn default(&mut self, meta: Meta) {
        let state = self.metas.state(meta);
        let value = match (state.written, state.touched, state.kind) {
            (Some((var, _)), ..) => return self.quantify(meta, var),
            (None, true, Ty::SORT) => Ty::KHOLE,
            // `forall` and `=>` take their kind from their body, so a constraint must stay one.
            (None, true, kind) if self.resolve(kind) == Ty::CONSTRAINT => {
                self.cast(Ty::UNKNOWN, Ty::CONSTRAINT)
            }
            (None, true, _) => Ty::UNKNOWN,
            (None, false, kind) => self.arbitrary(kind),
        };
        self.metas.assign(meta, value);
    }

    /// Something of `kind`, where nothing depends on what.
    pub(super) fn arbitrary(&mut self, kind: Kind) -> Ty {
        match self.node(kind) {
            Node::Sort => Ty::STAR,
            Node::Single(only, _) => only,
            _ => {
                let any = self.store.con(Global::ANY);
                self.intern(Node::Instantiate(any, kind))
            }
        }
    }

    /// Gives every variable that is still unsolved its default.
    pub(in crate::elab) fn default_remaining(&mut self) {
        for meta in self.metas.perhaps_unsolved() {
            if self.metas.state(meta).solution.is_none() {
                self.default(meta);
            }
        }
    }
}
