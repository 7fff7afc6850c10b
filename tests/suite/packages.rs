//! Projects, descriptions, dependencies' archives and the preprocessor, through the binary.

use std::fs;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::support::{Folder, Outcome, lacuna};

/// Files, each after a line `--- PATH`.
fn parts(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split("--- ").skip(1).map(|part| part.split_once('\n').unwrap())
}

pub fn project(text: &str) -> Folder {
    Folder::with(&parts(text).collect::<Vec<_>>())
}

/// A source archive, as `cabal sdist` packs it.
pub fn archive(id: &str, text: &str) -> Vec<u8> {
    let mut builder = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::fast()));
    for (path, content) in parts(text) {
        let mut header = tar::Header::new_ustar();
        header.set_size(content.len() as u64);
        header.set_mode(0o644);
        builder.append_data(&mut header, format!("{id}/{path}"), content.as_bytes()).unwrap();
    }
    builder.into_inner().unwrap().finish().unwrap()
}

/// Checks the folder, with cabal's own folder inside it.
pub fn check(folder: &Folder, flags: &[&str]) -> Outcome {
    let mut command = lacuna(folder.path(), &[&["check", "--format", "short", "."], flags].concat());
    command.env("STACK_ROOT", folder.path().join(".stack"));
    command.env("CABAL_DIR", folder.path().join(".cabal")).env_remove("CABAL_CONFIG").output().unwrap().into()
}

/// `FILE:LINE CODE` for each error, warning and unknown.
pub fn findings(folder: &Folder) -> Vec<String> {
    let outcome = check(folder, &["--unknowns"]);
    assert!(outcome.stdout.ends_with("core verified\n"), "{outcome:?}");
    let finding = |line: &str| {
        let place: Vec<&str> = line.strip_prefix("./")?.splitn(3, ':').collect();
        Some(format!("{}:{} {}", place[0], place[1], place[2].split(['[', ']']).nth(1)?))
    };
    outcome.stdout.lines().filter_map(finding).collect()
}

#[track_caller]
fn finds(text: &str, expected: &[&str]) {
    assert_eq!(findings(&project(text)), expected, "{text}");
}

/// Gives an error unless `MagicHash` is on.
const MAGIC: &str = "--- A.hs\nmodule A where\ndata T# = T\n";
/// Gives an error if the `T` of `B` is known and takes no argument.
const USER: &str = "module A where\nimport B\ntype U = T Int\n";

#[test]
fn a_description_is_read_in_every_layout() {
    assert_eq!(findings(&project(&format!("{MAGIC}--- p.cabal\nlibrary\n"))).len(), 1);
    for description in [
        "library {\ndefault-extensions: MagicHash\n}",
        "library\n{ if false { ghc-options: -O } else { default-extensions: MagicHash } }",
        "Library\r\n\tDefault-Extensions:\r\n-- why\r\n\t\t, CPP\r\n\t\t, MagicHash\r\n",
        "library\n  default-extensions: {\nMagicHash\n  }",
        "common a -- shared\n  ghc-options: \"-XMagicHash\"\ncommon b\n  import: a\nlibrary\n  if true\n    import: b",
        "flag X\n  default: False\nlibrary\n  if flag(x)\n  elif !os(windows) && arch(x86_64)\n    extensions: MagicHash",
        "library\n  if impl(ghc == {8.10.7, 9.0.2}) && impl(ghc ^>= 9.0 || < 7)\n    default-extensions: MagicHash",
        "library\n  build-depends: base >= 4.18\n  if impl(ghc == 9.6.*)\n    default-extensions: MagicHash",
        "description: {- a\n  library } \nlibrary\n  default-extensions: MagicHash",
        "name: p\nexposed-modules: A\nextensions: MagicHash",
        "flag old\nlibrary\n  if flag(old)\n    build-depends: time < 1.5\n  else\n    extensions: MagicHash",
        "executable a\n  main-is: A.hs\n  buildable: False\nexecutable b\n  main-is: A.hs\n  extensions: MagicHash",
        "library\nexecutable b\n  hs-source-dirs: app\n  main-is: ../A.hs\n  extensions: MagicHash",
        "library\n  if os(windows)\n    exposed-modules: A\n    default-extensions: MagicHash",
    ] {
        finds(&format!("{MAGIC}--- p.cabal\n{description}\n"), &[]);
    }
}

