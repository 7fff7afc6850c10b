//! What can go wrong, as data, and the one place where it is put into words.

mod fixings;
mod habits;
mod mends;
mod mismatch;
mod repeats;
mod searches;
mod shown;
mod spelling;
mod values;
mod wording;

pub(super) use habits::Habit;
pub(super) use values::ValueProblem;

use crate::core::{Context, FUEL, Global, Kind, Namespace, Node, Operator, Reduce, Refusal, Ty, Var};
use crate::diagnostic::{Code, Diagnostic};
use crate::elab::imported::Resolution;
use crate::elab::{Elaborator, Unknown};
use crate::solve::{Clash, Row, Unmet};
use crate::source::{Name, Span};

/// Shows that a problem has been dealt with.
#[derive(Clone, Copy)]
pub(super) struct Reported;

/// Where an expectation came from.
#[derive(Clone, Copy)]
pub(super) struct Reason {
    pub why: Why,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Why {
    Annotation,
    Argument,
    FirstBranch,
    FirstItem,
    Scrutinee,
    Coercion,
    Operand(Operator),
    /// The form itself asks for it, as `if` asks for `Bool`.
    Form,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum What {
    Term,
    Pattern,
    /// The two sides of a wanted equality.
    Equality,
}

pub(super) enum Problem {
    Value(ValueProblem),
    Habit(Habit),
    /// The noun says what was looked for.
    Unbound {
        noun: &'static str,
        namespace: Namespace,
        qualifier: Option<Name>,
        name: Name,
    },
    AmbiguousName {
        name: Name,
        modules: Vec<String>,
    },
    BuiltInName(Name),
    Duplicate {
        noun: &'static str,
        name: Name,
        first: Span,
    },
    HoleReused {
        name: Name,
        first: Span,
    },

    KindMismatch {
        ty: Ty,
        found: Kind,
        expected: Kind,
        clash: Clash,
    },
    NotTheSingleton {
        ty: Ty,
        expected: Kind,
    },
    NotApplicable {
        ty: Ty,
        kind: Kind,
        given: usize,
    },
    TakesNoKind {
        ty: Ty,
        kind: Kind,
    },
    NotAKind,
    ForgottenForall {
        names: Vec<Name>,
        has_parameters: bool,
    },
    /// `1 + n`
    SumOfNumbers,
    /// `Int * Text`
    Product,
    KindAsType(Name),
    TypeVarAsKind(Name),
    MisplacedSingleton,
    MisplacedVector,
    BadResultKind {
        found: Kind,
        expected: Kind,
    },
    AgainstSignature {
        found: Kind,
        expected: Kind,
    },
    OperatorsDoNotAssociate {
        earlier: Span,
    },
    CyclicAlias(Name),
    /// Of a constructor, or else of a data type.
    NotPromotable(Option<Global>, Refusal),
    PromotedTooEarly(Global),

    Mismatch {
        what: What,
        found: Ty,
        expected: Ty,
        clash: Clash,
    },
    NotAFunction {
        ty: Ty,
        given: usize,
    },
    NotPolymorphic(Ty),
    NotConstrained(Ty),
    NotAnExistential(Ty),
    NotASingleton(Ty),
    NeedsAnnotation(&'static str),
    VectorAsValue(Ty),
    DictionaryAsValue(Ty),
    CoercionAsTerm(Name),
    NoSuchLabel {
        row: Row,
        label: Name,
        subject: Ty,
        clash: Clash,
    },
    NoSuchMethod {
        label: Name,
        constraint: Ty,
    },
    /// Something takes one number of things of a noun, and has another.
    Count {
        name: Name,
        noun: &'static str,
        takes: usize,
        has: usize,
    },
    OutOfFuel(Ty),
    Unmet {
        constraint: Ty,
        unmet: Unmet,
    },
    MissingCase(Vec<String>),
    UnreachableCase,

    NotACoercion(Ty),
    CoercionsDoNotMeet(Ty, Ty),
    /// The phrase says what the coercion between the two types cannot be used for.
    BadCoercion(&'static str, Ty, Ty),
    EarlierEquation {
        application: Ty,
        earlier: Global,
    },
    /// `#other` with this number, which no earlier arm takes.
    NotExcluded(i64),
    /// The constraint that the equality is taken from.
    CircularSuperclass(Ty),
    FalseAxiom {
        left: Ty,
        right: Ty,
        against: Option<Global>,
    },

    NotItsDataType {
        result: Ty,
        data: Global,
    },
    KindIndexedConstructor(Ty),
    NotAClass(Ty),
    NotAnEquality(Ty),
    NotItsFamily(Ty),
    BadFamilyPattern(Ty),
    UndeterminedVariable(Var),
    Overlap {
        head: Ty,
        other: Global,
    },
}

#[derive(Default)]
pub(super) struct Reports {
    pub diagnostics: Vec<Diagnostic>,
    pub unknowns: Vec<Unknown>,
    pub kind_holes: Vec<Span>,
    /// See [`super::Elaborated::crash`].
    pub crash: Option<String>,
    /// See [`crate::syntax::ast::Module::cut_offs`].
    pub cut_offs: Vec<u32>,
    /// The last mismatch: what was found and what was expected.
    last_mismatch: Option<(Span, Ty, Ty)>,
    /// Where that was. It is kept for longer.
    last_misfit: Option<Span>,
    latest: repeats::Latest,
    fixings: fixings::Fixings,
    /// The variable that a message shows for each unbound name.
    stand_ins: rustc_hash::FxHashMap<Name, Var>,
    /// The last `fun` that was elaborated.
    pub last_function: Option<Span>,
    /// How many names have been tried as spellings.
    pub spellings_tried: usize,
}

/// The arguments of one application that did not fit, to see whether two are swapped.
#[derive(Default)]
pub(super) struct Misfits(Vec<(usize, Ty, Ty)>);

impl Elaborator<'_> {
    #[cold]
    pub(super) fn report(&mut self, span: Span, problem: Problem) -> Reported {
        if !self.place.parked && !self.is_repeat(span, &problem) {
            self.note_miscount(span, &problem);
            if let Problem::Mismatch { found, expected, .. } | Problem::KindMismatch { found, expected, .. } =
                problem
            {
                if self.may_lack_arguments(span, found) {
                    return Reported;
                }
                self.reports.last_mismatch = Some((span, found, expected));
                self.reports.last_misfit = Some(span);
            }
            self.memo().refuel(FUEL);
            let reach = self.reach_of(&problem);
            let diagnostic = self.describe(span, problem);
            self.reports
                .diagnostics
                .push(Diagnostic { reach: reach.unwrap_or(diagnostic.reach), ..diagnostic });
        }
        Reported
    }

    /// Whether a function stands where the text is cut off. The syntax error says all there is to say.
    fn may_lack_arguments(&mut self, span: Span, found: Ty) -> bool {
        self.reports.cut_offs.binary_search(&span.end).is_ok()
            && self.reports.last_function != Some(span)
            && matches!(self.view(found), Node::Arrow(..))
    }

    /// Whether the last error is a vector of the wrong length inside `span`. Until that is mended, it is
    /// not known what was meant to come out.
    pub(super) fn has_miscounted_within(&self, span: Span) -> bool {
        let last = self.reports.diagnostics.last();
        last.is_some_and(|last| last.code == Code::ArityMismatch && span.encloses(last.span))
    }

    /// Something cannot be seen. It is no error, but it might have used anything in scope.
    pub(super) fn note_unknown(&mut self, span: Span, reason: impl Into<String>) {
        self.touch_scope(true);
        self.reports.unknowns.push(Unknown { span, reason: reason.into() });
    }

    /// Reports `problem`, unless the module takes what lies past the calculus as unknown.
    pub(super) fn refuse(&mut self, span: Span, problem: Problem, reason: &str) -> bool {
        if self.options.unknown_past_calculus {
            self.note_unknown(span, reason);
        } else {
            self.report(span, problem);
        }
        !self.options.unknown_past_calculus
    }

    /// Reports a name that resolved to nothing, or to several things.
    #[cold]
    pub(super) fn report_unresolved(&mut self, span: Span, resolution: Resolution, unbound: Problem) {
        match (resolution, unbound) {
            (Resolution::Unknown(reason), _) => self.note_unknown(span, reason),
            (Resolution::Ambiguous(modules), Problem::Unbound { name, .. }) => {
                self.report(span, Problem::AmbiguousName { name, modules });
            }
            (_, unbound) => drop(self.report(span, unbound)),
        }
    }

    /// Call after checking each argument, with its span.
    #[inline]
    pub(super) fn watch_for_swaps(&mut self, misfits: &mut Misfits, argument: Span) {
        if let Some((_, found, expected)) =
            self.reports.last_mismatch.take().filter(|last| last.0 == argument)
        {
            self.compare_misfits(misfits, found, expected);
        }
    }

    #[cold]
    #[inline(never)]
    fn compare_misfits(&mut self, misfits: &mut Misfits, found: Ty, expected: Ty) {
        let latest = self.reports.diagnostics.len() - 1;
        let swapped = misfits.0.iter().rev().take(8).find(|&&(_, other_found, other_expected)| {
            self.probe(|this| {
                this.unify_plainly(found, other_expected).is_ok()
                    && this.unify_plainly(other_found, expected).is_ok()
            })
        });
        if let Some(&(earlier, ..)) = swapped {
            for position in [earlier, latest] {
                if let Some(diagnostic) = self.reports.diagnostics.get_mut(position) {
                    diagnostic.help = Some("two arguments look swapped".to_owned());
                }
            }
        }
        misfits.0.push((latest, found, expected));
    }
}
