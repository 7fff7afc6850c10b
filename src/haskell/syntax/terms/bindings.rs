//! Function and pattern bindings (Report §4.4.3), and how the equations of one name are gathered.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::matches::{Match, Parameters};
use crate::diagnostic::{Code, Diagnostic};
use crate::haskell::syntax::Extension;
use crate::haskell::syntax::declarations::Place;
use crate::haskell::syntax::layout::Block;
use crate::haskell::syntax::parser::{Parser, Part};
use crate::haskell::syntax::token::{Sign, Tag, Tags};
use crate::source::{Name, Span};
use crate::syntax::ast::{
    Declaration, DeclarationForm, Equations, Field, FunParameter, Ident, Pattern, PatternForm, Type,
};

type Declarations<'a> = SmallVec<[Declaration<'a>; 4]>;
type Signatures<'a> = FxHashMap<Name, &'a Field<'a>>;

/// The declarations of one block.
#[derive(Default)]
pub(in crate::haskell::syntax) struct Group<'a> {
    declarations: Declarations<'a>,
    /// The signatures that are joined to what they describe: those of methods and of pattern synonyms.
    pub signatures: Vec<&'a Field<'a>>,
    /// The equations of the last function, which more may follow, and its name in each.
    matches: SmallVec<[Match<'a>; 4]>,
    names: SmallVec<[Ident; 4]>,
}

impl Group<'_> {
    pub fn is_empty(&self) -> bool {
        self.declarations.is_empty() && self.matches.is_empty()
    }
}

/// What stands left of `=`.
enum Left<'a> {
    Function(Ident),
    Pattern(Pattern<'a>),
}

