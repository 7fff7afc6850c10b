//! Which GHC a package is read for.

use super::version::{Range, Version};

/// The last release of each series of GHC, and the `base` that comes with it. The first is the one that the
/// table of libraries was made with.
const RELEASES: [([u32; 3], [u32; 4]); 8] = [
    ([9, 0, 2], [4, 15, 1, 0]),
    ([9, 2, 8], [4, 16, 4, 0]),
    ([9, 4, 8], [4, 17, 2, 1]),
    ([9, 6, 7], [4, 18, 3, 0]),
    ([9, 8, 4], [4, 19, 2, 0]),
    ([9, 10, 2], [4, 20, 1, 0]),
    ([9, 12, 2], [4, 21, 0, 0]),
    ([9, 14, 1], [4, 22, 0, 0]),
];

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::haskell) struct Compiler(usize);

impl Compiler {
    /// The one nearest to the table's that these bounds on `base` allow.
    pub(super) fn allowed_by(base: &Range) -> Compiler {
        let is_new_enough =
            |compiler: &Compiler| base.oldest().is_none_or(|oldest| *oldest <= compiler.base());
        (0..RELEASES.len()).map(Compiler).find(is_new_enough).unwrap_or(Compiler(RELEASES.len() - 1))
    }

    /// The one nearest to a name such as `ghc-9.6.7`, or to the path of such a program.
    pub(super) fn named(name: &str) -> Option<Compiler> {
        let Version(version) = Version::parse(name.rsplit_once("ghc-")?.1.split('/').next()?)?;
        let series = &version[..version.len().min(2)];
        Some(Compiler(RELEASES.iter().rposition(|(release, _)| release[..2] <= *series).unwrap_or(0)))
    }

    pub fn version(self) -> Version {
        Version(RELEASES[self.0].0.into())
    }

    pub fn base(self) -> Version {
        Version(RELEASES[self.0].1.into())
    }
}
