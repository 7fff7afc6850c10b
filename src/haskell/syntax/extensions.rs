//! Language editions, the extensions that change how a module is read or typed, and the warnings it asks for.

use crate::core::print::Style;
use crate::syntax::ast::{Defaulting, Liberties, Liberty, LocalGeneralization, Options, Quiet, TermRules};

macro_rules! extensions {
    ($($variant:ident $(= $text:literal)? $(| $alias:literal)* $(=> $($implied:ident)+)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Extension { $($variant,)* }

        impl Extension {
            fn named(name: &str) -> Option<Extension> {
                $(if name == Extension::$variant.name() $(|| name == $alias)* {
                    return Some(Extension::$variant);
                })*
                None
            }

            pub fn name(self) -> &'static str {
                match self { $(Extension::$variant => [$($text,)? stringify!($variant)][0],)* }
            }

            fn implied(self) -> &'static [Extension] {
                match self { $(Extension::$variant => &[$($(Extension::$implied),+)?],)* }
            }
        }
    };
}

// Each has its other spellings after `|`, and what it switches on after `=>`.
extensions! {
    AllowAmbiguousTypes,
    ApplicativeDo,
    Arrows,
    BangPatterns,
    BinaryLiterals,
    BlockArguments,
    ConstraintKinds,
    Cpp = "CPP",
    Cusks = "CUSKs",
    DataKinds,
    DatatypeContexts,
    DeepSubsumption,
    DefaultSignatures,
    DeriveAnyClass,
    DeriveDataTypeable,
    DeriveFoldable,
    DeriveFunctor,
    DeriveGeneric,
    DeriveLift,
    DeriveTraversable => DeriveFoldable DeriveFunctor,
    DerivingStrategies,
    DerivingVia => DerivingStrategies,
    DisambiguateRecordFields,
    DuplicateRecordFields => DisambiguateRecordFields,
    EmptyCase,
    ExistentialQuantification => ExplicitForAll,
    ExplicitForAll,
    ExtendedDefaultRules,
    ExtendedLiterals,
    FieldSelectors,
    FlexibleContexts,
    FlexibleInstances,
    ForeignFunctionInterface,
    FunctionalDependencies => MultiParamTypeClasses,
    GadtSyntax = "GADTSyntax",
    Gadts = "GADTs" => GadtSyntax MonoLocalBinds,
    GeneralizedNewtypeDeriving | "GeneralisedNewtypeDeriving",
    HexFloatLiterals,
    ImplicitParams,
    ImplicitPrelude,
    ImportQualifiedPost,
    ImpredicativeTypes => RankNTypes,
    IncoherentInstances,
    InstanceSigs,
    KindSignatures,
    LambdaCase,
    LexicalNegation,
    LiberalTypeSynonyms => ExplicitForAll,
    LinearTypes,
    MagicHash,
    MonadComprehensions => ParallelListComp,
    MonoLocalBinds,
    MonomorphismRestriction,
    MultiParamTypeClasses | "NullaryTypeClasses",
    MultiWayIf,
    MultilineStrings,
    NPlusKPatterns,
    NamedFieldPuns | "RecordPuns",
    NamedWildCards,
    NegativeLiterals,
    NondecreasingIndentation,
    NumDecimals,
    NumericUnderscores,
    OrPatterns,
    OverlappingInstances,
    OverloadedLabels,
    OverloadedLists,
    OverloadedRecordDot,
    OverloadedRecordUpdate,
    OverloadedStrings,
    PackageImports,
    ParallelListComp,
    PartialTypeSignatures,
    PatternSynonyms,
    PolyKinds => KindSignatures,
    QualifiedDo,
    QuantifiedConstraints => ExplicitForAll,
    QuasiQuotes,
    RankNTypes | "Rank2Types" | "PolymorphicComponents" => ExplicitForAll,
    RebindableSyntax,
    RecordWildCards => DisambiguateRecordFields,
    RecursiveDo | "DoRec",
    RequiredTypeArguments,
    RoleAnnotations,
    ScopedTypeVariables | "PatternSignatures" => ExplicitForAll,
    StandaloneDeriving,
    StandaloneKindSignatures,
    StarIsType,
    StaticPointers,
    StrictData | "Strict",
    TemplateHaskell | "TemplateHaskellQuotes",
    TransformListComp,
    TupleSections,
    TypeApplications,
    TypeFamilies => KindSignatures MonoLocalBinds,
    TypeFamilyDependencies => TypeFamilies,
    TypeInType => DataKinds PolyKinds,
    TypeOperators,
    UnboxedTuples | "UnboxedSums",
    UndecidableInstances,
    UndecidableSuperClasses,
    UnliftedDatatypes => DataKinds StandaloneKindSignatures,
    UnliftedNewtypes,
    ViewPatterns,
}

