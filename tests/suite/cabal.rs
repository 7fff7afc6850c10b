//! Our reading of a project, held against Cabal's. These need `cabal` and GHC, and use no network: the only
//! repository is a folder of small packages that the test writes.

use std::process::Command;

use crate::packages::{archive, findings, project};
use crate::support::{Folder, Outcome};

fn cabal(folder: &Folder, arguments: &[&str]) -> Outcome {
    let repository = folder.path().join(".repository");
    std::fs::create_dir_all(&repository).unwrap();
    folder
        .write(".cabal/config", format!("repository ours\n  url: file+noindex://{}\n", repository.display()));
    let mut command = Command::new("cabal");
    command.args(arguments).current_dir(folder.path()).env("CABAL_DIR", folder.path().join(".cabal"));
    command.env_remove("CABAL_CONFIG").output().expect("cabal is installed").into()
}

const HEAD: &str = "cabal-version: 3.0\nbuild-type: Simple\n";

fn publish(folder: &Folder, name: &str, version: &str, needs: &str, module: &str, body: &str) {
    let text = format!(
        "--- {name}.cabal\n{HEAD}name: {name}\nversion: {version}\nlibrary\n  default-language: Haskell2010\n  \
         build-depends: base{needs}\n  exposed-modules: {module}\n--- {module}.hs\nmodule {module} where\n{body}\n"
    );
    folder
        .write(&format!(".repository/{name}-{version}.tar.gz"), archive(&format!("{name}-{version}"), &text));
}

/// A project for which cabal must choose the older `shapes`, since `canvas` demands it.
fn planned(body: &str) -> Folder {
    let folder = project(&format!(
        "--- app.cabal\n{HEAD}name: app\nversion: 0\nlibrary\n  default-language: Haskell2010\n  \
         build-depends: base, shapes, canvas\n  exposed-modules: App\n\
         --- App.hs\nmodule App where\nimport Canvas\nimport Shapes\n{body}"
    ));
    publish(
        &folder,
        "shapes",
        "1.0",
        "",
        "Shapes",
        "data Shape = Square Int\narea :: Shape -> Int\narea (Square a) = a * a",
    );
    publish(
        &folder,
        "shapes",
        "2.0",
        "",
        "Shapes",
        "data Shape a = Square a\narea :: Bool -> Int\narea _ = 0",
    );
    publish(
        &folder,
        "canvas",
        "1.0",
        ", shapes < 2",
        "Canvas",
        "import Shapes\nunit :: Shape\nunit = Square 1",
    );
    let outcome = cabal(&folder, &["build", "--dry-run"]);
    assert!(outcome.stdout.contains("shapes-1.0"), "{outcome:?}");
    folder
}

#[test]
#[ignore = "needs cabal"]
fn a_misused_type_of_a_planned_dependency_is_caught() {
    assert_eq!(
        findings(&planned("type Right = [Shape]\ntype Wrong = Shape Int\n")),
        ["App.hs:5 kind-mismatch"]
    );
}

#[test]
#[ignore = "needs cabal"]
fn a_misused_function_of_a_planned_dependency_is_caught() {
    assert_eq!(findings(&planned("right = area unit\nwrong = area True\n")), ["App.hs:5 type-mismatch"]);
}

/// Each gives the library's stanza and anything after it, and then any more files.
const DESCRIPTIONS: [&str; 14] = [
    "library\n  import: c\n  exposed-modules: A\n",
    "library {\nimport: c\nexposed-modules: A\nif os(linux) {\ndefault-extensions: PolyKinds\n} else {\ncpp-options: -DONE\n}\n}\n",
    "library -- the only one\n  import: c\n  exposed-modules: A\n  default-language:\n-- why\n    Haskell2010\n  ghc-options: \"-XPolyKinds\" -DTWO\n",
    "library\n  import: c\n  exposed-modules: A\n  cpp-options: \"-DONE=(1 + 0)\" -DTWO -UTWO\n",
    "library\n  import: c\n  exposed-modules: A\n  if flag(Off) || !flag(on)\n    cpp-options: -DONE\n  elif arch(x86_64) && !impl(ghcjs)\n    cpp-options: -DTWO\n",
    "library\n  import: c\n  exposed-modules: A\n  if flag(off)\n    cpp-options: -DONE\n--- cabal.project\npackages: *.cabal\nflags: +off\n",
    "library\n  import: c\n  exposed-modules: A\n  if flag(on)\n    cpp-options: -DONE\n--- cabal.project\npackages: .\npackage p\n  flags: -on\n  ghc-options: -DTWO\n",
    "library\n  import: c\n  exposed-modules: A\n  if impl(ghc >= 9.0 && < 9.2)\n    cpp-options: -DONE\n  if impl(ghc == 8.*)\n    cpp-options: -DTWO\n",
    "library\n  import: c\n  exposed-modules: A\n  build-depends: containers\n  ghc-options: -XPolyKinds\n  default-extensions: NoPolyKinds\n",
    "library\n  import: c\n  exposed-modules: A\n  ghc-options: -optP-include -optPone.h\n--- one.h\n#define ONE 1\n",
    "library\n  import: c\n  exposed-modules: A\n  build-depends: inner\n  mixins: inner (Other as Data.Monoid), base hiding (Data.Monoid)\n",
    "library\n  import: c\n  exposed-modules: A\n  build-depends: p:inner\n",
    "library\n  import: c\n  exposed-modules: A\n  build-depends: inner\n  mixins: inner (Again as Data.Monoid), base hiding (Data.Monoid)\n",
    "library\n  import: c\n  exposed-modules: A\n  hs-source-dirs: ., inner\n  other-modules: Data.Monoid\n",
];

