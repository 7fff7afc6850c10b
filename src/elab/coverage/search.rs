//! Maranget's matrix of patterns, split one column at a time. One pass finds the values that no row
//! matches and the rows that no value reaches.
//!
//! A row lists only the columns where it asks for something, so a wildcard costs nothing to split.

use rustc_hash::FxHashMap;

use super::example::{Form, Path, example};
use super::forms::open;
use super::{Coverage, Falls, Patterns, has_hole, head, is_plain, parts};
use crate::core::{
    Context, Definition, FUEL, Global, Literal, Node, Origin, Pattern, PatternId, Reduce, Tuple, Ty,
};
use crate::solve::{Answer, GivensId, Solver};
use crate::source::{Name, deep};

/// A message shows the first few, and an editor adds an arm for each.
const EXAMPLES: usize = 64;
/// The steps that a search may take, and those that it gains for each node of a pattern.
const BUDGET: (usize, usize) = (200_000, 64);
/// How many literals a singleton integer is remembered to differ from.
const DISEQUALITIES: usize = 32;

/// What one equality costs of the budget.
const EQUALITY_STEPS: usize = 8;

/// Whether the equalities on the way to a value can hold. A later variant outweighs an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Possible,
    /// It cannot be told.
    Vague,
    Apart,
}

impl From<Answer> for Verdict {
    fn from(is_possible: Answer) -> Verdict {
        match is_possible {
            Answer::Yes(()) => Verdict::Possible,
            Answer::CannotTell => Verdict::Vague,
            Answer::No(()) => Verdict::Apart,
        }
    }
}

#[derive(Clone, Copy)]
struct Row {
    arm: usize,
    /// Its first [`Demand`].
    demands: Option<usize>,
}

/// A pattern for one column, and the row's next demand, which is on an earlier column.
#[derive(Clone, Copy)]
struct Demand {
    column: usize,
    pattern: Pattern,
    next: Option<usize>,
}

/// The rows of one column, by what they ask of it.
#[derive(Default)]
struct Split {
    forms: Vec<(Form, Vec<Row>)>,
    positions: FxHashMap<Form, usize>,
    indifferent: Vec<Row>,
    /// The position of each label among the parts of a record.
    labels: FxHashMap<Name, usize>,
}

/// Its methods give `None` once the budget is spent.
struct Search<'a, 's> {
    cx: &'a mut Solver<'s>,
    terms: &'a Patterns,
    /// What is known on the path in hand.
    givens: Option<GivensId>,
    budget: usize,
    demands: Vec<Demand>,
    /// The type of each column. The last is split first.
    columns: Vec<Ty>,
    path: Path,
    /// For each arm. One with a hole may match anything or nothing.
    has_hole: Vec<bool>,
    falls: Vec<Falls>,
    reached: Vec<bool>,
    missing: Vec<String>,
}

pub(super) fn run(
    cx: &mut Solver<'_>,
    terms: &Patterns,
    scrutinee: Ty,
    arms: &[(PatternId, Falls)],
) -> Option<Coverage> {
    let (mut size, (patterns, falls)): (_, (Vec<PatternId>, Vec<Falls>)) = (0, arms.iter().copied().unzip());
    let has_hole: Vec<bool> = patterns.iter().map(|&pattern| has_hole(terms, pattern, &mut size)).collect();
    let (givens, budget) = (cx.suppose(&[]), BUDGET.0 + BUDGET.1 * size);
    // Under givens that cannot hold the whole match is dead, and no arm is at fault.
    let verdict = Some(cx.is_possible().into()).filter(|&verdict| verdict != Verdict::Apart)?;
    let (demands, columns, path, missing) = (Vec::new(), vec![scrutinee], Path::new(), Vec::new());
    let reached = has_hole.clone();
    let mut search =
        Search { cx, terms, givens, budget, demands, columns, path, has_hole, falls, reached, missing };
    let rows: Vec<Row> = (patterns.iter().enumerate())
        .map(|(arm, &p)| search.demand(Row { arm, demands: None }, 0, p))
        .collect();
    match rows[..] {
        [] => search.split(&[], verdict)?,
        _ => search.explore(&rows, verdict)?,
    }
    let unreachable = (0..patterns.len()).filter(|&arm| !search.reached[arm]).collect();
    Some(Coverage { missing: search.missing, unreachable })
}