/// What `-fglasgow-exts` switches on.
const GLASGOW: [[Extension; 3]; 7] = {
    use Extension::*;
    [
        [DeriveDataTypeable, DeriveGeneric, DeriveTraversable],
        [ExistentialQuantification, FlexibleContexts, FlexibleInstances],
        [ForeignFunctionInterface, FunctionalDependencies, GeneralizedNewtypeDeriving],
        [ImplicitParams, KindSignatures, LiberalTypeSynonyms],
        [MagicHash, ParallelListComp, RankNTypes],
        [RecursiveDo, ScopedTypeVariables, StandaloneDeriving],
        [TypeOperators, UnboxedTuples, ExplicitForAll],
    ]
};

const fn bits(mut extensions: &[Extension]) -> u128 {
    let mut bits = 0;
    while let [first, rest @ ..] = extensions {
        (bits, extensions) = (bits | 1 << *first as u32, rest);
    }
    bits
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Edition {
    Haskell98,
    Haskell2010,
    Ghc2021,
    Ghc2024,
}

impl Edition {
    fn extensions(self) -> u128 {
        use Extension::*;
        const ALWAYS: u128 = bits(&[FieldSelectors, ImplicitPrelude, MonomorphismRestriction, StarIsType]);
        const REPORTS: u128 = ALWAYS | bits(&[Cusks, DatatypeContexts, DeepSubsumption]);
        const GHC2021: u128 = ALWAYS
            | bits(&[BangPatterns, BinaryLiterals, EmptyCase, ForeignFunctionInterface, GadtSyntax])
            | bits(&[GeneralizedNewtypeDeriving, HexFloatLiterals, NamedWildCards, NumericUnderscores])
            | bits(&[PolyKinds, ScopedTypeVariables, StandaloneKindSignatures, TupleSections])
            | bits(&[ConstraintKinds, DeriveDataTypeable, DeriveFoldable, DeriveFunctor, DeriveGeneric])
            | bits(&[DeriveLift, DeriveTraversable, ExistentialQuantification, ExplicitForAll])
            | bits(&[FlexibleContexts, FlexibleInstances, ImportQualifiedPost, InstanceSigs, KindSignatures])
            | bits(&[MultiParamTypeClasses, NamedFieldPuns, RankNTypes, StandaloneDeriving])
            | bits(&[TypeApplications, TypeOperators]);
        const GHC2024: u128 = GHC2021
            | bits(&[DataKinds, DerivingStrategies, DisambiguateRecordFields, Gadts, LambdaCase])
            | bits(&[MonoLocalBinds, RoleAnnotations]);
        match self {
            Edition::Haskell98 => const { REPORTS | bits(&[NPlusKPatterns, NondecreasingIndentation]) },
            Edition::Haskell2010 => const { REPORTS | bits(&[ForeignFunctionInterface]) },
            Edition::Ghc2021 => GHC2021,
            Edition::Ghc2024 => GHC2024,
        }
    }
}

/// Those of GHC's warnings that we give too. None is given unless a flag asks for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Warning {
    IncompletePatterns = 1,
    IncompleteUniPatterns = 2,
    OverlappingPatterns = 4,
    MissingMethods = 8,
}

