//! The commands, formats, options and exit statuses of the real binary.

use std::process::Stdio;

use expect_test::{Expect, expect};
use serde_json::json;

use crate::support::{Folder, Outcome, column, lacuna};

const DRAFT: &str = "\
type Table = Map Text ?row
def size (table : Table) (limit : Int) : Int = ?count + limit
def name : Text = size
";
const FINISHED: &str = "\
data Tree f a = Leaf | Node (f (Tree f a)) a
class Size a { size : a -> Int }
type Rose = Tree List
val depth : Rose Int -> Int
def one = 1
";

fn folder() -> Folder {
    Folder::with(&[("draft.lac", DRAFT), ("done.lac", FINISHED), ("open.lac", "def n : Int = ?\n")])
}

fn check(arguments: &[&str], expected: Expect) {
    expected.assert_eq(&folder().run(arguments).transcript());
}

#[test]
fn check_shows_holes_and_errors_over_the_source() {
    check(
        &["check", "draft.lac"],
        expect![[r#"
            note[hole]: ?row : Ty
              --> draft.lac:1:23
              |
            1 | type Table = Map Text ?row
              |                       ^^^^ a type of this kind goes here

            note[hole]: ?count : Int
              --> draft.lac:2:48
              |
            2 | def size (table : Table) (limit : Int) : Int = ?count + limit
              |                                                ^^^^^^ a term of this type goes here
              |
              = in scope: table : Table
                          limit : Int

            error[type-mismatch]: expected `Text`, found `Table -> Int -> Int`
              --> draft.lac:3:19
              |
            3 | def name : Text = size
              |            ----   ^^^^ has type `Table -> Int -> Int`
              |            |
              |            the expected type comes from here

            checked 1 file: 1 error, 2 holes; core verified
            exit 1
        "#]],
    );
}

#[test]
fn the_short_format_has_one_line_for_each() {
    check(
        &["check", "--format", "short", "."],
        expect![[r#"
        ./draft.lac:1:23: note[hole]: ?row : Ty
        ./draft.lac:2:48: note[hole]: ?count : Int
        ./draft.lac:3:19: error[type-mismatch]: expected `Text`, found `Table -> Int -> Int`
        ./open.lac:1:15: note[hole]: ?1 : Int
        checked 3 files: 1 error, 3 holes; core verified
        exit 1
    "#]],
    );
}

#[test]
fn json_has_every_field() {
    let folder = Folder::with(&[("a.lac", "type T = List ?x\ndef f (é : Int) : Int = True\n")]);
    let outcome = folder.run(&["check", "--format=json", "a.lac"]);
    assert_eq!((outcome.status, outcome.reports().len()), (Some(1), 1));
    expect![[r#"
        {"version":1,"path":"a.lac","verified":true,"declarations":[{"name":"T","sort":"type","form":"type","classifier":"Ty","principal":"S(List ?x)","arity":0,"span":{"start":{"line":1,"column":6,"offset":5},"end":{"line":1,"column":7,"offset":6}}},
          {"name":"f","sort":"term","form":"def","classifier":"Int -> Int","span":{"start":{"line":2,"column":5,"offset":21},"end":{"line":2,"column":6,"offset":22}}}],
        "holes":[{"name":"?x","sort":"type","form":"empty","origin":"written","expected":"Ty","span":{"start":{"line":1,"column":15,"offset":14},"end":{"line":1,"column":17,"offset":16}},"scope":[],
        "scope_elided":false},
          {"name":"?1","sort":"term","form":"non-empty","origin":"fault","expected":"Int","span":{"start":{"line":2,"column":25,"offset":42},"end":{"line":2,"column":29,"offset":46}},"scope":[{"name":"é","sort":"term","classifier":"Int"}],
        "scope_elided":false}],
        "kind_holes":[],
        "unknowns":[],
        "assumptions":[],
        "diagnostics":[{"severity":"error","code":"type-mismatch","message":"expected `Int`, found `Bool`","span":{"start":{"line":2,"column":25,"offset":42},"end":{"line":2,"column":29,"offset":46}},"related":[{"message":"the expected type comes from here","span":{"start":{"line":2,"column":19,"offset":36},"end":{"line":2,"column":22,"offset":39}}}]}]}
    "#]].assert_eq(&outcome.stdout.replace("],", "],\n").replace("},{", "},\n  {"));
}

#[test]
fn elaborate_prints_the_core_and_puts_diagnostics_aside() {
    check(
        &["elaborate", "--format", "short", "draft.lac"],
        expect![[r#"
        2> draft.lac:3:19: error[type-mismatch]: expected `Text`, found `Table -> Int -> Int`
        type Table : Ty = Map Text ?row

        def size : Table -> Int -> Int = fun (table : Table) (limit : Int) -> ?count + limit

        def name : Text = ?1(| size |)

        -- ?row : Ty  (type hole at 1:23)
        -- ?count : Int  (term hole at 2:48)
        -- ?1 : Text  (non-empty term hole at 3:19)
        -- The kernel verified this core.
        exit 1
    "#]],
    );
}

#[test]
fn what_elaborate_prints_reads_back() {
    let folder = folder();
    let core = folder.run(&["elaborate", "draft.lac"]).stdout;
    assert_eq!(folder.run_with_input(&["check", "-"], core.as_bytes()).status, Some(0), "{core}");
    let report = folder.run(&["elaborate", "--format", "json", "draft.lac"]).report();
    assert!(core.starts_with(report["core"].as_str().unwrap().trim_end()));
}

#[test]
fn outline_lists_declarations() {
    check(
        &["outline", "done.lac", "open.lac"],
        expect![[r#"
        -- done.lac
        data Tree : (Ty -> Ty) -> Ty -> Ty  -- takes 2 arguments
          Leaf : forall (f : Ty -> Ty) a. Tree f a
          Node : forall (f : Ty -> Ty) a. f (Tree f a) -> a -> Tree f a
        class Size : Ty -> Constraint  -- takes 1 argument
          size : forall a. Size a => a -> Int
        type Rose : Ty -> Ty  -- takes 1 argument
        val depth : Rose Int -> Int
        def one : Int
        -- open.lac
        def n : Int
        exit 0
    "#]],
    );
    check(
        &["outline", "--format", "short", "open.lac"],
        expect![[r#"
        open.lac:1:5: def n : Int
        exit 0
    "#]],
    );
}

#[test]
fn kind_synthesizes_and_analyzes() {
    check(
        &["kind", "Map ?key"],
        expect![[r#"
        kind: S(Map ?key : Ty -> Ty)
        core: Map ?key
        ?key : Ty  (type hole at 1:5)
        exit 0
    "#]],
    );
    check(
        &["kind", "?"],
        expect![[r#"
        kind: KHole
        core: ?1
        ?1 : KHole  (type hole at 1:1)
        exit 0
    "#]],
    );
    check(
        &["kind", "?", "--against", "Ty -> Ty"],
        expect![[r#"
        kind: Ty -> Ty
        core: ?1
        ?1 : Ty -> Ty  (type hole at 1:1)
        exit 0
    "#]],
    );
    check(
        &["kind", "List", "--against", "Ty"],
        expect![[r#"
        2> error[kind-mismatch]: expected kind `Ty`, but `List` has kind `Ty -> Ty`: `List` takes 1 argument, has 0
        2>   --> <type>:1:1
        2>   |
        2> 1 | List
        2>   | ^^^^ has kind `Ty -> Ty`
        2> 2 | Ty
        2>   | -- the expected kind comes from here
        2>   |
        2>   = help: give it 1 more argument, or a hole `?` for now
        2>
        kind: Ty
        core: ?1(| List |)
        ?1 : Ty  (non-empty type hole at 1:1)
        exit 1
    "#]],
    );
}

#[test]
fn type_synthesizes_and_analyzes() {
    check(
        &["type", "fun x -> x"],
        expect![[r#"
        type: forall a. a -> a
        core: fun @(a : Ty) (x : a) -> x
        exit 0
    "#]],
    );
    check(
        &["type", "fun x -> [x, ?]", "--against", "Int -> List Int"],
        expect![[r#"
        type: Int -> List Int
        core: fun (x : Int) -> [x, ?1]
        ?1 : Int  (term hole at 1:14)
            x : Int
        exit 0
    "#]],
    );
}

#[test]
fn a_query_reports_only_on_itself() {
    check(
        &["type", "--in", "draft.lac", "size ?t"],
        expect![[r#"
        2> note: draft.lac has 1 error, which `lacuna check` on it shows
        type: Int -> Int
        core: size ?t
        ?t : Table  (term hole at 1:6)
        exit 0
    "#]],
    );
    let report = folder().run(&["kind", "--in", "done.lac", "--format", "json", "Rose ?a"]).report();
    assert_eq!((&report["classifier"], &report["principal"]), (&json!("Ty"), &json!("S(Rose ?a)")));
    assert_eq!(report["holes"][0]["span"]["start"], json!({"line": 1, "column": 6, "offset": 5}));
}

#[test]
fn a_broken_query_still_has_an_answer() {
    for text in ["", "(", "{- open", "Int def x = 1", "\"", "a\nb"] {
        for command in ["kind", "type"] {
            let outcome = folder().run(&[command, "--format", "json", text, "--against", text]);
            assert_eq!(outcome.status, Some(1), "{command} {text:?}: {outcome:?}");
            assert!(outcome.report()["core"].is_string());
            assert_eq!(folder().run(&[command, text, "--in", "done.lac"]).status, Some(1));
        }
    }
}

#[test]
fn holes_fail_only_when_denied() {
    let folder = folder();
    folder.write("kind.lac", "data T (a : ?) = T\n");
    folder.write("named.lac", "data T (a : KHole) = T\n");
    folder.write("cast.lac", "def f (x : Int) : Text = (x :> ?? :> Text)\n");
    folder.write("Loose.lac", "type U = ??\n");
    folder.write("user.lac", "import Loose\ndef f (x : Int) : Text = (x :> U :> Text)\n");
    let unfinished = ["open.lac", "kind.lac", "named.lac", "cast.lac", "user.lac"].map(|file| (file, 1));
    for (file, denied) in [("done.lac", 0)].into_iter().chain(unfinished) {
        assert_eq!(folder.run(&["check", file]).status, Some(0));
        for command in ["check", "elaborate", "outline"] {
            assert_eq!(folder.run(&[command, "--deny-holes", file]).status, Some(denied), "{command} {file}");
        }
    }
    expect![[r#"
        kind.lac:1:13: error[hole]: a kind is left open
        open.lac:1:15: error[hole]: ?1 : Int
        checked 2 files: no errors, 2 holes; core verified
    "#]]
    .assert_eq(&folder.run(&["check", "--deny-holes", "--format=short", "kind.lac", "open.lac"]).stdout);
}

#[test]
fn a_query_may_be_a_vector() {
    let outcome = folder().run(&["type", "#(1, True)"]);
    assert_eq!(outcome.transcript(), "type: #(Int, Bool)\ncore: #(1, True)\nexit 0\n");
    for (against, status) in [("#(Int, List Text)", 0), ("(Int, List Text)", 1)] {
        assert_eq!(folder().run(&["type", "#(1, [])", "--against", against]).status, Some(status));
    }
}

#[test]
fn standard_input_imports_from_the_current_folder() {
    let outcome =
        folder().run_with_input(&["outline", "--format", "short", "-"], b"import done\ndef two = one + 1");
    assert_eq!(outcome.transcript(), "<stdin>:2:5: def two : Int\nexit 0\n");
    let outcome =
        folder().run_with_input(&["outline", "-XHaskell2010", "-"], b"newtype Fix f = In (f (Fix f))");
    assert!(outcome.stdout.starts_with("data Fix :: (Type -> Type) -> Type"), "{outcome:?}");
}

#[test]
fn each_misuse_gets_one_line() {
    let folder = folder();
    std::fs::create_dir(folder.path().join("bare")).unwrap();
    let mut transcript = String::new();
    for line in [
        "",
        "chekc a.lac",
        "frobnicate",
        "check",
        "check --deny-hole a.lac",
        "check --wat",
        "check -z",
        "check -XNoPolyKind a.hs",
        "check -XGADTs -XNondecreasingIndentation -XNoStarIsType -XWat a.hs",
        "check --format",
        "check --format xml a.lac",
        "check --color=alway a.lac",
        "check --deny-holes=1 a.lac",
        "check --against Ty a.lac",
        "check --include nowhere done.lac",
        "check nowhere.lac",
        "check bare",
        "elaborate done.lac open.lac",
        "elaborate bare",
        "kind List Int",
        "kind --in nowhere.lac Int",
        "type --fits 1",
        "type -1",
        "lsp done.lac",
    ] {
        let Outcome { status, stdout, stderr } = folder.run(&line.split_whitespace().collect::<Vec<_>>());
        assert_eq!((status, stdout.as_str(), stderr.lines().count()), (Some(2), "", 1), "{line}");
        transcript += &stderr;
    }
    expect![[r#"
        error: no command given; try `lacuna check FILE`, or see `lacuna --help`
        error: unknown command `chekc`; did you mean `check`?
        error: unknown command `frobnicate`; it must be one of check, elaborate, outline, kind, type, run, repl, lsp
        error: `check` needs a file or a folder, or `-` for standard input
        error: unknown option `--deny-hole`; did you mean `--deny-holes`?
        error: unknown option `--wat`; see `lacuna --help`
        error: unknown option `-z`; see `lacuna --help`
        error: unknown extension `-XNoPolyKind`; did you mean `-XNoPolyKinds`?
        error: unknown extension `-XWat`
        error: missing argument for option '--format'
        error: unknown format `xml`; it must be one of human, short, json
        error: unknown color setting `alway`; did you mean `always`?
        error: unexpected argument for option '--deny-holes': "1"
        error: `--against` is an option of `kind` and `type`, not of `check`
        error: `--include` needs a folder, and nowhere is none
        error: cannot read nowhere.lac: no such file or directory
        error: no .lac, .hs or .lhs file in bare
        error: `elaborate` needs exactly one file, or `-` for standard input
        error: cannot read bare: is a directory
        error: `kind` needs exactly one type, in quotes: lacuna kind 'List ?'
        error: cannot read nowhere.lac: no such file or directory
        error: `--fits` is an option of `check`, not of `type`
        error: unknown option `-1`; put `--` before text that starts with `-`
        error: `lsp` takes no path: the editor says which files to check
    "#]]
    .assert_eq(&transcript);
}

#[test]
fn an_unreadable_path_costs_no_other() {
    let outcome = folder().run(&["check", "--format", "json", "nowhere.lac", "draft.lac", "./draft.lac"]);
    assert_eq!((outcome.status, &outcome.report()["path"]), (Some(2), &json!("draft.lac")));
}

#[test]
fn every_command_has_help() {
    let folder = folder();
    let overview = folder.run(&["--help"]).stdout;
    for command in ["check", "elaborate", "outline", "kind", "type", "lsp"] {
        assert!(overview.contains(&format!("\n  {command} ")));
        let help = folder.run(&[command, "--help"]);
        assert!(help.status == Some(0) && help.stdout.contains(&format!("Usage: lacuna {command} ")));
        assert_eq!(folder.run(&["help", command]), help);
    }
    assert_eq!(folder.run(&["--version"]).stdout, concat!("lacuna ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn colour_is_off_in_a_pipe_unless_asked_for() {
    let folder = folder();
    for (format, color, is_colored) in [
        ("human", "auto", false),
        ("human", "never", false),
        ("human", "always", true),
        ("short", "always", true),
        ("json", "always", false),
    ] {
        let stdout = folder.run(&["check", "--format", format, "--color", color, "draft.lac"]).stdout;
        assert_eq!(stdout.contains('\x1b'), is_colored, "{format} {color}");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::with(&[(
        "many.lac",
        &(0..2000).map(|i| format!("def n{i} : Int = ?\n")).collect::<String>(),
    )]);
    for arguments in [&["check"][..], &["elaborate"], &["outline"], &["check", "--format", "json"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = lacuna(folder.path(), arguments);
        let outcome =
            Outcome::from(command.arg("many.lac").stdout(writer).stderr(Stdio::piped()).output().unwrap());
        assert_eq!(outcome.transcript(), "exit 0\n");
    }
}

#[test]
#[cfg(unix)]
fn control_characters_are_only_shown() {
    let name = "a\x1b[2J\n.lac";
    let folder = Folder::with(&[(
        name,
        "def t : Int = \"\x1b[31m\u{9b}\u{202e}\u{2028}\x07\" -- \x1b]0;x\ndef \x1b = \0\n",
    )]);
    for command in ["check", "elaborate", "outline"] {
        for format in ["human", "short", "json"] {
            let transcript = folder.run(&[command, "--format", format, name]).transcript();
            assert!(
                !transcript.contains(['\x1b', '\x07', '\0', '\u{9b}', '\u{202e}', '\u{2028}']),
                "{transcript:?}"
            );
        }
    }
    let report = folder.run(&["elaborate", "--format", "json", name]).report();
    assert_eq!(report["path"], name);
    assert!(report["core"].as_str().unwrap().contains('\u{202e}'));
}

#[test]
fn a_long_line_and_a_tall_label_are_cut_down() {
    let items = "1, ".repeat(400);
    let text = format!(
        "def a : List Int = [{items}True, {items}1]\ndef b : Int =\n  {{ x = 1\n{}  }}\n",
        (0..9).map(|i| format!("  , y{i} = 1\n")).collect::<String>()
    );
    expect![[r#"
        error[type-mismatch]: expected `Int`, found `Bool`
          --> a.lac:1:1221
          |
        1 | def a : List Int = [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,...1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, True, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1...
          |         --------                                                                                                   ^^^^ has type `Bool`
          |         |
          |         the expected type comes from here

        error[type-mismatch]: expected `Int`, found `{x : Int, y0 : Int, y1 : Int, y2 : Int, y3 : Int, y4 : Int, y5 : Int, y6 : Int, y7 : Int, y8 : Int}`
           --> a.lac:3:3
           |
         2 |   def b : Int =
           |           --- the expected type comes from here
         3 | /   { x = 1
         4 | |   , y0 = 1
           . |
        12 | |   , y8 = 1
        13 | |   }
           | \---^ has type `{x : Int, y0 : Int, y1 : Int, y2 : Int, y3 : Int, y4 : Int, y5 : Int, y6 : Int, y7 : Int, y8 : Int}`

        checked 1 file: 2 errors, no holes; core verified
    "#]].assert_eq(&Folder::with(&[("a.lac", &text)]).run(&["check", "a.lac"]).stdout);
}

#[test]
fn a_scope_lists_what_is_visible_and_elides_the_rest() {
    let lets: String = (0..100).map(|i| format!("let x{i} = {i} in ")).collect();
    let text = format!("def a = fun @t (x : t) -> let x = True in ?small\ndef b = {lets}?large");
    let report = Folder::with(&[("a.lac", &text)]).report("a.lac");
    let (small, large) = (&report["holes"][0], &report["holes"][1]);
    assert_eq!(
        (column(small, "scope", "classifier"), &small["scope_elided"]),
        (vec!["Ty", "Bool"], &json!(false))
    );
    let names = column(large, "scope", "name");
    assert_eq!((names.len(), names.last(), &large["scope_elided"]), (32, Some(&"x99"), &json!(true)));
}

#[test]
fn each_hole_says_why_it_is_there() {
    let text = "class C a { c : a } instance C Int {}\ndef a : Int = (| True |) def b : Int = True def d : Int =\n\
                val h : ? def e : List ? = c";
    let report = Folder::with(&[("a.lac", text)]).run(&["check", "--format", "json", "a.lac"]).report();
    let origins = ["missing-method", "written", "fault", "fault", "written", "written", "evidence"];
    assert_eq!(column(&report, "holes", "origin"), origins);
}
