//! Reading the command line.

use std::path::PathBuf;

use lexopt::prelude::*;

use super::{codes, completions, help};
use crate::driver::Settings;
use crate::eval::Limits;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Command {
    Check,
    Elaborate,
    Outline,
    Kind,
    Type,
    Run,
    Repl,
    Lsp,
}

/// A command that reads no file, and only prints.
#[derive(Clone, Copy)]
pub(super) enum Reference {
    Explain,
    Completions,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Format {
    #[default]
    Human,
    Short,
    Json,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Color {
    #[default]
    Auto,
    Always,
    Never,
}

#[derive(Default)]
pub(super) struct Options {
    /// The paths, or the one type or term.
    pub operands: Vec<PathBuf>,
    pub settings: Settings,
    pub format: Format,
    pub color: Color,
    pub deny_holes: bool,
    pub fits: bool,
    pub unknowns: bool,
    pub against: Option<String>,
    /// The file of `--in`.
    pub scope: Option<PathBuf>,
    pub explain: bool,
    pub latex: bool,
    pub limits: Limits,
    /// The editor that `lsp` must not outlive.
    pub client_process: Option<u32>,
}

pub(super) enum Request {
    Run(Command, Box<Options>),
    Help(Option<Command>),
    Version,
    /// A text that needs no file.
    Print(String),
}

pub(super) const COMMANDS: [(&str, Command); 8] = [
    ("check", Command::Check),
    ("elaborate", Command::Elaborate),
    ("outline", Command::Outline),
    ("kind", Command::Kind),
    ("type", Command::Type),
    ("run", Command::Run),
    ("repl", Command::Repl),
    ("lsp", Command::Lsp),
];
pub(super) const REFERENCES: [(&str, Reference); 2] =
    [("explain", Reference::Explain), ("completions", Reference::Completions)];
pub(super) const FORMATS: [(&str, Format); 3] =
    [("human", Format::Human), ("short", Format::Short), ("json", Format::Json)];
pub(super) const COLORS: [(&str, Color); 3] =
    [("auto", Color::Auto), ("always", Color::Always), ("never", Color::Never)];
const FLAGS: [&str; 16] = [
    "format",
    "color",
    "deny-holes",
    "include",
    "fits",
    "unknowns",
    "skip-terms",
    "against",
    "in",
    "explain",
    "latex",
    "max-steps",
    "max-memory",
    "max-output",
    "help",
    "version",
];
/// GHC's editions and extensions, without their `No` forms.
const EXTENSIONS: &str = include_str!("extensions.txt");

impl Command {
    pub fn name(self) -> &'static str {
        COMMANDS[self as usize].0
    }

    pub fn is_query(self) -> bool {
        matches!(self, Command::Kind | Command::Type)
    }
}

/// An error is one line that says what is wrong.
pub(super) fn parse(mut parser: lexopt::Parser) -> Result<Request, lexopt::Error> {
    let (mut command, mut options, mut help) = (None, Options::default(), false);
    let mut page = None;
    while let Some(argument) = parser.next()? {
        match argument {
            Short('h') | Long("help") => help = true,
            Short('V') | Long("version") => return Ok(Request::Version),
            Long("format") => options.format = choose("format", &parser.value()?.string()?, &FORMATS)?,
            Long("color") => options.color = choose("color setting", &parser.value()?.string()?, &COLORS)?,
            Long("deny-holes") => options.deny_holes = true,
            Long("include") => options.settings.include.push(parser.value()?.into()),
            Short('X') => options.settings.extensions.push(extension(parser.value()?.string()?)?),
            Long("fits") => options.fits = true,
            Long("unknowns") => options.unknowns = true,
            Long("skip-terms") => options.settings.skip_terms = true,
            Long("against") => options.against = Some(parser.value()?.string()?),
            Long("in") => options.scope = Some(parser.value()?.into()),
            Long("max-steps") => options.limits.steps = amount("--max-steps", &mut parser)? as u64,
            Long("max-memory") => {
                options.limits.memory = amount("--max-memory", &mut parser)?.saturating_mul(1 << 20)
            }
            Long("max-output") => options.limits.output = amount("--max-output", &mut parser)?,
            Long("explain") => options.explain = true,
            Long("latex") => (options.explain, options.latex) = (true, true),
            // Some editors pass it to every server.
            Long("stdio") if command == Some(Command::Lsp) => {}
            Long("clientProcessId") if command == Some(Command::Lsp) => {
                options.client_process = Some(parser.value()?.parse()?)
            }
            Value(word) if command.is_none() && word == "help" => help = true,
            Value(operand) if page.is_some() => options.operands.push(operand.into()),
            Value(word) if command.is_none() && REFERENCES.iter().any(|&(name, _)| word == name) => {
                page = Some(choose("command", &word.to_string_lossy(), &REFERENCES)?)
            }
            Value(word) if command.is_none() => {
                command = Some(choose("command", &word.to_string_lossy(), &COMMANDS)?)
            }
            Value(operand) => options.operands.push(operand.into()),
            Long(flag) => {
                let advice = nearest(flag, FLAGS)
                    .map_or("see `lacuna --help`".to_owned(), |near| format!("did you mean `--{near}`?"));
                return Err(format!("unknown option `--{flag}`; {advice}").into());
            }
            Short(flag) if command.is_some_and(|it| it.is_query() || it == Command::Run) => {
                return Err(
                    format!("unknown option `-{flag}`; put `--` before text that starts with `-`").into()
                );
            }
            Short(flag) => return Err(format!("unknown option `-{flag}`; see `lacuna --help`").into()),
        }
    }
    if let Some(page) = page {
        let text = if help { help::reference(page).to_owned() } else { reference(page, &options.operands)? };
        return Ok(Request::Print(text));
    }
    match command {
        _ if help => Ok(Request::Help(command)),
        None => Err("no command given; try `lacuna check FILE`, or see `lacuna --help`".into()),
        Some(command) => {
            validate(command, &options).map(|()| Request::Run(command, Box::new(options))).map_err(Into::into)
        }
    }
}

fn reference(command: Reference, operands: &[PathBuf]) -> Result<String, String> {
    match (command, operands) {
        (Reference::Explain, []) => Ok(codes::index()),
        (Reference::Explain, [code]) => {
            let known: Vec<_> = codes::names().map(|name| (name, name)).collect();
            Ok(codes::explanation(choose("code", &code.to_string_lossy(), &known)?).unwrap_or_default())
        }
        (Reference::Explain, _) => {
            Err("`explain` takes one code, as in: lacuna explain kind-mismatch".to_owned())
        }
        (_, [shell]) => {
            choose("shell", &shell.to_string_lossy(), &completions::SHELLS).map(completions::script)
        }
        _ => Err("`completions` needs one shell: bash, zsh or fish".to_owned()),
    }
}

fn validate(command: Command, options: &Options) -> Result<(), String> {
    let (name, runs) = (command.name(), matches!(command, Command::Run | Command::Repl));
    let (limits, usual) = (options.limits, Limits::default());
    for (flag, given, applies, commands) in [
        ("--against", options.against.is_some(), command.is_query(), "`kind` and `type`"),
        ("--in", options.scope.is_some(), command.is_query(), "`kind` and `type`"),
        ("--latex", options.latex, command.is_query(), "`kind` and `type`"),
        ("--explain", options.explain, command.is_query(), "`kind` and `type`"),
        ("--max-steps", limits.steps != usual.steps, runs, "`run` and `repl`"),
        ("--max-memory", limits.memory != usual.memory, runs, "`run` and `repl`"),
        ("--max-output", limits.output != usual.output, runs, "`run` and `repl`"),
        ("--fits", options.fits, command == Command::Check, "`check`"),
        ("--unknowns", options.unknowns, command == Command::Check, "`check`"),
    ] {
        if given && !applies {
            return Err(format!("`{flag}` is an option of {commands}, not of `{name}`"));
        }
    }
    if let Some(folder) = options.settings.include.iter().find(|folder| !folder.is_dir()) {
        return Err(format!("`--include` needs a folder, and {} is none", folder.display()));
    }
    match (command, options.operands.len()) {
        (Command::Lsp, 0) | (Command::Check | Command::Outline, 1..) => Ok(()),
        (Command::Lsp, _) => Err("`lsp` takes no path: the editor says which files to check".to_owned()),
        (Command::Check | Command::Outline, _) => {
            Err(format!("`{name}` needs a file or a folder, or `-` for standard input"))
        }
        (Command::Repl, _) if options.format == Format::Json => {
            Err("`repl` writes for people; `run` has the format json".to_owned())
        }
        (_, 1) | (Command::Run, 2) | (Command::Repl, 0) => Ok(()),
        (Command::Run, _) => {
            Err("`run` needs a file, and then at most one term, in quotes: lacuna run sums.lac 'add 1 2'"
                .to_owned())
        }
        (Command::Repl, _) => Err("`repl` takes at most one file".to_owned()),
        (Command::Elaborate, _) => {
            Err("`elaborate` needs exactly one file, or `-` for standard input".to_owned())
        }
        (Command::Kind, _) => {
            Err("`kind` needs exactly one type, in quotes: lacuna kind 'List ?'".to_owned())
        }
        (Command::Type, _) => {
            Err("`type` needs exactly one term, in quotes: lacuna type 'fun x -> x + ?'".to_owned())
        }
    }
}

fn amount(flag: &str, parser: &mut lexopt::Parser) -> Result<usize, lexopt::Error> {
    let word = parser.value()?.string()?;
    let number = word.parse().ok().filter(|&number| number > 0);
    number.ok_or_else(|| format!("`{flag}` needs a whole number above 0, and `{word}` is none").into())
}

fn choose<T: Copy>(what: &str, word: &str, choices: &[(&str, T)]) -> Result<T, String> {
    if let Some(&(_, choice)) = choices.iter().find(|(name, _)| *name == word) {
        return Ok(choice);
    }
    let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
    Err(match nearest(word, names.iter().copied()) {
        Some(near) => format!("unknown {what} `{word}`; did you mean `{near}`?"),
        None => format!("unknown {what} `{word}`; it must be one of {}", names.join(", ")),
    })
}

fn extension(word: String) -> Result<String, String> {
    let negated = word.strip_prefix("No");
    if EXTENSIONS.split_whitespace().any(|name| name == word || Some(name) == negated) {
        return Ok(word);
    }
    let prefix = if negated.is_some() { "No" } else { "" };
    let advice = nearest(negated.unwrap_or(&word), EXTENSIONS.split_whitespace())
        .map_or(String::new(), |near| format!("; did you mean `-X{prefix}{near}`?"));
    Err(format!("unknown extension `-X{word}`{advice}"))
}

fn nearest<'n>(word: &str, names: impl IntoIterator<Item = &'n str>) -> Option<&'n str> {
    let distances = names.into_iter().map(|name| (strsim::osa_distance(word, name), name));
    distances.filter(|&(distance, name)| distance <= name.len().div_ceil(4)).min().map(|(_, name)| name)
}