/// The warnings that `-Wname` stands for.
fn warnings_named(name: &str) -> u8 {
    const DEFAULT: u8 = Warning::OverlappingPatterns as u8 | Warning::MissingMethods as u8;
    const EXTRA: u8 = DEFAULT | Warning::IncompletePatterns as u8;
    match name {
        "incomplete-patterns" => Warning::IncompletePatterns as u8,
        "incomplete-uni-patterns" => Warning::IncompleteUniPatterns as u8,
        "overlapping-patterns" => Warning::OverlappingPatterns as u8,
        "missing-methods" => Warning::MissingMethods as u8,
        "default" => DEFAULT,
        "" | "extra" => EXTRA,
        "all" | "everything" => EXTRA | Warning::IncompleteUniPatterns as u8,
        _ => 0,
    }
}

/// An edition and what was switched on or off. As in GHC, a switch wins over any edition, even a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Extensions {
    edition: Option<Edition>,
    switched: u128,
    on: u128,
    warnings: u8,
    /// A plugin may solve what GHC cannot, or its type errors are put off.
    pub has_plugin: bool,
}

impl Default for Extensions {
    fn default() -> Extensions {
        Extensions {
            edition: None,
            switched: 0,
            on: Edition::Ghc2021.extensions(),
            warnings: 0,
            has_plugin: false,
        }
    }
}

impl Extensions {
    /// Takes an edition, an extension or its `No` form. One that changes nothing for us is ignored.
    pub fn set(&mut self, name: &str) {
        let edition = match name {
            "Haskell98" => Edition::Haskell98,
            "Haskell2010" => Edition::Haskell2010,
            "GHC2021" => Edition::Ghc2021,
            "GHC2024" => Edition::Ghc2024,
            _ => {
                if let Some(extension) = Extension::named(name) {
                    self.switch(extension, true);
                } else if let Some(extension) = name.strip_prefix("No").and_then(Extension::named) {
                    self.switch(extension, false);
                }
                return;
            }
        };
        self.edition = Some(edition);
        self.on = self.on & self.switched | edition.extensions() & !self.switched;
    }

    /// Takes one of GHC's command-line flags.
    pub fn set_flag(&mut self, flag: &str) {
        use Extension::*;
        let after = |prefixes: &[&str]| prefixes.iter().find_map(|prefix| flag.strip_prefix(prefix));
        match flag {
            "-cpp" => self.switch(Cpp, true),
            _ if flag.starts_with("-fplugin") || flag == "-fdefer-type-errors" => self.has_plugin = true,
            "-w" | "-Wnot" => self.warnings = 0,
            "-fglasgow-exts" => GLASGOW.into_iter().flatten().for_each(|it| self.switch(it, true)),
            "-fallow-undecidable-instances" => self.switch(UndecidableInstances, true),
            _ => {
                if let Some(name) = after(&["-X"]) {
                    self.set(name);
                } else if let Some(name) = after(&["-Wno-", "-fno-warn-"]) {
                    self.warnings &= !warnings_named(name);
                } else if let Some(name) = after(&["-Werror=", "-W", "-fwarn-"]) {
                    self.warnings |= warnings_named(name);
                }
            }
        }
    }

    fn switch(&mut self, extension: Extension, on: bool) {
        let bit = 1 << extension as u32;
        self.switched |= bit;
        self.on = if on { self.on | bit } else { self.on & !bit };
        if on {
            extension.implied().iter().for_each(|&implied| self.switch(implied, true));
            match extension {
                Extension::StandaloneKindSignatures => self.switch(Extension::Cusks, false),
                Extension::RebindableSyntax => self.switch(Extension::ImplicitPrelude, false),
                _ => {}
            }
        }
    }

    #[inline]
    pub fn has(&self, extension: Extension) -> bool {
        self.on & 1 << extension as u32 != 0
    }