#[test]
fn hpack_is_read_as_yaml() {
    let more = "--- more.yaml\ndefault-extensions: &theirs [MagicHash]\n";
    for description in [
        "library: {source-dirs: '.', default-extensions: [\"MagicHash\"]}",
        "_base: &base\n  ghc-options: -XMagicHash\nlibrary:\n  <<: *base",
        "library: !include more.yaml",
        "_é: [&a é, *a, !include more.yaml]\nlibrary: {default-extensions: *theirs}",
        "defaults: {local: more.yaml}\nlibrary: {}",
        "flags: {x: {default: no, manual: yes}}\nlibrary:\n  when:\n    condition: flag(x)\n    then: {}\n    else: {default-extensions: MagicHash}",
        "library:\n  verbatim: |\n    default-extensions: MagicHash",
        "library:\n  when: {condition: true, verbatim: {default-extensions: MagicHash}}",
        "executable: {main: A.run, default-extensions: MagicHash}\nlibrary: {default-extensions: NoMagicHash}",
    ] {
        finds(&format!("{MAGIC}{more}--- package.yaml\n{description}\n"), &[]);
    }
}

#[test]
fn a_project_sets_flags_and_options() {
    let package =
        "--- p.cabal\nname: p\nflag x\n  default: false\nlibrary\n  if flag(x)\n    extensions: MagicHash\n";
    for settings in [
        "cabal.project\npackages: *.cabal\nflags: +x",
        "cabal.project\npackages: .\nflags: -x\npackage p\n  flags: x",
        "cabal.project\npackages: .\nimport: more.config\n--- more.config\nif os(linux)\n  constraints: any.p ==0, p +x",
        "cabal.project.local\nprogram-options\n  ghc-options: -XMagicHash",
        "cabal.project\npackages: .\nif true\n  flags: +x\nflags: -x",
        "cabal.project\npackages: .\nwith-compiler: /opt/ghc-9.6.3\nif impl(ghc >= 9.6)\n  flags: +x",
        "cabal.project\npackages: .\nbuilddir: out\n--- out/cache/plan.json\n\
         {\"install-plan\":[{\"pkg-name\":\"p\",\"pkg-version\":\"0\",\"flags\":{\"x\":true}}]}",
        "stack.yaml\nsnapshot: ours.yaml\n--- ours.yaml\nresolver: ghc-9.0.2\nflags: {p: {x: true}}",
        "stack.yaml\nflags: {p: {x: true}}",
        "stack.yaml\nghc-options: {\"$locals\": -Wall -XMagicHash}",
        "dist-newstyle/cache/plan.json\n{\"install-plan\":[{\"pkg-name\":\"p\",\"pkg-version\":\"0\",\"flags\":{\"x\":true}}]}",
    ] {
        finds(&format!("{MAGIC}{package}--- {settings}\n"), &[]);
    }
}

#[test]
fn a_project_names_its_packages() {
    let packages = format!(
        "--- app/A.hs\n{USER}--- app/a.cabal\nname: a\nlibrary\n  build-depends: base, b\n\
         --- libs/x/B.hs\nmodule B where\ndata T = T\n--- libs/x/package.yaml\nname: b\nlibrary: {{}}\n"
    );
    for settings in [
        "cabal.project\npackages: app, libs/*/",
        "cabal.project\npackages: {app,none}/*.cabal\noptional-packages: absent \"libs/x\"",
        "cabal.project\npackages: {app,libs/x}",
        "cabal.project\npackages: ./**/a.cabal **/x",
        "stack.yaml\npackages: [app]\nextra-deps: [./libs/x]",
    ] {
        finds(&format!("{packages}--- {settings}\n"), &["app/A.hs:3 kind-mismatch"]);
    }
    finds(&format!("{packages}--- cabal.project\npackages: app\n"), &["app/A.hs:3 unknown"]);
}

