//! What a workspace keeps and what it checks again.

use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use tempfile::TempDir;

use super::interface::Standing;
use super::language::Environment;
use super::parsed::File;
use super::*;
use crate::core::{Node, Ty};
use crate::kernel;
use crate::source::Decoded;
use crate::syntax::NESTING_LIMIT;

const NAMES: [&str; 4] = ["Base.lac", "Middle.lac", "Top.lac", "Apart.lac"];

struct Project {
    folder: TempDir,
    workspace: Workspace,
    modules: Vec<Arc<Module>>,
}

impl Project {
    fn new() -> Project {
        let folder = TempDir::new().unwrap();
        let texts = [
            "def base = 1",
            "import Base\ndef middle = base",
            "import Middle\ndef top : Int = middle",
            "import Later",
        ];
        NAMES.iter().zip(texts).for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        let mut project =
            Project { folder, workspace: Workspace::new(Settings::default()), modules: Vec::new() };
        project.check();
        project
    }

    fn edit(&mut self, name: &str, text: &str) {
        self.workspace.set_overlay(&self.folder.path().join(name), Decoded::from_buffer(text.to_owned()));
    }

    /// The modules that were elaborated again, each with its number of errors.
    fn check(&mut self) -> Vec<(&'static str, usize)> {
        let modules = self.workspace.check(&NAMES.map(|name| self.folder.path().join(name)));
        let before = std::mem::replace(&mut self.modules, modules.into_iter().map(Result::unwrap).collect());
        let pairs = NAMES.into_iter().zip(&self.modules).zip(&before);
        pairs
            .filter(|((_, new), old)| !Arc::ptr_eq(new, old))
            .map(|((name, new), _)| (name, new.error_count()))
            .collect()
    }
}

#[test]
fn an_edit_costs_its_module_and_the_importers() {
    let mut project = Project::new();
    assert_eq!(project.check(), []);
    project.edit("Middle.lac", "import Base\ndef middle = True");
    assert_eq!(project.check(), [("Middle.lac", 0), ("Top.lac", 1)]);
    project.edit("Middle.lac", "import Base\ndef middle = True");
    assert_eq!(project.check(), []);
}

#[test]
fn an_overlay_wins_over_the_disk_until_it_is_removed() {
    let mut project = Project::new();
    let base = project.folder.path().join("Base.lac");
    project.edit("Base.lac", "def base = 1");
    fs::write(&base, "def base = False").unwrap();
    assert_eq!(project.check(), []);
    project.workspace.remove_overlay(&base);
    assert_eq!(project.check(), [("Base.lac", 0), ("Middle.lac", 0), ("Top.lac", 1)]);
}

#[test]
fn a_quick_change_of_the_same_size_is_noticed() {
    let mut project = Project::new();
    let base = project.folder.path().join("Base.lac");
    let time = SystemTime::now() + Duration::from_secs(600);
    for (text, errors) in [("def base = 1234", 0), ("def base = True", 1)] {
        fs::write(&base, text).unwrap();
        fs::File::options().write(true).open(&base).unwrap().set_modified(time).unwrap();
        assert_eq!(project.check(), [("Base.lac", 0), ("Middle.lac", 0), ("Top.lac", errors)]);
    }
}

#[test]
fn a_module_that_comes_or_goes_is_noticed() {
    let mut project = Project::new();
    let later = project.folder.path().join("Later.lac");
    fs::write(&later, "").unwrap();
    assert_eq!(project.check(), [("Apart.lac", 0)]);
    fs::remove_file(&later).unwrap();
    assert_eq!(project.check(), [("Apart.lac", 1)]);
    project.edit("Later.lac", "");
    assert_eq!(project.check(), [("Apart.lac", 0)]);
}

#[test]
fn a_panic_becomes_the_verdict_on_its_module() {
    let source = Arc::new(Decoded::from_buffer(String::new()));
    let file = File::new(Path::new("/a.lac").to_owned(), source);
    let parsed = file.parse_with(|_| panic!("on purpose"));
    let module = Arc::new(pipeline::check(&Default::default(), &file, parsed, Vec::new(), None));
    assert!(matches!(Supply::of(&module), Supply::Unreadable(_)));
    let verdict = Report::new("a.lac".to_owned(), module).verdict();
    assert_eq!(verdict.unwrap_err().to_string(), "checking stopped: on purpose");
}

fn editor_workspace() -> Workspace {
    Workspace::new(Settings { goal: Goal::Editor, ..Settings::default() })
}