impl Search<'_, '_> {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget = self.budget.saturating_sub(steps);
        (self.budget > 0).then_some(())
    }

    /// Runs `inside` where the equations hold too, and tells it whether they can.
    fn supposing(
        &mut self,
        equations: &[(Ty, Ty)],
        inside: impl FnOnce(&mut Self, Verdict) -> Option<()>,
    ) -> Option<()> {
        if equations.is_empty() {
            return inside(self, Verdict::Possible);
        }
        self.cx.memo().refuel(FUEL);
        let (outer, givens) = (self.givens, self.cx.under(self.givens, |cx| cx.suppose(equations)));
        let (verdict, known) =
            self.cx.under(givens, |cx| (cx.is_possible().into(), cx.given_equalities().len()));
        self.spend(EQUALITY_STEPS * known)?;
        self.givens = givens;
        inside(self, verdict)?;
        self.givens = outer;
        Some(())
    }

    fn demand(&mut self, row: Row, column: usize, pattern: PatternId) -> Row {
        let Some(pattern) = head(self.terms, pattern) else { return row };
        self.demands.push(Demand { column, pattern, next: row.demands });
        Row { demands: Some(self.demands.len() - 1), ..row }
    }

    fn matches_all(&self, row: Row) -> bool {
        row.demands.is_none() && !self.has_hole[row.arm] && self.falls[row.arm] == Falls::Never
    }

    fn explore(&mut self, rows: &[Row], mut verdict: Verdict) -> Option<()> {
        self.spend(rows.len() + 1)?;
        if rows.is_empty() {
            if verdict == Verdict::Possible && self.missing.len() < EXAMPLES {
                self.missing.push(example(self.cx.store(), &self.path));
            }
            return Some(());
        }
        for (position, &row) in rows.iter().enumerate() {
            if row.demands.is_some() {
                return deep(|| self.split(&rows[position..], verdict));
            }
            self.reached[row.arm] = true;
            if self.matches_all(row) {
                return Some(());
            } else if self.has_hole[row.arm] || self.falls[row.arm] == Falls::Perhaps {
                verdict = Verdict::Vague;
            }
        }
        self.explore(&[], verdict)
    }

    /// Goes through the forms that a value in the last column may have.
    fn split(&mut self, rows: &[Row], mut verdict: Verdict) -> Option<()> {
        let written = self.columns.pop()?;
        let split = self.sort_rows(rows);
        if split.forms.is_empty() && !rows.is_empty() {
            self.descend(&Form::Any, &[], &[], &split, verdict)?;
        } else {
            let ty = self.cx.under(self.givens, |cx| cx.expose(written));
            let is_wild = self.cx.is_wild(ty);
            if is_wild {
                verdict = Verdict::Vague;
            }
            for (form, rows) in &split.forms {
                self.enter(form, ty, rows, &split, verdict)?;
            }
            match is_wild {
                true => self.descend(&Form::Any, &[], &[], &split, verdict)?,
                false => self.other_forms(ty, &split, verdict)?,
            }
        }
        self.columns.push(written);
        Some(())
    }

    fn sort_rows(&self, rows: &[Row]) -> Split {
        let (mut split, store) = (Split::default(), self.cx.store());
        let (mut labels, no_labels) = (Vec::new(), Form::Record([].into()));
        for &row in rows {
            let demand =
                row.demands.map(|first| self.demands[first]).filter(|d| d.column == self.columns.len());
            let form = match demand.map(|demand| demand.pattern) {
                Some(Pattern::Constructor { constructor, .. }) => match store.globals[constructor].definition
                {
                    Definition::SingletonConstructor { plain } => Form::Singleton(plain),
                    _ => Form::Constructor(constructor),
                },
                Some(Pattern::Literal(literal)) => Form::Literal(literal),
                Some(Pattern::SingletonInt(index, _)) if let Node::Int(value) = store.node(index) => {
                    Form::SingletonInt(value)
                }
                Some(Pattern::Variant(label, _)) => Form::Variant(label),
                Some(Pattern::Vector(items)) => Form::Vector(items.of(&self.terms.pattern_lists).len()),
                Some(Pattern::Tuple(items)) => Form::Tuple(items.of(&self.terms.pattern_lists).len()),
                Some(Pattern::Pack(..)) => Form::Pack,
                Some(Pattern::Record(written, _)) => {
                    for &label in store.label_names(written) {
                        split.labels.entry(label).or_insert_with(|| {
                            labels.push(label);
                            labels.len() - 1
                        });
                    }
                    no_labels.clone()
                }
                _ => {
                    split.indifferent.push(row);
                    continue;
                }
            };
            let position = *split.positions.entry(form).or_insert_with_key(|form| {
                split.forms.push((form.clone(), Vec::new()));
                split.forms.len() - 1
            });
            split.forms[position].1.push(row);
        }
        if let Some(&position) = split.positions.get(&no_labels) {
            split.forms[position].0 = Form::Record(labels.into());
        }
        split
    }

    /// Goes through the forms that no row names.
    fn other_forms(&mut self, ty: Ty, split: &Split, verdict: Verdict) -> Option<()> {
        let (named, count) = (split.forms.first().map(|(form, _)| form), split.forms.len());
        let store = self.cx.store();
        let constructors = |data: Global| store.globals[data].definition.members().iter().copied();
        let forms: Vec<Form> = match (named, store.head(ty)) {
            (Some(&Form::Constructor(first)), _) => {
                constructors(store.owner(first)?).map(Form::Constructor).collect()
            }
            (Some(&Form::Singleton(first)), _) => {
                constructors(store.owner(first)?).map(Form::Singleton).collect()
            }
            (Some(Form::SingletonInt(_)), _) => return self.other_integers(ty, split, verdict),
            (Some(Form::Literal(Literal::Int(_))), _) => {
                let names = &mut self.cx.store_mut().names;
                let mut numerals =
                    (0..=count).map(|n| Form::Literal(Literal::Int(names.intern(&n.to_string()))));
                numerals.find(|form| !split.positions.contains_key(form)).into_iter().collect()
            }
            (Some(Form::Literal(_)), _) => vec![Form::Any],
            (_, Node::Variant(labels, _)) => {
                store.label_names(labels).iter().copied().map(Form::Variant).collect()
            }
            (Some(Form::Variant(_)), _) => return self.descend(&Form::Any, &[], &[], split, Verdict::Vague),
            (Some(_), _) => Vec::new(),
            // With no arms at all, it is the type that says what is missing.
            (None, Node::Con(Global::SINGLETON)) => match store.head(store.spine(ty).1.first()?.value()) {
                Node::Con(data) if constructors(data).len() > 0 => {
                    constructors(data).map(Form::Singleton).collect()
                }
                _ => vec![Form::Any],
            },
            (None, Node::Con(data)) => match (store.globals[data].origin, &store.globals[data].definition) {
                (Origin::Tuple(Tuple::Type, width), _) => vec![Form::Tuple(width as usize)],
                (Origin::BuiltIn, _) if constructors(data).len() == 0 => vec![Form::Any],
                (_, Definition::Data { .. } | Definition::Struct { .. }) => {
                    constructors(data).map(Form::Constructor).collect()
                }
                _ => vec![Form::Any],
            },
            (None, _) => vec![Form::Any],
        };
        self.spend(forms.len())?;
        // Forms that say nothing about types all lead to the same rows: go on only for more examples.
        let mut is_worth_repeating = true;
        for form in forms.iter().filter(|form| !split.positions.contains_key(form)) {
            let says_nothing = match *form {
                Form::Constructor(constructor) => is_plain(self.cx, constructor),
                _ => !matches!(form, Form::Singleton(_)),
            };
            if is_worth_repeating || !says_nothing {
                let before = self.missing.len();
                self.enter(form, ty, &[], split, verdict)?;
                is_worth_repeating &= !says_nothing || (before + 1..EXAMPLES).contains(&self.missing.len());
            }
        }
        Some(())
    }

    /// A singleton integer that is none of the literals.
    fn other_integers(&mut self, ty: Ty, split: &Split, verdict: Verdict) -> Option<()> {
        let mut equations = Vec::new();
        if let Some((Global::SINGLETON, arguments)) = self.cx.applied(ty) {
            let (store, index) = (self.cx.store_mut(), arguments.last()?.value());
            for (form, _) in &split.forms {
                if let (&Form::SingletonInt(value), true) = (form, equations.len() < DISEQUALITIES) {
                    let (equal, literal) = (store.con(Global::INT_EQUAL), store.intern(Node::Int(value)));
                    equations.push((store.apply_all(equal, &[index, literal]), Ty::FALSE));
                }
            }
        }
        self.supposing(&equations, |this, own| this.descend(&Form::Any, &[], &[], split, verdict.max(own)))
    }

    /// Assumes that the value, of type `ty`, has this form.
    fn enter(
        &mut self,
        form: &Form,
        ty: Ty,
        rows: &[Row],
        split: &Split,
        mut verdict: Verdict,
    ) -> Option<()> {
        let (fields, equations) = open(self.cx, form, ty)?;
        // A coercion that the search cannot follow has hidden the indices.
        let is_indexed = matches!(*form, Form::Constructor(constructor) if !is_plain(self.cx, constructor))
            || matches!(form, Form::Singleton(_));
        if is_indexed && self.cx.store().head(ty) != self.cx.store().head(equations[0].1) {
            verdict = Verdict::Vague;
        }
        self.supposing(&equations, |this, own| this.descend(form, &fields, rows, split, verdict.max(own)))
    }

    /// Makes a column of each part of the value, and goes on with `rows` and those that are indifferent.
    fn descend(
        &mut self,
        form: &Form,
        fields: &[Ty],
        rows: &[Row],
        split: &Split,
        verdict: Verdict,
    ) -> Option<()> {
        if verdict == Verdict::Apart {
            return Some(());
        }
        self.spend(fields.len())?;
        let (columns, demands) = (self.columns.len(), self.demands.len());
        self.columns.extend(fields.iter().rev());
        let (mut named, mut indifferent) = (rows.iter().peekable(), split.indifferent.iter().peekable());
        let mut merged = Vec::new();
        while merged.last().is_none_or(|&row| !self.matches_all(row)) {
            let earlier = indifferent.next_if(|row| named.peek().is_none_or(|other| row.arm < other.arm));
            merged.push(match earlier {
                Some(&row) => row,
                None if let Some(&row) = named.next() => self.specialize(row, fields.len(), split)?,
                None => break,
            });
        }
        self.path.push((form.clone(), fields.len()));
        self.explore(&merged, verdict)?;
        self.path.pop();
        self.columns.truncate(columns);
        self.demands.truncate(demands);
        Some(())
    }

    /// Replaces a row's first demand by those on the parts of the value.
    fn specialize(&mut self, row: Row, width: usize, split: &Split) -> Option<Row> {
        let Demand { column, pattern, next } = self.demands[row.demands?];
        let mut placed: Vec<(usize, PatternId)> =
            parts(self.terms, &pattern).iter().copied().enumerate().collect();
        self.spend(placed.len())?;
        if let Pattern::Record(labels, _) = pattern {
            placed
                .iter_mut()
                .for_each(|(at, _)| *at = split.labels[&self.cx.store().label_names(labels)[*at]]);
            placed.sort_unstable();
        }
        // Fields that only a hole in a constructor's type allows are past judging.
        (placed.len() <= width).then_some(())?;
        let row = Row { demands: next, ..row };
        Some(placed.into_iter().rfold(row, |row, (at, part)| self.demand(row, column + width - 1 - at, part)))
    }
}