#[test]
fn an_import_means_what_the_dependencies_expose() {
    let with = |own: &str, one: &str, user: &str| {
        format!(
            "--- p.cabal\nname: p\nlibrary\n  hs-source-dirs: src\n  {own}\n\
             library one\n  hs-source-dirs: one\n  build-depends: base, p:two\n  {one}\n\
             library two\n  hs-source-dirs: two\n  exposed-modules: B\n\
             --- one/B.hs\nmodule B where\ndata T a = T\n--- one/C.hs\nmodule C where\ndata T = T\n\
             --- two/B.hs\nmodule B where\ndata T = T\n--- src/A.hs\n{user}"
        )
    };
    let wrong = &["src/A.hs:3 kind-mismatch"];
    finds(&with("build-depends: base, one", "exposed-modules: B", USER), &[]);
    finds(&with("build-depends: base, p:{one, two}", "other-modules: B", USER), wrong);
    finds(&with("build-depends: base, one\n  mixins: one (C as B)", "exposed-modules: B C", USER), wrong);
    finds(
        &with("build-depends: base, one, two\n  mixins: one hiding (B)", "exposed-modules: B", USER),
        wrong,
    );
    finds(&with("build-depends: base, one", "other-modules: C\n  reexported-modules: C as B", USER), wrong);
    let tabled = "module A where\nimport B\ntype U = Sum Int Int\n";
    finds(&with("build-depends: base, one", "reexported-modules: base:Data.Monoid as B", tabled), wrong);
    let named = "import \"one\" B as One\nimport \"two\" B as Two\ntype U = Two.T Int\ntype V = One.T Int\n";
    finds(&with("build-depends: base, one, two", "exposed-modules: B", named), wrong);
}

#[test]
fn an_import_that_ghc_would_refuse_is_reported() {
    let with = |needs: &str, import: &str| {
        let folder = project(&format!(
            "--- p.cabal\nname: p\nlibrary\n  hs-source-dirs: src\n  exposed-modules: A\n  default-extensions: PackageImports\n  build-depends: base, {needs}\n\
             library one\n  hs-source-dirs: one\n  exposed-modules: B Data.Void\n  other-modules: C\n\
             library two\n  hs-source-dirs: two\n  exposed-modules: B\n\
             library again\n  hs-source-dirs: none\n  build-depends: two\n  reexported-modules: B\n\
             --- one/B.hs\n--- one/C.hs\n--- one/Data/Void.hs\n--- two/B.hs\n--- src/A.hs\nimport {import}\n"
        ));
        let output = check(&folder, &[]).stdout;
        output
            .lines()
            .find_map(|line| line.strip_prefix("./src/A.hs:1:")?.split_once(' '))
            .map(|it| it.1.to_owned())
    };
    for (needs, import, said) in [
        ("one, two", "B", "error[import]: the module `B` is ambiguous: `one` and `two` both expose it"),
        (
            "one",
            "Data.Void",
            "error[import]: the module `Data.Void` is ambiguous: `one` and `base` both expose it",
        ),
        ("one", "C", "error[import]: `C` is a hidden module of `one`"),
        ("two\n  mixins: two hiding (B)", "B", "error[import]: `B` is a hidden module of `two`"),
        ("two", "\"nope\" B", "error[import]: this component does not depend on a package `nope`"),
        (
            "two",
            "Nope",
            "warning[doubtful]: neither this component nor its dependencies have a module `Nope`",
        ),
    ] {
        assert_eq!(with(needs, import).as_deref(), Some(said));
    }
    for (needs, import) in
        [("one, two", "\"two\" B"), ("two, again", "B"), ("one, unread", "C"), ("lens", "Nope")]
    {
        assert_eq!(with(needs, import), None, "{needs}: {import}");
    }
}

#[test]
fn the_table_serves_only_the_versions_that_agree_with_it() {
    let with = |needs: &str, settings: &str| {
        findings(&project(&format!(
            "--- A.hs\nimport Data.Aeson (Value)\nimport Data.Text (Text)\ntype A = Value Int\ntype T = Text Int\n\
             #if MIN_VERSION_text(2,0,0)\ntype New = Maybe Maybe\n#endif\n\
             --- p.cabal\nlibrary\n  build-depends: base, {needs}\n--- cabal.project\npackages: .\n{settings}\n"
        )))
    };
    let (both, one) =
        (["A.hs:3 kind-mismatch", "A.hs:4 kind-mismatch"], ["A.hs:3 unknown", "A.hs:4 kind-mismatch"]);
    assert_eq!(with("text, aeson ^>= 2.0.4", ""), both);
    assert_eq!(with("text, aeson >= 2.2", ""), one);
    assert_eq!(with("text, aeson < 2", ""), one);
    assert_eq!(with("text, aeson < 2", "allow-newer: aeson"), both);
    assert_eq!(with("text, aeson", "constraints: aeson == 2.1.2.1"), one);
    assert_eq!(with("text >= 2, aeson", ""), [&both[..], &["A.hs:6 kind-mismatch"]].concat());
}

