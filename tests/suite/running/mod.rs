//! Running programs: through the library, the command line and a terminal.

mod command;
mod repl;
mod results;