/// Lines that are wrong or right by how the description is read. They are signatures, of which GHC reports all.
const PROBES: &str = "module A where
import Data.Monoid
data Phantom a = Phantom
polymorphic :: Phantom Maybe; polymorphic = undefined
#if ONE
one :: Maybe; one = undefined
#endif
#ifdef TWO
two :: Maybe; two = undefined
#endif
#ifdef MIN_VERSION_containers
three :: Maybe; three = undefined
#endif
imported :: Sum Int; imported = undefined
";

#[test]
#[ignore = "needs cabal"]
fn descriptions_are_read_as_cabal_reads_them() {
    let mut answers = std::collections::BTreeSet::new();
    for description in DESCRIPTIONS {
        let folder = project(&format!(
            "--- A.hs\n{PROBES}--- inner/Other.hs\nmodule Other where\ndata Sum = Sum\n\
             --- inner/Data/Monoid.hs\nmodule Data.Monoid where\ndata Sum = Sum\n\
             --- p.cabal\n{HEAD}name: p\nversion: 0\nflag on\n  manual: True\nflag off\n  default: False\n  manual: True\n\
             common c\n  build-depends: base\n  default-extensions: CPP\n\
             library inner\n  import: c\n  hs-source-dirs: inner\n  exposed-modules: Other\n  other-modules: Data.Monoid\n  \
             reexported-modules: Other as Again\n{description}"
        ));
        let ours: Vec<String> =
            findings(&folder).iter().map(|it| it.split(' ').next().unwrap().to_owned()).collect();
        let built = cabal(&folder, &["build", "-O0", "lib:p"]);
        let errors = built.stderr.lines().filter(|line| line.contains(": error:"));
        let mut theirs: Vec<String> =
            errors.map(|line| line.split(':').take(2).collect::<Vec<_>>().join(":")).collect();
        theirs.dedup();
        assert!(built.stdout.contains("Compiling A"), "{description}\n{built:?}");
        assert_eq!(ours, theirs, "{description}\n{}", built.stderr);
        answers.insert(theirs);
    }
    assert!(answers.len() > 5, "the descriptions should differ in what they make of the module");
}

#[test]
#[ignore = "needs stack"]
fn a_package_that_stack_has_stored_is_read() {
    let folder = project(
        "--- stack.yaml\nresolver: ghc-9.0.2\nsystem-ghc: true\ninstall-ghc: false\n\
         extra-deps: [.repository/shapes-1.0.tar.gz]\n\
         --- package.yaml\nname: app\ndependencies: [base, shapes]\nlibrary: {}\n\
         --- App.hs\nmodule App where\nimport Shapes\nwrong = area True\n",
    );
    publish(&folder, "shapes", "1.0", "", "Shapes", "area :: Int -> Int\narea a = a * a");
    let mut stack = Command::new("stack");
    stack
        .args(["build", "--dry-run"])
        .current_dir(folder.path())
        .env("STACK_ROOT", folder.path().join(".stack"));
    let outcome = Outcome::from(stack.output().expect("stack is installed"));
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    // Only the store has it now.
    std::fs::remove_dir_all(folder.path().join(".repository")).unwrap();
    assert_eq!(findings(&folder), ["App.hs:3 type-mismatch"]);
}
