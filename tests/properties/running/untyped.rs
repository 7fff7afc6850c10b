//! The core as a small untyped language, for the stepper. It shares no code with the evaluator.

use std::rc::Rc;

use num_bigint::BigInt;

use crate::core::{
    Coercion, CoercionId, Collection, Constructors, Definition, Global, Labels, Literal, Local, Node,
    Operator, Pattern, PatternId, Plain, Program, Reduce, Slice, Term, TermId, Ty,
};

pub type Expr = Rc<Form>;

#[derive(Debug)]
pub enum Form {
    Var(Local),
    /// The argument at this position of a constructor, a method or a primitive.
    Parameter(usize),
    /// By the position of its module.
    Global(usize, Global),
    Constant(Constant),
    Function(Pat, Expr),
    Data(Tag, Vec<Expr>),
    /// Something done to values. An application, a `val` and a hole are ones too.
    Operation(String, Vec<Expr>),
    Match(Expr, Vec<(Pat, Expr)>),
    Recursion(Vec<(Local, Expr)>, Expr),
    Dictionary(Vec<(String, Expr)>),
    /// Evidence, which is not run until something is selected from it.
    Delayed(Expr),
    /// A hole, with the term that is going to fill it.
    ToFill(Expr),
    /// It has no free variables.
    Closed(Expr),
    /// It is closed, and can take no step.
    Final(Expr),
}

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub enum Constant {
    Int(BigInt),
    Float(f64),
    /// With its escapes.
    Text(String),
    Symbol(String),
}

#[derive(Clone, Debug, Default, PartialEq, PartialOrd)]
pub struct Tag {
    /// Tags of one family may meet in a match.
    pub family: String,
    pub rank: usize,
    pub name: String,
    pub labels: Vec<String>,
    /// How many of the fields are evidence.
    pub hidden: usize,
    /// Whether the constructor's type ends in a hole, which may yet be filled with more arrows.
    pub is_open_ended: bool,
}

#[derive(Clone, Debug)]
pub enum Pat {
    Any,
    Var(Local),
    Parameter(usize),
    Constant(Constant),
    Data(Tag, Vec<Pat>),
    Fields(Vec<(String, Pat)>),
    /// The locals are proofs, by the mere match.
    Proving(Vec<Local>, Box<Pat>),
    /// The value does not match the first, and matches the second.
    Unless(Box<[Pat; 2]>),
    Hole,
}

pub fn tag(family: &str, rank: usize, name: &str) -> Tag {
    Tag { family: family.into(), rank, name: name.into(), ..Tag::default() }
}

pub fn truth(holds: bool) -> Tag {
    tag("Bool", holds.into(), if holds { "True" } else { "False" })
}

pub fn data(tag: Tag, fields: impl IntoIterator<Item = Expr>) -> Expr {
    Rc::new(Form::Data(tag, fields.into_iter().collect()))
}

pub fn operation(name: &str, operands: impl IntoIterator<Item = Expr>) -> Expr {
    Rc::new(Form::Operation(name.into(), operands.into_iter().collect()))
}

pub fn list(items: Vec<Expr>) -> Expr {
    items
        .into_iter()
        .rfold(data(tag("List", 0, "#Nil"), []), |rest, item| data(tag("List", 1, "(::)"), [item, rest]))
}

pub fn proof() -> Tag {
    tag("~", 0, "co")
}

pub struct Reader<'r> {
    pub module: usize,
    pub program: &'r Program,
    /// The term to read as a hole.
    pub to_fill: Option<TermId>,
}