fn check_text(workspace: &mut Workspace, path: &str, text: &str) -> Arc<Module> {
    workspace.set_overlay(Path::new(path), Decoded::from_buffer(text.to_owned()));
    workspace.check_one(Path::new(path)).unwrap()
}

/// The bodies that are checked again when `from` becomes `to`, which an interrupted check leaves to do.
fn reached(path: &str, text: &str, from: &str, to: &str) -> String {
    let mut workspace = editor_workspace();
    check_text(&mut workspace, path, text);
    workspace.interrupt = Some(Arc::new(true.into()));
    let module = check_text(&mut workspace, path, &text.replacen(from, to, 1));
    let (resumption, store) = (module.resumption.as_ref().unwrap(), &module.program.store);
    let units = resumption.interface.units.iter().zip(&resumption.standings);
    let unchecked = units.filter(|(_, standing)| **standing == Standing::Unchecked);
    let names: Vec<_> = unchecked.map(|(unit, _)| store.text(store.globals[unit.global].name)).collect();
    workspace.interrupt = None;
    assert!(workspace.check_one(Path::new(path)).unwrap().is_finished);
    names.join(" ")
}

#[test]
fn an_edit_costs_the_bodies_that_it_can_reach() {
    let text = "data T = A | B\ntype U = T\nval u : U\nclass C a { c : a }\ndef base : Int = 1\n\
                def user : Int = base\ndef further : Int = user\ndef inferred = 2\ndef late : Int = inferred\n\
                def hidden : Int = let _ = u in 3\ndef length1 : Int = length [4]\n";
    let reached = |from, to| reached("/a.lac", text, from, to);
    assert_eq!(reached("Int = 1", "Int = 1 + 1"), "base");
    assert_eq!(reached("base : Int", "base : Bool"), "base user");
    assert_eq!(reached("inferred = 2", "inferred = 22"), "");
    assert_eq!(reached("inferred = 2", "inferred = True"), "late");
    assert_eq!(reached("A | B", "A | B | D"), "hidden");
    assert_eq!(reached("val u", "val length : Int\nval u"), "length1");
    assert_eq!(
        reached("val u", "instance C Int { c = 1 }\nval u"),
        "cIntInstance base user further late hidden length1"
    );
}

#[test]
fn an_edit_to_haskell_costs_the_bodies_that_it_can_reach() {
    let text = "{-# LANGUAGE CPP #-}\nimport Unread\n#define ONE 1\ndata T = A | B\n\nbase :: Int\nbase = ONE\n\
                user :: Int\nuser = base\nsame :: a -> a\nsame x = x\ntrusting :: Int\ntrusting = lengthy\nother = A\n";
    let (reached, all) = (|from, to| reached("/A.hs", text, from, to), "base user same trusting");
    assert_eq!(reached("x = x", "x = id x"), "same");
    assert_eq!(reached("base :: Int", "base :: Word"), "base user");
    assert_eq!(reached("same :: a", "same :: forall a. a"), "same");
    assert_eq!(reached("other = A", "other = 'a'"), "");
    assert_eq!(reached("other = A", "lenghty = A"), "trusting");
    assert_eq!(reached("A | B", "A | B | C"), all);
    assert_eq!(reached("ONE 1", "ONE True"), all);
}

#[test]
fn typing_a_signature_keeps_the_rest_of_the_interface() {
    let text = |signature| {
        format!("def one : Int = 1\ndef two : {signature} = one\ndef three : Int = two\ndef four = one\n")
    };
    let mut workspace = editor_workspace();
    let mut check = |text: &str| {
        let module = check_text(&mut workspace, "/a.lac", text);
        (module.resumption.as_ref().unwrap().interface.amendments, module.error_count())
    };
    assert_eq!(check(&text("Int")), (0, 0));
    assert_eq!(check(&text("Bool")), (1, 2));
    assert_eq!(check(&text("Boo")), (1, 1));
    assert_eq!(check(&text("Int")), (1, 0));
    assert_eq!(check(&text("(Int")), (1, 1));
    assert_eq!(check(&text("(Int)")), (1, 0));
    // The type of `four` is inferred from this one.
    assert_eq!(check(&text("(Int)").replacen("Int", "(Int)", 1)), (0, 0));
}