#[test]
fn a_pattern_of_a_newer_library_is_not_the_hidden_constructor_of_its_name() {
    finds("--- A.hs\nimport GHC.TypeLits\nf :: SNat n -> Int\nf SNat = 1\n", &["A.hs:3 unknown"]);
}

#[test]
fn each_component_compiles_a_shared_file_with_its_own_options() {
    finds(
        "--- p.cabal\nlibrary\n  hs-source-dirs: src\n  exposed-modules: B C\n  extensions: CPP\n\
         test-suite t\n  hs-source-dirs: test src\n  main-is: A.hs\n  extensions: CPP\n  cpp-options: -DTEST\n\
         --- src/B.hs\nmodule B where\n#ifdef TEST\ndata T a = T\n#else\ndata T = T\n#endif\n\
         --- src/C.hs\nmodule C (T) where\nimport B\n\
         --- src/D.hs\nmodule D where\nimport C\ntype U = T Int\n\
         --- test/A.hs\nimport B\nimport C\ntype U = T Int\n",
        &["src/D.hs:3 kind-mismatch"],
    );
}

#[test]
fn a_description_that_cannot_be_read_gets_one_warning_with_its_place() {
    for (file, text, line) in [
        ("p.cabal", "name: p\nlibrary {\n", 2),
        ("p.cabal", "library\n  build-depends base\n  if (\n", 2),
        ("p.cabal", "library\n  import: a\n", 2),
        ("p.cabal", "common a\n  import: a\nlibrary\n  import: a\n", 2),
        ("p.cabal", "library\n\n  build-depends: base >= x\n", 3),
        ("package.yaml", "name: p\nlibrary: ]\n", 2),
        ("package.yaml", "name: p\nlibrary: *none\n", 2),
        ("package.yaml", "name: p\nlibrary:\n  source-dirs: [[a]]\n", 3),
        ("package.yaml", "name: p\nlibrary: !include package.yaml\n", 2),
        ("p.cabal\n--- cabal.project", "packages: .\npackages: gone\n", 2),
        ("p.cabal\n--- stack.yaml", "- a\n", 1),
    ] {
        let folder = project(&format!("--- A.hs\ntype T = Maybe Maybe\n--- B.hs\n--- {file}\n{text}"));
        assert_eq!(findings(&folder), ["A.hs:1 package", "A.hs:1 kind-mismatch"], "{text}");
        let (output, place) =
            (check(&folder, &[]).stdout, format!("{}:{line}:", file.rsplit(' ').next().unwrap()));
        assert!(output.contains(&place), "{output}");
    }
}

/// Puts a version of the package `b` among cabal's downloads, and gives its path there.
fn download(folder: &Folder, version: &str, declaration: &str) -> String {
    let text = format!(
        "--- b.cabal\nname: b\nversion: {version}\nlibrary\n  hs-source-dirs: ./src\n  include-dirs: include\n  \
         exposed-modules: B\n  other-modules: C\n  extensions: CPP\n--- src/B.hs\nmodule B (T) where\nimport C\n\
         --- src/C.hs\nmodule C where\n#include \"t.h\"\ntype Broken = Maybe Maybe\n--- include/t.h\n{declaration}\n"
    );
    let path = format!(".cabal/packages/ours/b/{version}/b-{version}.tar.gz");
    folder.write(&path, archive(&format!("b-{version}"), &text));
    path
}

