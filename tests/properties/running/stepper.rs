//! A plain stepper, by substitution. It leaves casts out, and says so when a value has the wrong shape.

use std::collections::HashMap;
use std::rc::Rc;

use super::operations::perform;
use super::untyped::{Expr, Form, Pat, Reader, data, operation, proof};
use crate::Report;
use crate::core::{Global, Local, Origin, TermId};
use crate::source::deep;

/// Why there is no final term.
#[derive(Debug, PartialEq)]
pub enum Halt {
    WrongShape(String),
    OutOfSteps,
}

pub struct Stepper {
    modules: Vec<Report>,
    /// A term of the first module, which is a hole until [`Stepper::fill`].
    to_fill: Option<TermId>,
    is_filled: bool,
    unfolded: HashMap<(usize, Global), Expr>,
}

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    Local(Local),
    Parameter(usize),
}

type Bindings = Vec<(Variable, Expr)>;

/// A pattern fails if any part does, and is otherwise undecided if any part is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Matches,
    Undecided,
    Fails,
}

pub fn inside(mut expr: &Expr) -> &Form {
    while let Form::Final(inner) | Form::Closed(inner) = &**expr {
        expr = inner;
    }
    expr
}

pub fn is_stuck(value: &Expr) -> bool {
    matches!(inside(value), Form::Operation(..) | Form::Match(..) | Form::ToFill(_))
}

pub fn wrong_shape<T>(what: &str) -> Result<T, Halt> {
    Err(Halt::WrongShape(what.into()))
}

impl Stepper {
    pub fn new(report: &Report, to_fill: Option<TermId>) -> Stepper {
        Stepper { modules: report.with_imports(), to_fill, is_filled: false, unfolded: HashMap::new() }
    }

    pub fn run(&mut self, mut expr: Expr, steps: usize) -> Result<Expr, Halt> {
        for _ in 0..steps {
            if let Form::Final(_) = *expr {
                return Ok(expr);
            }
            expr = self.step(&expr)?;
        }
        Err(Halt::OutOfSteps)
    }

    /// Fills the hole, wherever it has got to in a result, so that the result can run on.
    pub fn fill(&mut self, result: &Expr) -> Expr {
        self.is_filled = true;
        deep(|| match &**result {
            Form::Final(inner) | Form::Closed(inner) => Rc::new(Form::Closed(self.fill(inner))),
            _ => map(result, &mut |part| self.fill(part)),
        })
    }

    fn step(&mut self, expr: &Expr) -> Result<Expr, Halt> {
        let operands = match &**expr {
            Form::Data(_, operands) | Form::Operation(_, operands) => operands,
            Form::Match(subject, _) => std::slice::from_ref(subject),
            _ => &[],
        };
        if let Some(position) = operands.iter().position(|operand| !matches!(**operand, Form::Final(_))) {
            let (stepped, mut parts) = (deep(|| self.step(&operands[position]))?, 0..);
            return Ok(map(expr, &mut |part| {
                Rc::clone(if parts.next() == Some(position) { &stepped } else { part })
            }));
        }
        let reduced = match &**expr {
            &Form::Global(module, global) => Some(self.unfold(module, global)),
            Form::Closed(inner) => Some(Rc::clone(inner)),
            Form::ToFill(filling) => self.is_filled.then(|| Rc::clone(filling)),
            Form::Delayed(inner) => (!matches!(inside(inner), Form::Recursion(..))).then(|| Rc::clone(inner)),
            Form::Recursion(bindings, body) => {
                let again = |bound: &Expr| {
                    Rc::new(Form::Closed(Rc::new(Form::Recursion(bindings.clone(), Rc::clone(bound)))))
                };
                Some(substitute(
                    body,
                    &bindings.iter().map(|(local, bound)| (Variable::Local(*local), again(bound))).collect(),
                ))
            }
            Form::Match(subject, arms) => choose(subject, arms)?,
            Form::Operation(name, operands) if name.is_empty() || name == "#" => match inside(&operands[0]) {
                Form::Function(pattern, body) => Some(Rc::new(Form::Match(
                    Rc::clone(&operands[1]),
                    vec![(pattern.clone(), Rc::clone(body))],
                ))),
                Form::Data(tag, _) if tag.is_open_ended => None,
                _ if is_stuck(&operands[0]) => None,
                _ => return wrong_shape("what is applied is no function"),
            },
            Form::Operation(name, operands) if let Some(label) = name.strip_prefix('.') => {
                match inside(&operands[0]) {
                    Form::Delayed(evidence) => Some(operation(name, [Rc::clone(evidence)])),
                    _ => select(&operands[0], label)?,
                }
            }
            Form::Operation(name, operands) => perform(name, operands)?,
            Form::Var(_) | Form::Parameter(_) => panic!("a variable is free"),
            _ => None,
        };
        Ok(reduced.unwrap_or_else(|| Rc::new(Form::Final(Rc::clone(expr)))))
    }

    fn unfold(&mut self, module: usize, global: Global) -> Expr {
        if let Some(known) = self.unfolded.get(&(module, global)) {
            return Rc::clone(known);
        }
        let program = &self.modules[module].module.program;
        let info = &program.store.globals[global];
        let expr = if let Origin::Imported(key) = info.origin {
            let home = self.modules.iter().position(|it| it.module.key == program.store.text(key)).unwrap();
            let theirs = &self.modules[home].module.program;
            let is_original = |&&it: &&Global| {
                let original = &theirs.store.globals[it];
                theirs.store.text(original.name) == program.store.text(info.name)
                    && original.definition.namespace() == info.definition.namespace()
            };
            theirs
                .declarations
                .iter()
                .find(is_original)
                .map(|&original| Rc::new(Form::Global(home, original)))
        } else {
            None
        };
        let is_primitive = module + 1 == self.modules.len() || info.origin == Origin::BuiltIn;
        let reader = Reader { module, program, to_fill: self.to_fill.filter(|_| module == 0) };
        let expr = expr.unwrap_or_else(|| reader.global(global, is_primitive));
        self.unfolded.insert((module, global), Rc::clone(&expr));
        expr
    }
}

