//! Asking the installed GHC. Its answers are kept under `target/`, since it takes minutes to give them all.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const PRINTING: &str = "-dppr-debug -dppr-cols=10000000 -dsuppress-uniques -dsuppress-coercions \
    -fprint-explicit-kinds -fprint-explicit-foralls -fprint-explicit-runtime-reps -XNoStarIsType";

pub struct Package {
    pub name: String,
    pub version: String,
    pub dependencies: Vec<String>,
    /// Each name that can be imported, with the module that it stands for.
    pub exposed: Vec<(String, String)>,
    pub hidden: Vec<String>,
    folder: PathBuf,
}

fn output_of(command: &mut Command) -> String {
    let output = command.env("LANG", "C.UTF-8").output().expect("GHC is installed");
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

fn ghc() -> Command {
    let mut command = Command::new("ghc");
    command.args(PRINTING.split_whitespace());
    command
}

/// The packages of these names, in the same order.
pub fn packages(names: &[&str]) -> Vec<Package> {
    let dump = output_of(Command::new("ghc-pkg").args(["dump", "--expand-pkgroot"]));
    let mut installed: Vec<Package> = dump.split("\n---\n").map(package).collect();
    let mut take = |name: &&str| {
        let at = installed.iter().position(|package| package.name == *name);
        installed.swap_remove(at.unwrap_or_else(|| panic!("the package {name} is not installed")))
    };
    names.iter().map(&mut take).collect()
}

fn package(description: &str) -> Package {
    let field = |name: &str| -> Vec<&str> {
        let mut lines = description.lines().skip_while(|line| line.split(':').next() != Some(name));
        let first = lines.next().map(|line| &line[name.len() + 1..]);
        let value = first.into_iter().chain(lines.take_while(|line| line.starts_with(' ')));
        value.flat_map(|line| line.split([' ', ','])).filter(|word| !word.is_empty()).collect()
    };
    let mut exposed: Vec<(String, String)> = Vec::new();
    for word in field("exposed-modules").into_iter().filter(|&word| word != "from") {
        match word.split_once(':') {
            Some((_, original)) => original.clone_into(&mut exposed.last_mut().unwrap().1),
            None => exposed.push((word.to_owned(), word.to_owned())),
        }
    }
    let is_name = |part: &&str| !part.chars().all(|c| c.is_ascii_digit() || c == '.');
    let name_in = |id: &str| id.split('-').take_while(is_name).collect::<Vec<_>>().join("-");
    Package {
        name: field("name").concat(),
        version: field("version").concat(),
        dependencies: field("depends").into_iter().map(name_in).collect(),
        exposed,
        hidden: field("hidden-modules").into_iter().map(str::to_owned).collect(),
        folder: field("import-dirs").concat().into(),
    }
}

/// Without the optimizer's notes, which are most of it.
fn show_interface(file: &Path) -> String {
    let text = output_of(ghc().arg("--show-iface").arg(file));
    text.split_inclusive('\n').filter(|line| !line.starts_with("  [")).collect()
}

/// `None` for a module that is built into GHC.
pub fn interface(scratch: &Path, package: &Package, module: &str) -> Option<String> {
    let file = package.folder.join(module.replace('.', "/") + ".hi");
    let folder = scratch.join(format!("{}-{}", package.name, package.version));
    let kept = folder.join(module);
    if file.exists() && !kept.exists() {
        fs::create_dir_all(folder).unwrap();
        fs::write(&kept, show_interface(&file)).unwrap();
    }
    fs::read(kept).ok().map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}

/// What GHCi answers to each command.
pub fn ask(commands: &[String]) -> Vec<String> {
    let mut ghci = ghc();
    ghci.args(["-ignore-dot-ghci", "-XMagicHash", "-XNoImplicitPrelude"]);
    ghci.args(["-package", "ghc-prim", "-package", "ghc-bignum"]);
    ghci.args(commands.iter().flat_map(|command| ["-e", command, "-e", "System.IO.putStrLn \"@@\""]));
    output_of(&mut ghci).split_terminator("@@\n").map(str::to_owned).collect()
}

/// The interface of each of these modules, given by name and text.
pub fn compile(scratch: &Path, modules: &[(String, String)]) -> Vec<String> {
    let folder = scratch.join("changes");
    fs::create_dir_all(&folder).unwrap();
    let file = |name: &str, ending: &str| folder.join(format!("{name}.{ending}"));
    let mut command = Command::new("ghc");
    command.args(["-fno-code", "-fwrite-interface", "-w"]);
    let is_kept = |(name, text): &&(String, String)| {
        file(name, "txt").exists() && fs::read_to_string(file(name, "hs")).is_ok_and(|kept| kept == *text)
    };
    let stale: Vec<_> = modules.iter().filter(|module| !is_kept(module)).collect();
    for (name, text) in &stale {
        _ = fs::remove_file(file(name, "txt"));
        fs::write(file(name, "hs"), text).unwrap();
        command.arg(file(name, "hs"));
    }
    if !stale.is_empty() {
        output_of(&mut command);
    }
    stale
        .iter()
        .for_each(|(name, _)| fs::write(file(name, "txt"), show_interface(&file(name, "hi"))).unwrap());
    modules.iter().map(|(name, _)| fs::read_to_string(file(name, "txt")).unwrap()).collect()
}