#[test]
fn a_dependency_is_read_from_the_archive_that_cabal_would_use() {
    let depending = |bounds| {
        let versioned = "#if !MIN_VERSION_b(1,10,0)\ntype Old = T\n#endif\n";
        let folder = project(&format!(
            "--- A.hs\n{USER}{versioned}--- p.cabal\nlibrary\n  build-depends: base, b {bounds}\n"
        ));
        download(&folder, "1.9", "data T = T");
        download(&folder, "1.10", "data T a = T");
        folder
    };
    assert_eq!(findings(&depending("")), [""; 0]);
    assert_eq!(findings(&depending("^>= 1.9")), ["A.hs:3 kind-mismatch"]);
    assert_eq!(findings(&depending(">= 2")), ["A.hs:3 unknown"]);
    for (path, text) in [
        ("dist-newstyle/cache/plan.json", r#"{"install-plan":[{"pkg-name":"b","pkg-version":"1.9"}]}"#),
        ("cabal.project.freeze", "constraints: any.b ==1.9"),
    ] {
        let folder = depending("");
        folder.write(path, text);
        assert_eq!(findings(&folder), ["A.hs:3 kind-mismatch"]);
    }
}

#[test]
fn a_dependency_is_read_from_stacks_store_at_the_version_of_the_snapshot() {
    let store = "CREATE TABLE blob (id INTEGER PRIMARY KEY, sha, contents);
        CREATE TABLE url_blob (url, blob, time);
        CREATE TABLE package_name (id, name); INSERT INTO package_name VALUES (1, 'b');
        CREATE TABLE version (id, version); INSERT INTO version VALUES (1, '1'), (2, '2');
        CREATE TABLE file_path (id, path); INSERT INTO file_path VALUES (1, 'b.cabal'), (2, 'B.hs');
        CREATE TABLE tree (id, key, name, version); INSERT INTO tree VALUES (1, 1, 1, 1), (2, 2, 1, 2);
        CREATE TABLE tree_entry (id INTEGER PRIMARY KEY, tree, path, blob);
        INSERT INTO tree_entry (tree, path, blob) VALUES (1, 1, 3), (1, 2, 1), (2, 1, 3), (2, 2, 2);
        INSERT INTO url_blob VALUES ('https://example.org/lts/1/2.yaml', 4, 0);";
    let texts = [
        "module B where\ndata T = T\n",
        "module B where\ndata T a = T\n",
        "name: b\nlibrary\n  exposed-modules: B\n",
        "packages:\n- hackage: b-1@sha256:00,1\n",
    ];
    let folder =
        project(&format!("--- A.hs\n{USER}--- package.yaml\ndependencies: [base, b]\nlibrary: {{}}\n"));
    let path = ".stack/pantry/pantry.sqlite3";
    folder.write(path, "");
    let database = rusqlite::Connection::open(folder.path().join(path)).unwrap();
    database.execute_batch(store).unwrap();
    for text in texts {
        database.execute("INSERT INTO blob (sha, contents) VALUES (x'00', ?1)", [text.as_bytes()]).unwrap();
    }
    let with = |settings: &str| {
        folder.write("stack.yaml", settings);
        findings(&folder)
    };
    assert_eq!(with("resolver: lts-1.2"), ["A.hs:3 kind-mismatch"]);
    assert_eq!(with("resolver: lts-1.2\nextra-deps: [b-2]"), [""; 0]);
    assert_eq!(with("resolver: lts-1.2\nextra-deps: [b-3]"), ["A.hs:3 unknown"]);
    folder.write(path, "no database");
    assert_eq!(with("resolver: lts-1.2"), ["A.hs:1 package", "A.hs:3 unknown"]);
}

#[test]
fn an_included_package_sees_the_importers_versions() {
    let folder = project(
        "--- app/A.hs\nimport B\nimport D\ntype U = T Int\n--- app/a.cabal\nlibrary\n  build-depends: base, b < 2, d\n\
         --- d/D.hs\nmodule D (T) where\nimport B\n--- d/d.cabal\nlibrary\n  build-depends: base, b\n",
    );
    download(&folder, "1", "data T a = T");
    download(&folder, "2", "data T = T");
    assert!(check(&folder, &["--include", "d"]).stdout.contains("no errors, no holes;"));
}

#[test]
fn a_script_describes_itself() {
    finds("--- A.hs\n#!/usr/bin/env cabal\n{- cabal:\ndefault-extensions: MagicHash\n-}\ndata T# = T\n", &[]);
}

#[test]
fn a_damaged_archive_is_one_warning_and_its_modules_are_unknown() {
    let folder = project(&format!(
        "--- A.hs\n{USER}--- Z.hs\nimport B\n--- p.cabal\nlibrary\n  build-depends: base, b\n"
    ));
    let path = download(&folder, "1", "data T = T");
    let whole = fs::read(folder.path().join(&path)).unwrap();
    for damaged in
        [&whole[..whole.len() / 2], &whole[..whole.len() - 2], b"text", b"", &archive("b-1", "--- B.hs\n")]
    {
        folder.write(&path, damaged);
        assert_eq!(findings(&folder), ["A.hs:1 package", "A.hs:3 unknown"]);
    }
}

#[test]
fn the_summary_says_how_much_was_seen_and_what_would_help() {
    let folder = project(
        "--- p.cabal\nlibrary\n  build-depends: base, data-paint, shape-tools\n\
         --- A.hs\nimport Data.Shape (Shape)\nimport Paint (Ink)\nimport Other (Odd)\n\
         data T = T Shape Shape Ink Odd Int\nclass C a where x, y :: Maybe a\n",
    );
    let expected = "resolved 33.3% of 6 names; `--unknowns` lists the rest\n\
        not read: shape-tools (2), Other (1), data-paint (1)\n\
        supply their sources with `cabal build --only-download`, or with `--include DIR`\n\
        checked 1 file: no errors, no holes, 4 unknowns; core verified\n";
    assert_eq!(check(&folder, &[]).stdout, expected);
}

#[test]
fn an_edited_description_is_noticed() {
    let folder = project(&format!("{MAGIC}--- p.cabal\nlibrary\n"));
    let (mut checker, file) = (lacuna::Checker::new(), folder.path().join("A.hs"));
    assert!(checker.check_file(&file).unwrap().has_errors());
    folder.write("cabal.project.local", "package p\n  ghc-options: -XMagicHash\n");
    assert!(!checker.check_file(&file).unwrap().has_errors());
}

#[test]
fn conditions_are_those_of_c() {
    let conditions = [
        "(0 ? 0 : 2) == 2 && (1, 3) == 3 && ~0 == -1 && +1",
        "010 == 8 && 0x1F == 31 && 0b11 == 3 && 'a' == 97 && L'a' == 97 && '\\n' == 10",
        "-1 < 0 && -1 > 0u && 1 << 4 == 16 && -8 >> 1 == -4 && 7 / 2 * 2 + 7 % 2 == 7",
        "HAS_ONE && !defined(TWO) && defined ONE",
        "__GLASGOW_HASKELL__ == 900 && MIN_VERSION_GLASGOW_HASKELL(9,0,2,0) && !MIN_VERSION_GLASGOW_HASKELL(9,0,3,0)",
        "MIN_VERSION_base(4,15,0) && !MIN_VERSION_base(4,16,0) && !defined(MIN_VERSION_vector)",
        "MIN_VERSION_other(1,4,0) && !MIN_VERSION_other(2,0,0)",
        "SIZEOF_HSINT == 8 && WORD_SIZE_IN_BITS == \\\n 64",
        "FIRST == 3 && NESTED && __has_include(\"first.h\") && !__has_include(<none.h>)",
    ];
    let tests: String =
        conditions.iter().map(|it| format!("#if !({it})\ntype T = Maybe Maybe\n#endif\n")).collect();
    finds(
        &format!(
            "--- p.cabal\nlibrary\n  build-depends: base, other < 2\n  cpp-options: -DONE -D TWO -UTWO\n  \
             ghc-options: -optP-include -optPh/first.h -Ih\n--- h/first.h\n#define FIRST 3\n#include \"in/a.h\"\n\
             --- h/in/a.h\n#include \"b.h\"\n--- h/in/b.h\n#define NESTED 1\n\
             --- A.hs\n#include \"MachDeps.h\"\n#define HAS_ONE defined(ONE)\n{tests}type U = Either \\\nInt Maybe\n"
        ),
        &["A.hs:32 kind-mismatch"],
    );
}

#[test]
fn a_directive_that_stops_the_preprocessor_is_an_error() {
    for condition in ["", "1 +", "(1", "1 2", "1 ? 2", "1 / 0", "09", "1.5", "\"a\"", "NONE(1)", "A = 1"] {
        finds(&format!("--- A.hs\n#if {condition}\n#endif\n"), &["A.hs:1 syntax"]);
    }
    for (text, expected) in [
        ("#ifdef\n#endif", &["A.hs:1 syntax"][..]),
        ("#if 0\n#else\n#elif 1\n#endif", &["A.hs:3 syntax"]),
        ("#ifndef A\n#error no A\n#endif", &["A.hs:2 syntax"]),
        ("#if 0 && 1 / 0 || (1 ? 0 : 1 % 0)\n#error never\n#if )\n#endif\n#endif", &[]),
        ("#if __GLASGOW_HASKELL__ < 906\n#error too old\n#endif", &["A.hs:2 doubtful"]),
        ("#include \"gone.h\"\n#if !HAVE(1)\n#endif", &["A.hs:2 doubtful"]),
        ("#error x\n--- p.cabal\nlibrary\n  if os(windows)\n    exposed-modules: A", &["A.hs:1 doubtful"]),
        ("#error x\n--- package.yaml\nlibrary: {}", &["A.hs:1 syntax"]),
    ] {
        finds(&format!("--- A.hs\n{text}\n"), expected);
    }
}

#[test]
fn a_slip_in_the_name_of_a_standard_module_is_a_warning() {
    finds("--- A.hs\nimport Data.Lsit\nimport Data.HList\nimport Data.Ini\n", &["A.hs:1 doubtful"]);
}

#[test]
fn a_type_that_waits_on_a_match_with_an_unknown_is_not_ambiguous() {
    let module = "--- A.hs
{-# LANGUAGE GADTs, DataKinds, TypeFamilies #-}
import Data.Kind (Type)
import Unread (V3)
data R (f :: u -> Type) (ts :: [u]) where { N :: R f '[]; (:&) :: f t -> R f ts -> R f (t ': ts) }
type family Snd (a :: (Type, Type)) :: Type where Snd '(a, b) = b
newtype E t = E (Snd t)
type M a = '[ '(Int, V3 a) ]
total :: R E (M Int) -> Int
total = sum . (\\(E v :& N) -> v)
main = pure ()
";
    finds(module, &["A.hs:7 unknown"]);
}