/// Nothing if the record is stuck.
fn select(record: &Expr, label: &str) -> Result<Option<Expr>, Halt> {
    match inside(record) {
        Form::Dictionary(parts) if let Some((_, part)) = parts.iter().find(|(own, _)| own == label) => {
            Ok(Some(Rc::clone(part)))
        }
        Form::Data(tag, fields) if let Some(found) = tag.labels.iter().position(|own| own == label) => {
            Ok(Some(Rc::clone(&fields[found])))
        }
        Form::Data(tag, fields) if tag.family == tag.name && fields.len() == 1 => select(&fields[0], label),
        _ if is_stuck(record) => Ok(None),
        _ => wrong_shape("a label is missing"),
    }
}

fn choose(subject: &Expr, arms: &[(Pat, Expr)]) -> Result<Option<Expr>, Halt> {
    for (pattern, body) in arms {
        let mut bindings = Bindings::new();
        match matches(pattern, subject, &mut bindings)? {
            Verdict::Matches => return Ok(Some(substitute(body, &bindings))),
            Verdict::Undecided => break,
            Verdict::Fails => {}
        }
    }
    Ok(None)
}

fn matches(pattern: &Pat, value: &Expr, bindings: &mut Bindings) -> Result<Verdict, Halt> {
    let mut verdict = Verdict::Matches;
    match (pattern, inside(value)) {
        (Pat::Any, _) => {}
        (&Pat::Var(local), _) => bindings.push((Variable::Local(local), Rc::clone(value))),
        (&Pat::Parameter(position), _) => bindings.push((Variable::Parameter(position), Rc::clone(value))),
        (Pat::Proving(locals, pattern), _) => {
            bindings.extend(locals.iter().map(|&local| (Variable::Local(local), data(proof(), []))));
            return matches(pattern, value, bindings);
        }
        (Pat::Fields(fields), _) => {
            for (label, pattern) in fields {
                let Some(field) = select(value, label)? else { return Ok(Verdict::Undecided) };
                verdict = verdict.max(matches(pattern, &field, bindings)?);
            }
        }
        (Pat::Unless(patterns), _) => {
            verdict = match matches(&patterns[0], value, bindings)? {
                Verdict::Matches => Verdict::Fails,
                Verdict::Undecided => Verdict::Undecided,
                Verdict::Fails => matches(&patterns[1], value, bindings)?,
            };
        }
        (Pat::Hole, _) => verdict = Verdict::Undecided,
        _ if is_stuck(value) => verdict = Verdict::Undecided,
        (Pat::Constant(wanted), Form::Constant(found))
            if std::mem::discriminant(wanted) == std::mem::discriminant(found) =>
        {
            verdict = if wanted == found { Verdict::Matches } else { Verdict::Fails };
        }
        (Pat::Data(wanted, _), Form::Data(found, _)) if wanted.family == found.family && wanted != found => {
            verdict = Verdict::Fails
        }
        (Pat::Data(wanted, patterns), Form::Data(found, fields))
            if wanted == found && patterns.len() == fields.len() =>
        {
            // What a constructor's equality says of the later fields holds only once it has matched.
            for (pattern, field) in patterns.iter().zip(fields) {
                match matches(pattern, field, bindings) {
                    Err(_) if verdict != Verdict::Matches => {}
                    part => verdict = verdict.max(part?),
                }
            }
        }
        _ => return wrong_shape("a pattern is of another type"),
    }
    Ok(verdict)
}

/// Only closed terms are put in, and none is gone into, so nothing is captured.
fn substitute(expr: &Expr, bindings: &Bindings) -> Expr {
    let bound = |variable| bindings.iter().find(|(own, _)| *own == variable).map_or(expr, |(_, value)| value);
    match **expr {
        Form::Var(local) => Rc::clone(bound(Variable::Local(local))),
        Form::Parameter(position) => Rc::clone(bound(Variable::Parameter(position))),
        _ => deep(|| map(expr, &mut |part| substitute(part, bindings))),
    }
}

/// With each direct part changed, the operands first. What is closed has no parts.
fn map(expr: &Expr, change: &mut dyn FnMut(&Expr) -> Expr) -> Expr {
    fn each<K: Clone>(pairs: &[(K, Expr)], change: &mut dyn FnMut(&Expr) -> Expr) -> Vec<(K, Expr)> {
        pairs.iter().map(|(key, part)| (key.clone(), change(part))).collect()
    }
    Rc::new(match &**expr {
        Form::Function(pattern, body) => Form::Function(pattern.clone(), change(body)),
        Form::Data(tag, fields) => Form::Data(tag.clone(), fields.iter().map(change).collect()),
        Form::Operation(name, operands) => {
            Form::Operation(name.clone(), operands.iter().map(change).collect())
        }
        Form::Match(subject, arms) => Form::Match(change(subject), each(arms, change)),
        Form::Recursion(bindings, body) => Form::Recursion(each(bindings, change), change(body)),
        Form::Dictionary(parts) => Form::Dictionary(each(parts, change)),
        Form::Delayed(inner) => Form::Delayed(change(inner)),
        Form::ToFill(filling) => Form::ToFill(change(filling)),
        _ => return Rc::clone(expr),
    })
}
