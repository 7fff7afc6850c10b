//! Scripts that complete a command line. They are made from the help, so that they offer what it lists.

use super::arguments::{COLORS, COMMANDS, Command, FORMATS, REFERENCES, Reference};
use super::{codes, help};

#[derive(Clone, Copy)]
pub(super) enum Shell {
    Bash,
    Zsh,
    Fish,
}

pub(super) const SHELLS: [(&str, Shell); 3] =
    [("bash", Shell::Bash), ("zsh", Shell::Zsh), ("fish", Shell::Fish)];

/// What an option or a command takes.
enum Operand {
    Nothing,
    /// Text that cannot be guessed.
    Text,
    File,
    Folder,
    /// With spaces between them.
    Words(String),
}

struct Flag {
    /// Without its dashes.
    name: String,
    operand: Operand,
    /// Holds nothing that a shell would read inside single quotes.
    description: String,
}

fn words<T>(choices: &[(&str, T)]) -> Operand {
    Operand::Words(choices.iter().map(|choice| choice.0).collect::<Vec<_>>().join(" "))
}

/// Each command, with what it takes.
fn commands() -> impl Iterator<Item = (&'static str, Operand, Vec<Flag>)> {
    let checking = COMMANDS.into_iter().map(|(name, command)| {
        let takes_no_file = command.is_query() || command == Command::Lsp;
        (name, if takes_no_file { Operand::Text } else { Operand::File }, flags_of(command))
    });
    checking.chain(REFERENCES.map(|(name, command)| match command {
        Reference::Explain => {
            (name, Operand::Words(codes::names().collect::<Vec<_>>().join(" ")), Vec::new())
        }
        Reference::Completions => (name, words(&SHELLS), Vec::new()),
    }))
}

/// The indented lines of a help text: what each is about, and what it says of that.
fn rows(command: Option<Command>) -> Vec<(String, String)> {
    let row = |line: &str| {
        let (subject, description) = line.strip_prefix("  ")?.split_once("  ")?;
        Some((subject.to_owned(), description.trim().replace(['\'', '[', ']', '\\', '`'], "")))
    };
    help::text(command).lines().filter_map(row).collect()
}

fn flags_of(command: Command) -> Vec<Flag> {
    let flag = |(subject, description): (String, String)| {
        let mut parts = subject.split_once("--")?.1.split(' ');
        let name = parts.next()?.to_owned();
        let operand = match parts.next() {
            None => Operand::Nothing,
            Some("FORMAT") => words(&FORMATS),
            Some("WHEN") => words(&COLORS),
            Some("DIR") => Operand::Folder,
            Some("FILE" | "PATH") => Operand::File,
            Some(_) => Operand::Text,
        };
        Some(Flag { name, operand, description })
    };
    rows(Some(command)).into_iter().filter_map(flag).collect()
}

fn description_of(name: &str) -> String {
    rows(None).into_iter().find(|row| row.0.split(' ').next() == Some(name)).unwrap_or_default().1
}

pub(super) fn script(shell: Shell) -> String {
    match shell {
        Shell::Bash => bash(),
        Shell::Zsh => zsh(),
        Shell::Fish => fish(),
    }
}

fn bash() -> String {
    let offer = |operand: &Operand| match operand {
        Operand::Nothing | Operand::Text => "return".to_owned(),
        Operand::File => "how=(-f)".to_owned(),
        Operand::Folder => "how=(-d)".to_owned(),
        Operand::Words(words) => format!("how=(-W '{words}')"),
    };
    let mut arms = String::new();
    for (name, operand, flags) in commands() {
        for flag in flags.iter().filter(|flag| !matches!(flag.operand, Operand::Nothing)) {
            arms += &format!("        '{name} --{} '*) {} ;;\n", flag.name, offer(&flag.operand));
        }
        let names: Vec<_> = flags.iter().map(|flag| format!("--{}", flag.name)).collect();
        arms += &format!("        '{name} '*' -'*) how=(-W '{}') ;;\n", names.join(" "));
        arms += &format!("        '{name} '*) {} ;;\n", offer(&operand));
    }
    let otherwise = offer(&Operand::Words(commands().map(|command| command.0).collect::<Vec<_>>().join(" ")));
    format!(
        r#"_lacuna() {{
    local word=${{COMP_WORDS[COMP_CWORD]}} command= how
    ((COMP_CWORD > 1)) && command=${{COMP_WORDS[1]}}
    case "$command ${{COMP_WORDS[COMP_CWORD - 1]}} $word" in
{arms}        *) {otherwise} ;;
    esac
    COMPREPLY=()
    while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen "${{how[@]}}" -- "$word")
}}
complete -o filenames -F _lacuna lacuna
"#
    )
}

fn zsh() -> String {
    let offer = |operand: &Operand| match operand {
        Operand::Nothing => String::new(),
        Operand::Text => ":text: ".to_owned(),
        Operand::File => ":file:_files".to_owned(),
        Operand::Folder => ":folder:_files -/".to_owned(),
        Operand::Words(words) => format!(":choice:({words})"),
    };
    let (mut described, mut arms) = (String::new(), String::new());
    for (name, operand, flags) in commands() {
        described += &format!("        '{name}:{}'\n", description_of(name));
        arms += &format!("        {name}) _arguments \\\n");
        for Flag { name, operand, description } in flags {
            arms += &format!("            '*--{name}[{description}]{}' \\\n", offer(&operand));
        }
        arms += &format!("            '*{}' ;;\n", offer(&operand));
    }
    format!(
        r#"#compdef lacuna
_lacuna() {{
    local -a commands=(
{described}    )
    if ((CURRENT == 2)); then
        _describe command commands
        return
    fi
    shift words
    ((CURRENT--))
    case $words[1] in
{arms}    esac
}}
if [[ $funcstack[1] == _lacuna ]]; then _lacuna "$@"; else compdef _lacuna lacuna; fi
"#
    )
}

fn fish() -> String {
    let offer = |operand: &Operand| match operand {
        Operand::Nothing => String::new(),
        Operand::Text => " -x".to_owned(),
        Operand::File => " -r -F".to_owned(),
        Operand::Folder => " -x -a '(__fish_complete_directories)'".to_owned(),
        Operand::Words(words) => format!(" -x -a '{words}'"),
    };
    let mut script = "complete -c lacuna -f\n".to_owned();
    for (name, operand, flags) in commands() {
        script +=
            &format!("complete -c lacuna -n __fish_use_subcommand -a {name} -d '{}'\n", description_of(name));
        let start = format!("complete -c lacuna -n '__fish_seen_subcommand_from {name}'");
        script += &format!("{start}{}\n", offer(&operand));
        for Flag { name, operand, description } in flags {
            script += &format!("{start} -l {name}{} -d '{description}'\n", offer(&operand));
        }
    }
    script
}