#[test]
fn what_hangs_on_a_missing_header_is_unknown() {
    let branches = "#if HAVE_IT\ndata T a = T\n#else\ndata T = T\ninstance Eq Maybe\n#endif\n";
    finds(
        &format!(
            "--- A.hs\n{USER}--- B.hs\nmodule B where\n#include \"config.h\"\n{branches}type V = Maybe Maybe\n"
        ),
        &["A.hs:3 unknown", "B.hs:7 doubtful", "B.hs:9 kind-mismatch"],
    );
}

#[test]
fn a_fragment_is_not_checked_alone() {
    let user = "--- A.hs\ntype Item = Int\n#include \"Here.hs\"\n#if 0\n#include \"There.hs\"\n#endif\n";
    finds(&format!("{user}--- Here.hs\ntype U = Item\n--- There.hs\ntype V = Item\n"), &[]);
}

#[test]
fn a_module_for_hsc2hs_gives_what_can_be_read() {
    let hsc = "module B where\n#include <time.h>\nnewtype C = C #{type clock_t}\n#{enum C, C,\n  a = A}\n\
        newtype D = D (#type int)\n  #if 0\ndata T a = T\n  #else\ndata T = T\n  #endif\n";
    finds(&format!("--- A.hs\n{USER}type V = (C, D)\n--- B.hsc\n{hsc}"), &["A.hs:3 kind-mismatch"]);
}

#[test]
fn a_comment_need_not_be_text_and_an_ending_may_be_in_capitals() {
    let folder = project(&format!("--- A.HS\n{USER}"));
    folder.write("B.HS", b"module B where -- Andr\xE9\n{- \x92 -}\ndata T = T\n");
    folder.write("C.hs", b"s = \"\xE9\"\n");
    assert_eq!(findings(&folder), ["A.HS:3 kind-mismatch", "C.hs:1 encoding"]);
}