impl<'a> Parser<'a, '_> {
    pub fn declare(&mut self, group: &mut Group<'a>, span: Span, form: DeclarationForm<'a>) {
        self.close_function(group);
        group.declarations.push(Declaration { span, form });
    }

    pub fn close_group(&mut self, group: &mut Group<'a>) -> Declarations<'a> {
        self.close_function(group);
        std::mem::take(&mut group.declarations)
    }

    fn close_function(&mut self, group: &mut Group<'a>) {
        let (Some(first), Some(last)) = (group.matches.first(), group.matches.last()) else { return };
        let span = first.span.to(last.span);
        let equations = Equations {
            name: group.names[0],
            repeats: self.bump.alloc_slice_fill_iter(group.names[1..].iter().map(|name| name.span)),
            is_function: first.parameters.is_none_or(|parameters| !parameters.is_empty()),
            body: self.by_cases(span, &group.matches, "equation"),
        };
        group
            .declarations
            .push(Declaration { span, form: DeclarationForm::Equations(self.alloc(equations)) });
        group.matches.clear();
        group.names.clear();
    }

    pub fn take_signatures(&mut self, group: &mut Group<'a>) -> Signatures<'a> {
        let mut signatures = Signatures::default();
        for signature in group.signatures.drain(..) {
            let Ident { name, span } = signature.label;
            let first = signatures.entry(name).or_insert(signature).label.span;
            if first != span {
                let message = format!("`{}` has two signatures", self.names.text(name));
                self.object(Diagnostic::new(Code::Duplicate, span, message).related(first, "the first"));
            }
        }
        signatures
    }

    pub fn report_lone_signatures(&mut self, signatures: Signatures<'a>) {
        let mut labels: Vec<Ident> = signatures.into_values().map(|signature| signature.label).collect();
        labels.sort_by_key(|label| label.span);
        for Ident { name, span } in labels {
            let message = format!("`{}` has a signature but no binding", self.names.text(name));
            self.object(Diagnostic::new(Code::BadDeclaration, span, message));
        }
    }

    pub(super) fn local_bindings(&mut self, block: Block) -> &'a [Declaration<'a>] {
        let mut group = Group::default();
        self.block(block, |parser| parser.declaration(Place::Local, &mut group));
        self.close_function(&mut group);
        self.slice(&group.declarations)
    }

    pub fn binding(&mut self, group: &mut Group<'a>) {
        let (start, faults, mut parameters) = (self.at, self.faults, Parameters::new());
        if self.has(Extension::LinearTypes) && self.prefix() == "%" {
            self.at += 1;
            self.atom();
        }
        let left = if self.at_implicit_parameter() {
            self.at += 2;
            Left::Pattern(self.opaque_pattern(self.since(start), "an implicit parameter", &[]))
        } else if self.at_pattern() || self.sign() == Sign::Minus {
            self.in_part(Part::Term, |parser| parser.left_side(&mut parameters))
        } else {
            return self.finish();
        };
        let name = match left {
            Left::Function(name) => name,
            Left::Pattern(pattern) => match self.ascribed_pattern(start, pattern) {
                Pattern { span, form: PatternForm::Bind(name) } => Ident { name, span },
                pattern => return self.destructuring(start, faults, pattern, group),
            },
        };
        let equation = self.finish_match(start, &parameters, Tag::Equals, faults);
        // A name with no arguments has one equation, so another is a second definition.
        let is_constant = |it: &Match<'_>| it.parameters.is_some_and(<[_]>::is_empty);
        let goes_on = group.names.first().is_some_and(|first| first.name == name.name)
            && (equation.parameters.is_none() || !is_constant(&group.matches[0]));
        if !goes_on {
            self.close_function(group);
        }
        group.matches.push(equation);
        group.names.push(name);
    }

    /// `name :: ty = e`, from its `=`.
    pub fn typed_binding(&mut self, start: usize, name: Ident, ty: Type<'a>, group: &mut Group<'a>) {
        let variable = self.alloc(Pattern { span: name.span, form: PatternForm::Bind(name.name) });
        let pattern =
            Pattern { span: self.since(start), form: PatternForm::Ascribe(variable, self.alloc(ty)) };
        self.destructuring(start, self.faults, pattern, group);
    }

    fn destructuring(&mut self, start: usize, faults: u32, pattern: Pattern<'a>, group: &mut Group<'a>) {
        // With no `=`, nothing shows that it was meant for a binding.
        let is_meant = matches!(self.bound(), Tag::Equals | Tag::Bar);
        let (Ok(value) | Err(value)) = self.right_side(Tag::Equals, faults);
        if is_meant {
            self.declare(
                group,
                self.since(start),
                DeclarationForm::Destructure(self.alloc((pattern, value))),
            );
        }
    }

    /// `f x y`, `x + y`, `(f . g) x` or a pattern.
    fn left_side(&mut self, parameters: &mut Parameters<'a>) -> Left<'a> {
        let start = self.at;
        if let Some(token) = self.variable_token() {
            if matches!(self.tag(), Tag::Equals | Tag::Bar) || self.at_parameter() {
                self.parameters(parameters);
                return Left::Function(self.bound_name(token));
            }
            self.at = start;
        } else if self.at_parenthesized_function() {
            let left =
                self.bracketed(Tags::NONE, |parser| parser.nested(|parser| parser.left_side(parameters)));
            if let Left::Function(_) = left {
                self.parameters(parameters);
            }
            return left;
        }
        let left = self.pattern_chain();
        let is_quoted = self.tag() == Tag::Backtick && matches!(self.ahead(1), Tag::Variable | Tag::Forall);
        if !is_quoted && self.tag() != Tag::Operator {
            return Left::Pattern(left);
        }
        if is_quoted {
            self.at += 1;
        }
        let operator = self.take();
        if is_quoted {
            self.expect(Tag::Backtick, "a backtick");
        }
        parameters.extend([left, self.pattern_chain()].map(FunParameter::Term));
        Left::Function(self.bound_name(operator))
    }

    /// Whether a parameter follows the parentheses that are next, and they hold no constructor such as `(,)`.
    fn at_parenthesized_function(&mut self) -> bool {
        let start = self.at;
        if self.tag() != Tag::OpenParen
            || self.ahead(1) == Tag::Comma
            || self.ahead(2) == Tag::CloseParen && self.ahead(1) != Tag::Variable
        {
            return false;
        }
        self.skip_tree();
        let found = self.at > start + 1 && self.at_parameter();
        self.at = start;
        found
    }
}
