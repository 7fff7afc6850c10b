//! Kind inference for one dependency group of type declarations.

use super::members::Body;
use super::order::{Group, Part};
use crate::core::{Definition, Quantifier, Substitute, Substitution, Ty, Var, Vars};
use crate::elab::Elaborator;
use crate::elab::types::Mentions;
use crate::source::deep;
use crate::syntax::ast::DeclarationForm;

impl<'a> Elaborator<'a> {
    /// `nodes` are headers and bodies. Full headers are fixed first, and the other kinds are inferred
    /// together from all the bodies.
    pub(super) fn type_group(&mut self, nodes: &[usize]) {
        let of_part = |wanted| {
            nodes.iter().map(|&node| Part::at(node)).filter(move |node| node.1 == wanted).map(|node| node.0)
        };
        let bodies: Group = of_part(Part::Body).collect();
        let alone = nodes.first().map(|&node| Part::at(node).0) == nodes.last().map(|&node| Part::at(node).0);
        for index in of_part(Part::Header) {
            self.in_order(index, Part::Header, alone, Self::has_full_header, Self::full_header);
        }
        if bodies.is_empty() {
            return;
        }

        self.begin_group();
        let writes_kinds = |&index: &usize| {
            self.declared.types[index].writes_kinds || self.declared.types[index].class.is_some()
        };
        self.declared.is_monomorphic = !self.options.poly_kinds && !bodies.iter().any(writes_kinds);
        bodies.iter().for_each(|&index| self.enter_group(index));
        // An alias is expanded before its uses, so a use that comes too early is a cycle.
        let is_alias =
            |this: &Self, index: usize| this.declared.is_unexpanded(this.declared.types[index].global);
        for &index in bodies.iter().rev() {
            self.in_order(index, Part::Body, alone, is_alias, Self::expand_alias);
        }
        let mut members: smallvec::SmallVec<[Body; 2]> =
            bodies.iter().map(|&index| self.body(index)).collect();

        let inferred: Group = bodies.iter().copied().filter(|&index| !self.has_full_header(index)).collect();
        for &index in &inferred {
            self.generalize_kinds(
                self.store.globals[self.declared.types[index].global].classifier,
                self.options.poly_kinds,
            );
        }
        members.iter().for_each(|body| self.generalize_members(body));
        self.default_remaining();
        // An inferred kind may have taken a variable from another's full header, and is quantified over it too.
        for &index in bodies.iter().filter(|_| !alone) {
            let vars = self.declared.types[index].telescope.iter().flat_map(super::Telescope::vars);
            let vars: Vars = vars.filter(|&var| self.store.is_kind_var(var)).collect();
            self.solver().count_as_generalized(&vars);
        }
        inferred.iter().for_each(|&index| self.quantify_inferred(index));
        self.finish_group();
        self.declared.is_monomorphic = false;

        bodies.iter().for_each(|&index| self.zonk_header(index));
        bodies.iter().for_each(|&index| self.close_alias(index));
        bodies.iter().zip(&mut members).for_each(|(&index, body)| self.close_members(index, body));
        for &index in &bodies {
            let global = self.declared.types[index].global;
            let count = self.store.globals[global].definition.members().len();
            self.store
                .globals
                .since(usize::from(global))
                .take(count + 1)
                .for_each(|member| self.declared.set_finished(member, true));
        }
        bodies.iter().for_each(|&index| self.check_members(index));
    }

    fn enter_group(&mut self, index: usize) {
        let declaration = &mut self.declared.types[index];
        declaration.visited = false;
        let (global, is_alias) = (declaration.global, matches!(declaration.form, DeclarationForm::Alias(_)));
        match (declaration.signature, &declaration.telescope) {
            (Some(_), _) => self.header_by_signature(index),
            (None, None) if !is_alias => self.open_header(index),
            (None, _) => {}
        }
        if is_alias {
            self.declared.unexpanded.insert(global);
            self.declared.set_finished(global, false);
        }
    }

    /// Does `work` on a declaration that `wanted` picks, after those that `part` of it mentions.
    fn in_order(
        &mut self,
        index: usize,
        part: Part,
        alone: bool,
        wanted: fn(&Self, usize) -> bool,
        work: fn(&mut Self, usize),
    ) {
        let is_done = part == Part::Header && self.declared.is_finished(self.declared.types[index].global);
        if is_done || !wanted(self, index) || std::mem::replace(&mut self.declared.types[index].visited, true)
        {
            return;
        }
        if !alone {
            let mut needed = Vec::new();
            self.dependencies(index, part, &mut Mentions::default(), |other, _| needed.push(other));
            needed.into_iter().for_each(|other| deep(|| self.in_order(other, part, alone, wanted, work)));
        }
        work(self, index);
    }

    fn expand_alias(&mut self, index: usize) {
        let super::TypeDeclaration { global, form: DeclarationForm::Alias(alias), ref telescope, .. } =
            self.declared.types[index]
        else {
            return;
        };
        let body = if let Some(telescope) = telescope.clone() {
            // A kind variable in an annotation of the body names one of the signature's.
            self.implicit_kinds.flexible = true;
            let body = self.under_header(&telescope, |this| this.check_type(&alias.body, telescope.result));
            self.implicit_kinds.flexible = false;
            self.store.bind_each(Quantifier::Lambda, &telescope.parameters, body)
        } else {
            let ((body, kind), implicit) = self.with_implicit_kinds(&[], |this| this.alias(alias));
            self.store.globals[global].classifier = kind;
            let telescope =
                super::Telescope { kind_vars: Vec::new(), parameters: Vars::new(), result: kind, implicit };
            self.declared.types[index].telescope = Some(telescope);
            body
        };
        self.store.define_alias(global, body);
        self.declared.unexpanded.remove(&global);
    }

    fn quantify_inferred(&mut self, index: usize) {
        let global = self.declared.types[index].global;
        let Definition::Alias(body) = self.store.globals[global].definition else {
            return self.quantify_header(index, &[]);
        };
        self.quantify_header(index, &[body]);
        let vars = self.session.kind_arguments.get(&global).cloned().unwrap_or_default();
        let body = self.store.bind_each(Quantifier::Lambda, &vars, body);
        self.store.define_alias(global, body);
    }

    fn close_alias(&mut self, index: usize) {
        let global = self.declared.types[index].global;
        if let Definition::Alias(body) = self.store.globals[global].definition {
            let body = self.at_least_kinds(body, &[]);
            self.store.define_alias(global, body);
        }
    }

    /// Zonks a part of a declaration that has no quantifier of its own. A kind variable that only
    /// another declaration of the group has is `Ty` here.
    pub(super) fn at_least_kinds(&mut self, ty: Ty, bound: &[Var]) -> Ty {
        let ty = self.zonk(ty);
        let mut least: Substitution =
            self.loose_vars(ty, bound).into_iter().map(|var| (var, Ty::STAR)).collect();
        self.substitute(ty, &mut least)
    }
}
