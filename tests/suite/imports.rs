//! `import` and the prelude in `.lac`.

use expect_test::expect;

use crate::support::{Folder, column, lacuna};

fn short(folder: &Folder, arguments: &[&str]) -> String {
    folder.run(&[&["check", "--format", "short"], arguments].concat()).transcript()
}

#[test]
fn a_module_beside_the_file_wins_over_an_included_one() {
    let folder = Folder::with(&[
        ("app/Main.lac", "import Data.Near\nimport Data.Far\ndef both = (near, far)"),
        ("app/Data/Near.lac", "def near = 1"),
        ("lib/Data/Near.lac", "def near = True"),
        ("lib/Data/Far.lac", "def far = \"far\""),
    ]);
    assert_eq!(
        folder.run(&["outline", "--include", "lib", "app/Main.lac"]).transcript(),
        "def both : (Int, Text)\nexit 0\n"
    );
}

#[test]
fn a_missing_module_is_one_error_and_its_names_are_unknown() {
    let text = "import Gone\nimport Gone\ndef a : Thing Int = make 1 Other\ndef b : Int = True";
    let folder = Folder::with(&[("Main.lac", text)]);
    let report = folder.report("Main.lac");
    assert_eq!(column(&report, "diagnostics", "code"), ["import", "type-mismatch"]);
    assert_eq!(
        column(&report, "unknowns", "reason")[0],
        "`Thing` may come from `Gone`, which could not be imported"
    );
    expect![[r#"
        Main.lac:1:8: error[import]: cannot find the module `Gone`
        Main.lac:4:15: error[type-mismatch]: expected `Int`, found `Bool`
        checked 1 file: 2 errors, no holes, 3 unknowns; core verified
        exit 1
    "#]]
    .assert_eq(&short(&folder, &["Main.lac"]));
}

#[test]
fn a_cycle_is_one_error_wherever_it_is_entered() {
    let folder = Folder::with(&[
        ("A.lac", "import B\nimport C\ndef a : Int = b + c"),
        ("B.lac", "import C\ndef b : Int = c"),
        ("C.lac", "import A\ndef c : Int = a"),
        ("Main.lac", "import A\ndef main : Int = a"),
        ("Own.lac", "import Own\ndef own = 1"),
    ]);
    let together = folder.run(&["check", "--format", "json", "A.lac", "B.lac", "C.lac", "Own.lac"]).reports();
    for (name, among_others) in ["A.lac", "B.lac", "C.lac", "Own.lac"].iter().zip(together) {
        assert_eq!(column(&among_others, "diagnostics", "code"), ["import"]);
        assert_eq!(folder.report(name), among_others);
    }
    expect![[r#"
        2> note: A.lac has 1 error, which `lacuna check` on it shows
        Own.lac:1:8: error[import]: `Own` imports itself, which makes a cycle
        checked 2 files: 1 error, no holes; core verified
        exit 1
    "#]]
    .assert_eq(&short(&folder, &["Main.lac", "Own.lac"]));
}

#[test]
fn a_name_from_two_imports_is_ambiguous_only_where_it_is_used() {
    let folder = Folder::with(&[
        ("A.lac", "def x = 1\ndef y = 1\ndef z = 1"),
        ("B.lac", "def x = True\ndef y = True\ndef z = True"),
        ("Main.lac", "import A\nimport B\ndef y = \"own\"\ndef a : Text = y\ndef b = x"),
    ]);
    expect![[r#"
        Main.lac:5:9: error[ambiguous]: `x` is ambiguous: it is imported from A and B
        checked 1 file: 1 error, no holes; core verified
        exit 1
    "#]]
    .assert_eq(&short(&folder, &["Main.lac"]));
}

#[test]
fn a_type_that_comes_by_two_routes_is_one_type_and_is_not_passed_on() {
    let folder = Folder::with(&[
        (
            "Base.lac",
            "data T = T\nclass Show a { show : a -> Text }\ninstance Show T { show = fun t -> \"T\" }",
        ),
        ("Left.lac", "import Base\ndef made = Just T"),
        ("Right.lac", "import Base\ndef taken (t : Maybe T) = maybe \"\" show t"),
        ("Main.lac", "import Left\nimport Right\ndef ok : Text = taken made\ndef hidden = T"),
    ]);
    assert_eq!(column(&folder.report("Main.lac"), "diagnostics", "code"), ["unbound-name"]);
}

#[test]
fn a_hole_stays_a_hole_to_importers_but_is_not_theirs() {
    let folder = Folder::with(&[
        ("Draft.lac", "type Id = ?id\nval next : Id -> Id"),
        ("Main.lac", "import Draft\ndef a : Id = next 1\ndef b : Bool = next \"text\""),
        ("Apart.lac", "import Draft\ndef a : Int = 1"),
    ]);
    assert_eq!(column(&folder.report("Main.lac"), "holes", "name"), [""; 0]);
    assert_eq!(folder.run(&["check", "Main.lac"]).status, Some(0));
    // A core that casts through the hole is not finished, whoever wrote the hole.
    assert_eq!(folder.run(&["check", "--deny-holes", "Main.lac"]).status, Some(1));
    assert_eq!(folder.run(&["check", "--deny-holes", "Apart.lac"]).status, Some(0));
}

#[test]
fn declarations_hide_imports_which_hide_the_prelude() {
    let folder = Folder::with(&[
        ("Mine.lac", "def not = 1\ndef id = 2"),
        ("Main.lac", "import Mine\ndef id = \"own\"\ndef all = (not, id, Just True)"),
    ]);
    assert_eq!(
        column(&folder.report("Main.lac"), "declarations", "classifier")[1],
        "(Int, Text, Maybe Bool)"
    );
}

#[test]
fn the_prelude_is_a_finished_program() {
    let report = lacuna::check(include_str!("../../src/driver/prelude.lac"));
    assert_eq!((report.diagnostics().collect::<Vec<_>>(), report.holes().count()), (vec![], 0));
    assert_eq!(report.verdict(), Ok(()));
}

#[test]
fn a_long_chain_of_imports_is_followed() {
    let folder = Folder::with(&[("M0.lac", "def n0 = 0")]);
    for i in 1..=3000 {
        folder.write(&format!("M{i}.lac"), format!("import M{0}\ndef n{i} = n{0}", i - 1));
    }
    let report = lacuna::Checker::new().check_file(folder.path().join("M3000.lac")).unwrap();
    assert_eq!(report.declarations().next().unwrap().classifier, "Int");
}

#[test]
fn the_output_does_not_depend_on_the_number_of_threads() {
    let folder = Folder::with(&[("M0.lac", "import M7\ndef n0 = 0")]);
    for i in 1..100 {
        folder.write(
            &format!("M{i}.lac"),
            format!("import M{0}\ndef n{i} = n{0} + ?\ndef bad : Text = n{i}", i / 2),
        );
    }
    for format in ["human", "json"] {
        let [one, four] = ["1", "4"].map(|threads| {
            lacuna(folder.path(), &["check", "--format", format, "."])
                .env("RAYON_NUM_THREADS", threads)
                .output()
                .unwrap()
        });
        assert!(one.status.code() == Some(1) && one == four);
    }
}

#[test]
fn a_module_in_a_folder_imports_its_neighbour_by_its_full_name() {
    let folder = Folder::with(&[
        ("Lang/Syntax.lac", "data Expr = Number Int"),
        ("Lang/Eval/Step.lac", "import Lang.Syntax def one = Number 1"),
    ]);
    assert_eq!(folder.run(&["outline", "Lang/Eval/Step.lac"]).transcript(), "def one : Expr\nexit 0\n");
}

#[test]
fn a_label_that_one_struct_has_decides_the_type_across_modules_and_in_any_order() {
    let folder = Folder::with(&[
        ("Shapes.lac", "struct P { x : Int, y : Int } struct Q { x : Int, z : Int }"),
        ("Main.lac", "import Shapes def a r = r.y + r.x def b r = r.x + r.y def c r = r.x + 1"),
    ]);
    let types = "def a : P -> Int\ndef b : P -> Int\ndef c : {x : Int} -> Int\nexit 0\n";
    assert_eq!(folder.run(&["outline", "Main.lac"]).transcript(), types);
}
