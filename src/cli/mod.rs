//! The command line: arguments in, and reports out in three formats. It holds no typing rule.

mod arguments;
mod codes;
mod commands;
mod completions;
mod console;
mod excerpt;
mod harmless;
mod help;
mod json;
mod listing;
mod messages;
mod progress;
mod repl;
mod run;
mod summary;

use std::io::{self, Write};
use std::process::ExitCode;

use crate::driver::{Checker, Goal, Settings, describe};
use crate::ide::Editor;
use crate::lsp;
use arguments::{Command, Options, Request};
use commands::Run;
use console::{Console, Sink, Status};

/// Runs the `lacuna` command on the arguments of the process, which should then end.
pub fn run_command_line() -> ExitCode {
    let mut console = Console::new();
    let written = match arguments::parse(lexopt::Parser::from_env()) {
        Ok(Request::Help(command)) => console.out.write_all(help::text(command).as_bytes()),
        Ok(Request::Print(text)) => console.out.write_all(text.as_bytes()),
        Ok(Request::Version) => writeln!(console.out, "lacuna {}", env!("CARGO_PKG_VERSION")),
        Ok(Request::Run(Command::Lsp, options)) => serve(*options, &mut console),
        Ok(Request::Run(command, options)) => {
            console.color = options.color;
            // Never dropped: the end of the process frees memory faster.
            let checker = Box::leak(Box::new(Checker::with(Settings {
                goal: goal(command, &options),
                ..options.settings.clone()
            })));
            Run { command, options: &options, checker, console: &mut console }.execute()
        }
        Err(error) => {
            console.fail(Status::Usage, &error.to_string());
            Ok(())
        }
    };
    match written.and_then(|()| console.out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            console.fail(Status::Usage, &format!("cannot write the output: {}", describe(&error)));
        }
        _ => {}
    }
    ExitCode::from(console.status as u8)
}

/// A command that shows no core need not keep it.
fn goal(command: Command, options: &Options) -> Goal {
    match command {
        _ if options.fits => Goal::Facts,
        Command::Check | Command::Outline => Goal::Report,
        _ => Goal::Core,
    }
}

/// The protocol has a server fail if it is told to exit before it has shut down.
fn serve(options: Options, console: &mut Console) -> io::Result<()> {
    if !lsp::run(
        Editor::with_settings(options.settings),
        options.client_process,
        io::stdin(),
        &mut console.out,
    )? {
        console.status = Status::Errors;
    }
    Ok(())
}