#[test]
fn typing_a_haskell_body_keeps_the_interface() {
    let text = |body| format!("module A where\none :: Bool\none = {body}\ntwo :: Char\ntwo = one\n");
    let mut workspace = editor_workspace();
    let mut check = |text: &str| {
        let module = check_text(&mut workspace, "/A.hs", text);
        let places = module.diagnostics.iter().map(|it| text[it.span.range()].to_owned());
        (module.resumption.as_ref().unwrap().interface.amendments, places.collect::<Vec<_>>().join(","))
    };
    assert_eq!(check(&text("True")), (0, "one".into()));
    assert_eq!(check(&text("not 'c'")), (1, "'c',one".into()));
    assert_eq!(check(&text("not (True")), (2, ",one".into()));
    assert_eq!(check(&text("False\nlimit = 1")), (0, "one".into()));
    // This body might have decided the type of `limit`.
    assert_eq!(check(&text("True\nlimit = 1")), (0, "one".into()));
}

#[test]
fn an_edit_to_a_body_leaves_the_importers_alone() {
    for (ending, base, user) in [
        ("lac", "def base : Int = 1\ndef inferred = 2\n", "import Base\ndef user : Int = base"),
        ("hs", "module Base where\nbase :: Int\nbase = 1\n", "import Base\nuser :: Int\nuser = base"),
    ] {
        let (mut workspace, paths) =
            (editor_workspace(), ["Base", "User"].map(|it| format!("/{it}.{ending}")));
        let mut user_with = |base: &str| {
            check_text(&mut workspace, &paths[0], base);
            check_text(&mut workspace, &paths[1], user)
        };
        let first = user_with(base);
        assert_eq!(first.error_count(), 0);
        assert!(Arc::ptr_eq(&first, &user_with(&base.replace("= 1", "= 1 + True"))), "{ending}");
        assert!(Arc::ptr_eq(&first, &user_with(&base.replace("= 2", "= 22"))), "{ending}");
        assert!(!Arc::ptr_eq(&first, &user_with(&base.replace("Int", "Bool"))), "{ending}");
    }
}

#[test]
fn a_panic_costs_one_definition() {
    let text = "def a : Int = True\ndef b : Int = length [?]\ndef c = (?lost, fun x -> id x)\ndef d : Text = c ++ ?\n\
                def e : Int = id 1\ndef f : Bool = 2\n";
    for goal in [Goal::Core, Goal::Editor] {
        let environment =
            Environment { settings: Settings { goal, ..Settings::default() }, ..Default::default() };
        let file = File::new("/a.lac".into(), Arc::new(Decoded::from_buffer(text.to_owned())));
        let reading = pipeline::Reading::of(&environment, &file, None);
        let begun = reading.begin(
            &environment,
            &file,
            Vec::new(),
            Some(|| panic!("on purpose")),
            None,
            goal.purpose(),
        );
        let report = Report::new(String::new(), Arc::new(begun.ok().unwrap().finish(goal, None)));
        assert_eq!(report.verdict().unwrap_err().to_string(), "checking stopped: in `c`: on purpose");
        assert_eq!(report.diagnostics().map(|it| it.span.start.line).collect::<Vec<_>>(), [1, 6]);
        assert_eq!(report.holes().map(|it| it.span.start.line).collect::<Vec<_>>(), [1, 4, 6]);
    }
}

#[test]
fn batches_and_threads_change_nothing() {
    let line = |number: usize| match number % 97 {
        0 => format!("def d{number} : Int = ?shared + True\n"),
        1 => format!("def d{number} (x : ?) : Bool = ?shared < (1 +\n"),
        _ => {
            format!("def d{number} : Int = let x = d{} in x -- {}\n", number / 97 * 97, "padding ".repeat(30))
        }
    };
    let text: String = (0..400).map(line).collect();
    assert!(text.len() > 3 * bodies::BATCH);
    let outcome = |goal, threads| {
        let check = || Checker::with(Settings { goal, ..Settings::default() }).check_text("/a.lac", &*text);
        let report = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(check);
        assert!(report.verdict().is_ok() && report.has_errors());
        let kept = report.module.program.terms.terms.len();
        (
            format!("{:?}", (report.diagnostics().collect::<Vec<_>>(), report.holes().collect::<Vec<_>>())),
            kept,
        )
    };
    let (whole, one, four) = (outcome(Goal::Core, 1), outcome(Goal::Report, 1), outcome(Goal::Report, 4));
    assert_eq!((&whole.0, &one), (&one.0, &four));
    assert!(one.1 * 10 < whole.1);
}

