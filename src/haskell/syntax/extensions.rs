//! Language editions, and the extensions that change how a module is read or what its kinds are.

use crate::core::print::Style;
use crate::syntax::ast::Options;

macro_rules! extensions {
    ($($variant:ident = $($text:literal)|+,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Extension { $($variant,)* }

        impl Extension {
            fn named(name: &str) -> Option<Extension> {
                match name { $($($text)|+ => Some(Extension::$variant),)* _ => None }
            }
        }
    };
}

extensions! {
    Cpp = "CPP",
    Cusks = "CUSKs",
    DataKinds = "DataKinds",
    FieldSelectors = "FieldSelectors",
    ImplicitPrelude = "ImplicitPrelude",
    LinearTypes = "LinearTypes",
    MagicHash = "MagicHash",
    MultilineStrings = "MultilineStrings",
    PolyKinds = "PolyKinds",
    QuasiQuotes = "QuasiQuotes",
    StarIsType = "StarIsType",
    TemplateHaskell = "TemplateHaskell" | "TemplateHaskellQuotes",
    UnboxedTuples = "UnboxedTuples" | "UnboxedSums",
    UnliftedNewtypes = "UnliftedNewtypes",

}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Edition {
    /// Haskell 98 too, which has the same kinds.
    Haskell2010,
    Ghc2021,
    Ghc2024,
}

/// An edition and what was switched on or off. As in GHC, a switch wins over any edition, even a later one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Extensions {
    edition: Option<Edition>,
    on: u16,
    off: u16,
}

impl Extensions {
    /// Takes an edition, an extension or its `No` form. One that changes nothing for us is ignored.
    pub fn set(&mut self, name: &str) {
        match name {
            "Haskell98" | "Haskell2010" => self.edition = Some(Edition::Haskell2010),
            "GHC2021" => self.edition = Some(Edition::Ghc2021),
            "GHC2024" => self.edition = Some(Edition::Ghc2024),
            "TypeInType" => {
                self.switch(Extension::PolyKinds, true);
                self.switch(Extension::DataKinds, true);
            }
            "UnliftedDatatypes" => {
                self.switch(Extension::Cusks, false);
                self.switch(Extension::DataKinds, true);
            }
            "StandaloneKindSignatures" => self.switch(Extension::Cusks, false),
            "RebindableSyntax" => self.switch(Extension::ImplicitPrelude, false),
            _ => {
                let negated = name.strip_prefix("No");
                if let Some(extension) = Extension::named(negated.unwrap_or(name)) {
                    self.switch(extension, negated.is_none());
                }
            }
        }
    }

    /// Takes one of GHC's command-line flags.
    pub fn set_flag(&mut self, flag: &str) {
        match flag {
            "-cpp" => self.set("CPP"),
            "-fglasgow-exts" => ["MagicHash", "UnboxedTuples"].into_iter().for_each(|name| self.set(name)),
            _ => flag.strip_prefix("-X").into_iter().for_each(|name| self.set(name)),
        }
    }

    fn switch(&mut self, extension: Extension, on: bool) {
        let bit = 1 << extension as u16;
        (self.on, self.off) =
            if on { (self.on | bit, self.off & !bit) } else { (self.on & !bit, self.off | bit) };
    }

    pub fn has(self, extension: Extension) -> bool {
        let by_edition = match extension {
            Extension::FieldSelectors | Extension::ImplicitPrelude | Extension::StarIsType => true,
            // GHC2021 has PolyKinds already, so a module that asks for it was likely written for Haskell 2010.
            Extension::Cusks if self.edition.is_none() => self.on & 1 << Extension::PolyKinds as u16 != 0,
            Extension::Cusks => self.edition == Some(Edition::Haskell2010),
            Extension::PolyKinds => self.edition != Some(Edition::Haskell2010),
            Extension::DataKinds => self.edition == Some(Edition::Ghc2024),
            _ => false,
        };
        let bit = 1 << extension as u16;
        self.on & bit != 0 || by_edition && self.off & bit == 0
    }

    pub(super) fn options(self) -> Options {
        let poly_kinds = self.has(Extension::PolyKinds);
        Options {
            poly_kinds,
            only_standalone_signatures: !(poly_kinds && self.has(Extension::Cusks)),
            implicit_quantification: true,
            first_order: true,
            overlapping_instances: true,
            equality_is_constraint: true,
            no_built_in_names: true,
            style: Style { haskell: true },
            unknown_past_calculus: true,
            terms: crate::syntax::ast::TermRules { are_skipped: true, ..Default::default() },
        }
    }

    /// Takes the `LANGUAGE` and `OPTIONS_GHC` pragmas that stand before the first token of `text`.
    /// Tells whether they ask for a custom preprocessor.
    pub(super) fn read_pragmas(&mut self, text: &str) -> bool {
        let (mut rest, mut custom) = (text.trim_start(), false);
        loop {
            let length = if rest.starts_with("{-") {
                super::lexer::comment_length(rest).unwrap_or(rest.len())
            } else if rest.starts_with("--") || rest.starts_with('#') {
                rest.find('\n').unwrap_or(rest.len())
            } else if rest.starts_with("/*") {
                rest.find("*/").map_or(rest.len(), |end| end + 2)
            } else {
                return custom;
            };
            if let Some(pragma) = rest[..length].strip_prefix("{-#") {
                custom |= self.read_pragma(pragma.trim_end_matches("#-}"));
            }
            rest = rest[length..].trim_start();
        }
    }

    fn read_pragma(&mut self, pragma: &str) -> bool {
        let code = pragma.lines().map(|line| line.split_once("-- ").map_or(line, |(code, _)| code));
        let mut words = code
            .flat_map(|line| line.split(|c: char| c == ',' || c.is_whitespace()))
            .filter(|w| !w.is_empty());
        let mut custom = false;
        match words.next().unwrap_or_default().to_ascii_uppercase().as_str() {
            "LANGUAGE" => words.for_each(|name| self.set(name)),
            "OPTIONS_GHC" | "OPTIONS" => words.for_each(|flag| {
                custom |= flag == "-F";
                self.set_flag(flag);
            }),
            _ => {}
        }
        custom
    }
}
