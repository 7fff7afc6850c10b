//! What `--help` prints.

use super::arguments::{Command, Reference};

const OVERVIEW: &str = "\
Gives every program a meaning, finished or not: a checked core, its holes, and all its errors.

Usage: lacuna COMMAND [OPTIONS]

Commands:
  check PATH...     Show the errors and holes in files or folders
  elaborate FILE    Print the explicit core, then the hole context
  outline PATH...   List each declaration with its kind or type
  kind TYPE         Show one type's principal kind, core and holes
  type TERM         Show one term's type, core and holes
  run FILE [TERM]   Run a term, or `main`, around the holes and errors
  repl [FILE]       Run terms and add declarations at a prompt
  lsp               Run the language server
  explain [CODE]    Explain a diagnostic code, or list them all
  completions SHELL  Print a completion script for bash, zsh or fish

Options:
";

const CHECK: &str = "\
Shows the errors and holes in files or folders, then a summary.

Usage: lacuna check [OPTIONS] PATH...

A folder is searched for .lac, .hs and .lhs files. The path `-` is standard input.

Options:
  --fits            List the names that fit each hole
  --unknowns        List each thing that could not be seen, with the reason
";

const ELABORATE: &str = "\
Prints the explicit core, then the hole context and the kernel's verdict as comments.

Usage: lacuna elaborate [OPTIONS] FILE

The file `-` is standard input. Diagnostics go to standard error.

Options:
";

const OUTLINE: &str = "\
Lists each declaration with its kind or type.

Usage: lacuna outline [OPTIONS] PATH...

A folder is searched for .lac, .hs and .lhs files. The path `-` is standard input.
Diagnostics go to standard error.

Options:
";

const KIND: &str = "\
Shows one type's principal kind, core and holes.

Usage: lacuna kind [OPTIONS] TYPE

Example: lacuna kind 'Map ?key' --against 'Ty -> Ty'

Options:
  --against KIND    Analyze the type against a kind
";

const TYPE: &str = "\
Shows one term's type, core and holes.

Usage: lacuna type [OPTIONS] TERM

Example: lacuna type 'fun x -> [x, ?]' --against 'Int -> List Int'

Options:
  --against TYPE    Analyze the term against a type
";

const RUN: &str = "\
Runs a term in the scope of a .lac file, around its holes and errors. The term is `main` unless given.

Usage: lacuna run [OPTIONS] FILE [TERM]

Prints the result, then the holes that were reached and what failed. Diagnostics go to standard error.

Options:
";

const REPL: &str = "\
Runs terms and adds declarations at a prompt, in the scope of a .lac file if one is given.

Usage: lacuna repl [OPTIONS] [FILE]

At the prompt, `:help` lists the commands.

Options:
";

const LIMIT_OPTIONS: &str = "  --max-steps N     Stop a run after so many calls (1000000000)
  --max-memory MB   Stop a run whose values and stack take more (512)
  --max-output N    Cut the result after so many bytes (100000)
";

const LSP: &str = "\
Runs the language server on standard input and output.

Usage: lacuna lsp [OPTIONS]

Options:
";

const EXPLAIN: &str = "\
Explains a diagnostic code, with a program that has it and that program mended. With no code it lists them all.

Usage: lacuna explain [CODE]
";

const COMPLETIONS: &str = "\
Prints a script that completes commands, options and codes in bash, zsh or fish.

Usage: lacuna completions SHELL

Example: source <(lacuna completions bash)
";

const QUERY_OPTIONS: &str = "  --in FILE         Use the declarations and imports of a file
  --explain         Print the kernel's derivation
  --latex           Print the derivation as LaTeX
";

const REPORT_OPTIONS: &str = "  --format FORMAT   human (the default), short or json
  --color WHEN      auto (the default, which heeds NO_COLOR), always or never
  --deny-holes      Fail if there is a hole
";

const COMMON_OPTIONS: &str = "  --include DIR     Also look for imports under this folder
  -XEXTENSION       Turn on a Haskell extension, and read text with no file name as Haskell
  --skip-terms      Check only the types and signatures of Haskell modules
  -h, --help        Print help
  -V, --version     Print the version
";

const EXIT_STATUS: &str = "
Exit status: 0 no errors, 1 errors, 2 bad usage or an unreadable path, 3 a bug in lacuna.
";

pub(super) fn reference(command: Reference) -> &'static str {
    match command {
        Reference::Explain => EXPLAIN,
        Reference::Completions => COMPLETIONS,
    }
}

pub(super) fn text(command: Option<Command>) -> String {
    let (own, query_options) = match command {
        None => (OVERVIEW, ""),
        Some(Command::Check) => (CHECK, ""),
        Some(Command::Elaborate) => (ELABORATE, ""),
        Some(Command::Outline) => (OUTLINE, ""),
        Some(Command::Kind) => (KIND, QUERY_OPTIONS),
        Some(Command::Type) => (TYPE, QUERY_OPTIONS),
        Some(Command::Run) => (RUN, LIMIT_OPTIONS),
        Some(Command::Repl) => return [REPL, LIMIT_OPTIONS, COMMON_OPTIONS].concat(),
        Some(Command::Lsp) => return [LSP, COMMON_OPTIONS].concat(),
    };
    [own, query_options, REPORT_OPTIONS, COMMON_OPTIONS, EXIT_STATUS].concat()
}