impl Reader<'_> {
    fn name(&self, global: Global) -> &str {
        self.program.store.text(self.program.store.globals[global].name)
    }

    fn labels(&self, labels: Labels) -> Vec<String> {
        self.program
            .store
            .label_names(labels)
            .iter()
            .map(|&name| self.program.store.text(name).into())
            .collect()
    }

    /// With how many fields it has.
    fn constructor(&self, global: Global) -> (Tag, usize) {
        let store = &self.program.store;
        match store.globals[global].definition {
            Definition::Constructor { data } => {
                let mut scratch = store.clone();
                let mut types = Plain::new(&mut scratch);
                let shape = types.shape(global);
                let rank =
                    store.globals[data].definition.members().iter().position(|&it| it == global).unwrap_or(0);
                let (hidden, is_open_ended) = (shape.context.len(), types.is_wild(shape.result));
                let tag = Tag { hidden, is_open_ended, ..tag(self.name(data), rank, self.name(global)) };
                (tag, hidden + shape.fields.len())
            }
            Definition::SingletonConstructor { plain } => {
                let (plain, size) = self.constructor(plain);
                (
                    Tag { family: format!("%{}", plain.family), name: format!("%{}", plain.name), ..plain },
                    size,
                )
            }
            _ => unreachable!("it is a constructor"),
        }
    }

    /// What a declaration of this module stands for. A primitive takes as many arguments as its type says.
    pub fn global(&self, global: Global, is_primitive: bool) -> Expr {
        let store = &self.program.store;
        let taking = |count: usize, body: &dyn Fn(Vec<Expr>) -> Expr| {
            let body = body((0..count).map(|position| Rc::new(Form::Parameter(position))).collect());
            (0..count).rfold(body, |body, position| Rc::new(Form::Function(Pat::Parameter(position), body)))
        };
        match store.globals[global].definition {
            Definition::Term(term) | Definition::Instance(Some(term)) => self.term(term),
            Definition::Constructor { .. } | Definition::SingletonConstructor { .. } => {
                let (tag, size) = self.constructor(global);
                taking(size, &|fields| data(tag.clone(), fields))
            }
            Definition::Method { .. } => {
                taking(1, &|dictionary| operation(&format!(".{}", self.name(global)), dictionary))
            }
            _ if is_primitive => {
                let arity = Plain::new(&mut store.clone()).shape(global).fields.len();
                taking(arity, &|operands| operation(self.name(global), operands))
            }
            _ => operation(&format!("?val {}", self.name(global)), []),
        }
    }

    fn constant(&self, literal: Literal) -> Constant {
        let text = |name| self.program.store.text(name);
        match literal {
            Literal::Int(digits) => Constant::Int(text(digits).parse().unwrap()),
            Literal::Float(digits) => Constant::Float(text(digits).parse().unwrap()),
            Literal::Text(name) => Constant::Text(text(name).into()),
            Literal::Symbol(name) => Constant::Symbol(text(name).into()),
            _ => unreachable!("it is Haskell's"),
        }
    }

    fn index(&self, index: Ty) -> Constant {
        let Node::Int(index) = self.program.store.node(index) else { unreachable!("it is a literal") };
        Constant::Int(index.into())
    }

    pub fn term(&self, term: TermId) -> Expr {
        let expr = self.form(term);
        if self.to_fill == Some(term) { Rc::new(Form::ToFill(expr)) } else { expr }
    }

    fn form(&self, term: TermId) -> Expr {
        let (store, terms) = (&self.program.store, &self.program.terms);
        let all = |items: Slice<TermId>| {
            items.of(&terms.term_lists).iter().map(|&item| self.term(item)).collect::<Vec<_>>()
        };
        let branch = |condition, yes, no| {
            let arms = vec![(Pat::Data(truth(true), vec![]), yes), (Pat::Data(truth(false), vec![]), no)];
            Form::Match(self.term(condition), arms)
        };
        Rc::new(match terms.terms[term] {
            Term::Literal(literal) => Form::Constant(self.constant(literal)),
            Term::Local(local) => Form::Var(local),
            Term::Global(global) => Form::Global(self.module, global),
            Term::SingletonInt(index) => {
                return data(tag("%Int", 0, "%"), [Rc::new(Form::Constant(self.index(index)))]);
            }
            Term::Value(singleton) => return operation("#value", [self.term(singleton)]),
            Term::Binary(Operator::And, left, right) => {
                branch(left, self.term(right), data(truth(false), []))
            }
            Term::Binary(Operator::Or, left, right) => branch(left, data(truth(true), []), self.term(right)),
            Term::Binary(operator, left, right) => {
                let sign = ["+", "-", "*", "/", "==", "<", "<=", ">", ">=", "", "", "++"][operator as usize];
                return operation(sign, [self.term(left), self.term(right)]);
            }
            Term::If(condition, yes, no) => branch(condition, self.term(yes), self.term(no)),
            Term::Fun(pattern, _, body) => Form::Function(self.pattern(pattern), self.term(body)),
            Term::EvidenceFun(local, body) => Form::Function(Pat::Var(local), self.term(body)),
            Term::Apply(function, argument) => {
                return operation("", [self.term(function), self.term(argument)]);
            }
            Term::EvidenceApply(function, evidence) => {
                let is_variable = matches!(terms.terms[evidence], Term::Local(_));
                let evidence = if is_variable {
                    Rc::new(Form::Delayed(self.term(evidence)))
                } else {
                    self.term(evidence)
                };
                return operation("#", [self.term(function), evidence]);
            }
            Term::TypeFun(_, inside) | Term::TypeApply(inside, _) | Term::TypeLet(_, inside) => {
                return self.term(inside);
            }
            Term::Ascribe(inside, _) | Term::Cast(inside, _) => return self.term(inside),
            Term::Let(pattern, bound, body) => {
                Form::Match(self.term(bound), vec![(self.pattern(pattern), self.term(body))])
            }
            Term::LetRec(bindings, body) => {
                let bindings =
                    bindings.of(&terms.bindings).iter().map(|&(local, bound)| (local, self.term(bound)));
                Form::Recursion(bindings.collect(), self.term(body))
            }
            Term::Case(subject, arms, _) => {
                let arms =
                    arms.of(&terms.arms).iter().map(|arm| (self.pattern(arm.pattern), self.term(arm.body)));
                Form::Match(self.term(subject), arms.collect())
            }
            Term::Vector(items) => Form::Data(tag("#()", 0, "#"), all(items)),
            Term::Tuple(items) => Form::Data(tag("()", 0, ""), all(items)),
            Term::Record(labels, items) => {
                let mut fields: Vec<_> = self.labels(labels).into_iter().zip(all(items)).collect();
                fields.sort_by(|left, right| left.0.cmp(&right.0));
                let (labels, fields) = fields.into_iter().unzip();
                Form::Data(Tag { labels, ..tag("{}", 0, "") }, fields)
            }
            Term::Project(record, label) => {
                return operation(&format!(".{}", store.text(label)), [self.term(record)]);
            }
            Term::Variant(label, payload, _) => {
                Form::Data(tag("<>", 0, &format!("`{}", store.text(label))), vec![self.term(payload)])
            }
            Term::Collection(Collection::List, items, _) => return list(all(items)),
            Term::Collection(Collection::Set, items, _) => return operation("#set", all(items)),
            Term::Collection(Collection::Map, items, _) => return operation("#map", all(items)),
            Term::Pack(_, inside, _) => Form::Data(tag("pack", 0, "pack"), vec![self.term(inside)]),
            Term::Coerce(inside, coercion) => return self.proved(coercion, self.term(inside)),
            Term::Coercion(coercion) => return self.proved(coercion, data(proof(), [])),
            Term::Dictionary(_, superclasses, methods) => {
                let Term::Record(labels, bodies) = terms.terms[methods] else { return self.term(methods) };
                let superclasses = (0..).map(|position: u32| position.to_string()).zip(all(superclasses));
                Form::Dictionary(
                    superclasses.chain(self.labels(labels).into_iter().zip(all(bodies))).collect(),
                )
            }
            Term::Superclass(position, dictionary) => {
                return operation(&format!(".{position}"), [self.term(dictionary)]);
            }
            Term::Hole(hole, _, inside) => {
                return operation(
                    store.text(store.holes[hole].name.unwrap()),
                    inside.map(|inside| self.term(inside)),
                );
            }
            _ => unreachable!("it is Haskell's"),
        })
    }

    /// `body`, once each proof that the coercion rests on is there.
    fn proved(&self, coercion: CoercionId, body: Expr) -> Expr {
        let terms = &self.program.terms;
        let after = |evidence, body| Rc::new(Form::Match(evidence, vec![(Pat::Data(proof(), vec![]), body)]));
        match terms.coercions[coercion] {
            Coercion::Refl(_) | Coercion::Hole(..) => body,
            Coercion::Local(local) => after(Rc::new(Form::Var(local)), body),
            Coercion::Evidence(term) => after(self.term(term), body),
            Coercion::Axiom(_, _, parts) | Coercion::Arithmetic(parts, ..) => {
                parts.of(&terms.coercion_lists).iter().fold(body, |body, &part| self.proved(part, body))
            }
            Coercion::Trans(left, right) | Coercion::Apply(left, right) => {
                self.proved(left, self.proved(right, body))
            }
            Coercion::Sym(inside)
            | Coercion::Bind(_, _, inside)
            | Coercion::Instantiate(inside, _)
            | Coercion::InstantiateKind(inside, _)
            | Coercion::Nth(_, inside)
            | Coercion::Cast(inside, ..) => self.proved(inside, body),
        }
    }

    fn pattern(&self, pattern: PatternId) -> Pat {
        let terms = &self.program.terms;
        let all = |items: Slice<PatternId>| {
            items.of(&terms.pattern_lists).iter().map(|&item| self.pattern(item)).collect::<Vec<_>>()
        };
        match terms.patterns[pattern] {
            Pattern::Wildcard => Pat::Any,
            Pattern::Bind(local) => Pat::Var(local),
            Pattern::Literal(literal) => Pat::Constant(self.constant(literal)),
            Pattern::Constructor { constructor, evidence, fields, .. } => {
                let ((tag, _), evidence) = (self.constructor(constructor), evidence.of(&terms.local_lists));
                let (indices, context) = evidence.split_at(evidence.len() - tag.hidden);
                let fields = context.iter().map(|&local| Pat::Var(local)).chain(all(fields)).collect();
                Pat::Proving(indices.to_vec(), Box::new(Pat::Data(tag, fields)))
            }
            Pattern::SingletonInt(index, local) => Pat::Proving(
                vec![local],
                Box::new(Pat::Data(tag("%Int", 0, "%"), vec![Pat::Constant(self.index(index))])),
            ),
            Pattern::OtherInt(index, local, inside) => {
                let excluded = Pat::Data(tag("%Int", 0, "%"), vec![Pat::Constant(self.index(index))]);
                Pat::Proving(vec![local], Box::new(Pat::Unless(Box::new([excluded, self.pattern(inside)]))))
            }
            Pattern::Vector(items) => Pat::Data(tag("#()", 0, "#"), all(items)),
            Pattern::Tuple(items) => Pat::Data(tag("()", 0, ""), all(items)),
            Pattern::Record(labels, items) => {
                Pat::Fields(self.labels(labels).into_iter().zip(all(items)).collect())
            }
            Pattern::Variant(label, payload) => Pat::Data(
                tag("<>", 0, &format!("`{}", self.program.store.text(label))),
                vec![self.pattern(payload)],
            ),
            Pattern::Pack(_, inside) => Pat::Data(tag("pack", 0, "pack"), vec![self.pattern(inside)]),
            Pattern::Ascribe(inside, _) | Pattern::Cast(inside, _) | Pattern::Coerce(inside, _) => {
                self.pattern(inside)
            }
            Pattern::Hole(..) => Pat::Hole,
            _ => unreachable!("it is Haskell's"),
        }
    }
}