/// What a report says, and how many kinds and types its store has.
fn said_of(text: &str, goal: Goal, threads: usize) -> (String, usize) {
    let check = || Checker::with(Settings { goal, ..Settings::default() }).check_text("/a.lac", text);
    let report = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(check);
    assert_eq!(report.verdict(), Ok(()));
    let lists = (report.diagnostics(), report.holes(), report.declarations());
    let lists: (Vec<_>, Vec<_>, Vec<_>) = (lists.0.collect(), lists.1.collect(), lists.2.collect());
    let mut store = report.module.program.store.clone();
    (format!("{lists:#?}"), store.intern(Node::Int(i64::MIN)).into())
}

#[test]
fn signatures_that_are_elaborated_apart_say_the_same() {
    let definitions = [
        "forall a b. (a -> b) -> List a -> List b = map",
        "forall (f : Ty -> Ty) a. C (f a) => f a -> f a = fun x -> x",
        "forall #(a, b). #(a, b) -> #(b, a) = fun #(x, y) -> #(y, x)",
        "{left : Int, N : Int} -> <Some : Int, N : Bool> -> Int = fun r _ -> r.left",
        "forall (k : Kind) (a : k). P @k a -> P 3 -> P True -> Int = fun _ _ _ -> 0",
        "forall (a : S(Int)). a -> exists b. (b, a) = fun x -> pack @Int (1, x)",
        "forall a. P a\n  -> (fun t -> t) Int = fun _ -> 1 -- a = b",
        "forall first second. first -> second = fun x -> x",
        "Int -> Int = fun x -> x",
        "(Int -> Int) = True",
        "Int -> ?shared = fun x -> 1",
        "? -> Lsit Int = fun x -> x",
        "a -> a = fun x -> x",
        "Int -> Int = fun x -> (x +",
    ];
    let line = |number: usize| match number {
        500 => "def late : (Maybe Int, Int, Int, Int, Int) -> Int = fun _ -> 0\n".to_owned(),
        600 => "{-\ndef hidden : Int = True\n-}\ndef d1 : Bool = True\n".to_owned(),
        _ => {
            let choices = if number.is_multiple_of(5) { definitions.len() } else { 9 };
            format!("def d{number} : {}\n", definitions[number % choices].replace('N', &format!("n{number}")))
        }
    };
    let head = "option poly_kinds\nclass C a { c : a }\ndata P a = P\ndef inferred = d701\n".to_owned();
    let text = (0..900).map(line).fold(head, |text, line| text + &line);
    let (whole, apart) = (said_of(&text, Goal::Core, 1), said_of(&text, Goal::Report, 1));
    assert_eq!((&whole.0, &apart), (&apart.0, &said_of(&text, Goal::Report, 4)));
    assert!(apart.0.contains("late") && !apart.0.contains("hidden"));

    let broken = text.replace("def d801 : ", "def d801 : -> ");
    let in_order = said_of(&broken, Goal::Report, 2);
    assert_eq!(said_of(&broken, Goal::Core, 1).0, in_order.0);
    // A signature that travels leaves behind what its inference made.
    assert!(apart.1 < in_order.1);
}

#[test]
fn kernels_that_share_the_declarations_give_the_first_rejection() {
    let text: String = (0..1100).map(|n| format!("data T{n} = A{n} | B{n} Int\n")).collect();
    let module = check_text(&mut Workspace::new(Settings::default()), "/a.lac", &text);
    assert!(matches!(module.verdict, Verdict::Verified) && module.program.store.is_mostly_frozen());
    let mut program = module.program.clone();
    for (position, name) in [(3299, "B1099"), (1024, "A341"), (1, "A0")] {
        program.store.globals[program.declarations[position]].classifier = Ty::INT;
        assert_eq!(kernel::verify(&mut program).unwrap_err().declaration.as_deref(), Some(name));
    }
}

#[test]
fn a_declaration_that_nests_too_deep_costs_no_later_signature() {
    let text = format!("def a = {}1\ndef b (x : Int) : Int = True\n", "(".repeat(NESTING_LIMIT as usize + 1));
    let report =
        Checker::with(Settings { goal: Goal::Report, ..Settings::default() }).check_text("/a.lac", text);
    assert_eq!(report.diagnostics().map(|it| it.span.start.line).collect::<Vec<_>>(), [1, 2]);
}

#[test]
fn only_an_inferred_type_may_have_lost_a_quantifier() {
    let text = "val g : ?? -> Int\ndef inferred = fun x -> g x\ndef a = g @Int\ndef b = inferred @Int\n";
    let report = Checker::with(Settings::default()).check_text("/a.lac", text);
    assert_eq!(report.diagnostics().map(|it| it.span.start.line).collect::<Vec<_>>(), [3]);
}