    pub fn warns(&self, warning: Warning) -> bool {
        self.warnings & warning as u8 != 0
    }

    /// Whether it is off for every GHC. With no edition, those before 9.2 have some of Haskell 98.
    pub(super) fn surely_lacks(&self, extension: Extension) -> bool {
        let is_old = matches!(extension, Extension::NondecreasingIndentation | Extension::DatatypeContexts);
        !self.has(extension) && (self.edition.is_some() || !is_old)
    }

    fn has_cusks(&self) -> bool {
        let is_switched = |extension| self.switched & 1 << extension as u32 != 0;
        // GHC2021 has PolyKinds already, so a module that asks for it was likely written for Haskell 2010.
        self.has(Extension::Cusks)
            || self.edition.is_none() && is_switched(Extension::PolyKinds) && !is_switched(Extension::Cusks)
    }

    pub(super) fn options(&self) -> Options {
        let poly_kinds = self.has(Extension::PolyKinds);
        Options {
            poly_kinds,
            only_standalone_signatures: !(poly_kinds && self.has_cusks()),
            implicit_quantification: true,
            first_order: true,
            overlapping_instances: true,
            equality_is_constraint: true,
            no_built_in_names: true,
            style: Style { haskell: true },
            unknown_past_calculus: true,
            terms: TermRules {
                are_skipped: true,
                duplicate_labels: self.has(Extension::DuplicateRecordFields),
                no_selectors: !self.has(Extension::FieldSelectors),
                ..TermRules::default()
            },
        }
    }

    fn withheld(&self) -> Liberties {
        macro_rules! by_name {
            ($($name:ident)*) => { [$((Liberty::$name, self.has(Extension::$name))),*] };
        }
        let granted = by_name!(
            AllowAmbiguousTypes ConstraintKinds DataKinds DeriveAnyClass DeriveDataTypeable DeriveFoldable
            DeriveFunctor DeriveGeneric DeriveLift DeriveTraversable FlexibleContexts FlexibleInstances
            ImpredicativeTypes QuantifiedConstraints RankNTypes UndecidableInstances UndecidableSuperClasses
        );
        let may_hide = self.has(Extension::ExistentialQuantification) || self.has(Extension::Gadts);
        let granted = granted.into_iter().chain([(Liberty::ExistentialQuantification, may_hide)]);
        granted.filter(|(_, is_granted)| !is_granted).map(|(liberty, _)| liberty).collect()
    }

    pub(super) fn term_rules(&self, has_main: bool) -> TermRules {
        use Extension::*;
        TermRules {
            are_skipped: false,
            local_generalization: match self.has(MonoLocalBinds) {
                true => LocalGeneralization::Closed,
                false => LocalGeneralization::Always,
            },
            monomorphism_restriction: self.has(MonomorphismRestriction),
            infers_relations: true,
            defaulting: if self.has(ExtendedDefaultRules) {
                Defaulting::Extended
            } else {
                Defaulting::Numbers
            },
            defaults_strings: self.has(OverloadedStrings),
            hides_signature_variables: !self.has(ScopedTypeVariables),
            skips_inferred_binders: true,
            deep_subsumption: self.has(DeepSubsumption),
            instantiates_eagerly: true,
            distinct_parameters: true,
            holes_are_names: true,
            trusts_the_unknown: true,
            own_names_clash: true,
            saturated_synonyms: !self.has(LiberalTypeSynonyms),
            duplicate_labels: self.has(DuplicateRecordFields),
            no_selectors: !self.has(FieldSelectors),
            derives_by_newtype: self.has(GeneralizedNewtypeDeriving),
            derives_any_class: self.has(DeriveAnyClass),
            has_main,
            checks_form: true,
            withheld: self.withheld(),
            quiet: Quiet {
                missing_arms: !self.warns(Warning::IncompletePatterns),
                refutable_bindings: !self.warns(Warning::IncompleteUniPatterns),
                unreachable_arms: !self.warns(Warning::OverlappingPatterns),
            },
        }
    }
}
