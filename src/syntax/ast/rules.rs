//! The rules in which one module's terms are typed otherwise than another's. Each default is that of `.lac`.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TermRules {
    /// The module's terms have not been read, so nothing is asked of its derived instances either.
    pub are_skipped: bool,
    pub local_generalization: LocalGeneralization,
    /// A binding with neither parameters nor a signature is not generalized over a constraint.
    pub monomorphism_restriction: bool,
    /// An inferred type may have equalities, and variables that only its context mentions.
    pub infers_relations: bool,
    pub defaulting: Defaulting,
    /// A variable that only `IsString` speaks of has a default too.
    pub defaults_strings: bool,
    /// The variables of a signature or an instance's head are not in scope in its body.
    pub hides_signature_variables: bool,
    /// `@` passes over the quantifiers that no text binds or mentions.
    pub skips_inferred_binders: bool,
    /// Quantifiers to the right of arrows are opened and instantiated too, by η-expansion.
    pub deep_subsumption: bool,
    /// A term is instantiated wherever no polymorphic type is asked of it, where the default is that a variable keeps its type.
    pub instantiates_eagerly: bool,
    /// The parameters of one function bind distinct names, where the default is that a later hides an earlier.
    pub distinct_parameters: bool,
    /// An unbound name that starts with `_` is a hole, whose type is inferred like any other.
    pub holes_are_names: bool,
    /// What the unknown type may hide is met silently, where the default is a hole for its evidence.
    pub trusts_the_unknown: bool,
    /// A name that the module declares and an import supplies is ambiguous, where the default is that it hides.
    pub own_names_clash: bool,
    /// An alias or a family has all its arguments wherever it stands, so no variable stands for a type function.
    pub saturated_synonyms: bool,
    /// Two data types may have fields with one label.
    pub duplicate_labels: bool,
    /// A field's label is not a function too.
    pub no_selectors: bool,
    /// A newtype may derive any class that its field has.
    pub derives_by_newtype: bool,
    /// Any class may be derived, from its defaults.
    pub derives_any_class: bool,
    /// `main` is an action.
    pub has_main: bool,
    /// A declaration is held to the Report's rules of form, beside having a kind.
    pub checks_form: bool,
    pub withheld: Liberties,
    pub quiet: Quiet,
}

/// Which local bindings without a signature are generalized.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LocalGeneralization {
    #[default]
    Never,
    /// Those that mention no local variable but others of their kind.
    Closed,
    Always,
}

/// What becomes of a variable that only classes speak of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Defaulting {
    /// It is ambiguous.
    #[default]
    Never,
    /// A number takes a default type (Report §4.3.4).
    Numbers,
    /// So does whatever is shown, compared or traversed.
    Extended,
}

/// The warnings that are off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Quiet {
    /// Of a `case` or a function.
    pub missing_arms: bool,
    /// Of the one pattern of a lambda or a binding.
    pub refutable_bindings: bool,
    pub unreachable_arms: bool,
}

/// A form that the calculus can check, and that a module must ask for all the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Liberty {
    AllowAmbiguousTypes,
    ConstraintKinds,
    DataKinds,
    DeriveAnyClass,
    DeriveDataTypeable,
    DeriveFoldable,
    DeriveFunctor,
    DeriveGeneric,
    DeriveLift,
    DeriveTraversable,
    ExistentialQuantification,
    FlexibleContexts,
    FlexibleInstances,
    ImpredicativeTypes,
    QuantifiedConstraints,
    RankNTypes,
    UndecidableInstances,
    UndecidableSuperClasses,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Liberties(u32);

impl Liberties {
    pub fn contains(self, liberty: Liberty) -> bool {
        self.0 & 1 << liberty as u32 != 0
    }
}

impl FromIterator<Liberty> for Liberties {
    fn from_iter<I: IntoIterator<Item = Liberty>>(liberties: I) -> Liberties {
        Liberties(liberties.into_iter().fold(0, |bits, liberty| bits | 1 << liberty as u32))
    }
}
