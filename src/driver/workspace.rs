//! A set of modules that is checked again as it changes.
//!
//! A check first finds the graph of imports, parsing only what has changed, and then elaborates from
//! the leaves up. A module is kept as it is if its text and everything that it imports are the same.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::language::{Environment, Header};
use super::pipeline::{File, Guarded, Parsed, guard};
use super::{Import, Language, Module, Supply, describe, identify, schedule};
use crate::source::{Decoded, Files, Flaw, Span};

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    /// Folders to look for imports in, after those that the language itself gives.
    pub include: Vec<PathBuf>,
    /// Haskell's extensions and editions, each as it follows `-X`.
    pub extensions: Vec<String>,
    /// Whether Haskell is checked for its types and signatures alone.
    pub skip_terms: bool,
    /// Whether to keep [`Module::facts`].
    pub record_facts: bool,
    /// Whether the kernel waits for [`Module::verify`], so that an editor has its diagnostics sooner.
    pub defer_kernel: bool,
}

/// How far a check has come, for another thread to read.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    pub found: AtomicUsize,
    pub checked: AtomicUsize,
}

pub(crate) struct Workspace {
    pub(super) environment: Environment,
    modules: FxHashMap<PathBuf, Arc<Module>>,
    progress: Arc<Progress>,
}

/// A readable file in the graph of one check.
pub(super) struct Node {
    file: File,
    /// An earlier result for the same text.
    earlier: Option<Arc<Module>>,
    parsed: Mutex<Option<Guarded<Parsed>>>,
    imports: Vec<Edge>,
}

struct Edge {
    name: String,
    span: Span,
    target: Option<PathBuf>,
}

/// The files that some paths lead to.
#[derive(Default)]
struct Graph {
    indices: FxHashMap<PathBuf, usize>,
    nodes: Vec<io::Result<Node>>,
}

impl Workspace {
    pub fn new(settings: Settings) -> Workspace {
        let environment = Environment { settings, files: Files::default(), haskell: Default::default() };
        Workspace { environment, modules: FxHashMap::default(), progress: Arc::default() }
    }

    /// Changes the settings, and forgets all that was found under the old ones.
    pub fn configure(&mut self, change: impl FnOnce(&mut Settings)) {
        change(&mut self.environment.settings);
        self.environment.haskell = Default::default();
        self.modules.clear();
    }

    /// Makes `source` the content of `path`, whether or not there is such a file.
    pub fn set_overlay(&mut self, path: &Path, source: Decoded) {
        self.environment.files.set_overlay(identify(path), source);
    }

    pub fn remove_overlay(&mut self, path: &Path) {
        let path = identify(path);
        self.environment.files.remove_overlay(&path);
        self.modules.remove(&path);
    }

    pub fn progress(&self) -> Arc<Progress> {
        self.progress.clone()
    }

    /// The last result for the module with this key, which some check must have reached.
    pub fn module(&self, key: &str) -> Option<&Arc<Module>> {
        self.modules.get(Path::new(key))
    }

    pub fn check_one(&mut self, path: &Path) -> io::Result<Arc<Module>> {
        self.check(&[path]).remove(0)
    }

    /// One result for each path. A module that nothing has changed for is the same `Arc` as before.
    pub fn check(&mut self, paths: &[impl AsRef<Path>]) -> Vec<io::Result<Arc<Module>>> {
        if self.environment.haskell.is_stale(&self.environment.files) {
            self.configure(|_| {});
        }
        let roots: Vec<PathBuf> = paths.iter().map(|path| identify(path.as_ref())).collect();
        let graph = self.discover(&roots);
        let results = self.elaborate(&graph);
        let result = |root| {
            let index = graph.indices[root];
            match (&results[index], &graph.nodes[index]) {
                (Some(module), _) => Ok(module.clone()),
                (None, Err(error)) => Err(io::Error::new(error.kind(), describe(error))),
                (None, Ok(_)) => unreachable!("every readable file is checked"),
            }
        };
        roots.iter().map(result).collect()
    }

    fn discover(&self, roots: &[PathBuf]) -> Graph {
        let mut graph = Graph::default();
        let mut wave = roots.to_vec();
        self.progress.checked.store(0, Ordering::Relaxed);
        while !wave.is_empty() {
            wave.retain(|path| {
                let next = graph.indices.len();
                !graph.indices.contains_key(path) && graph.indices.insert(path.clone(), next).is_none()
            });
            self.progress.found.store(graph.indices.len(), Ordering::Relaxed);
            let nodes = schedule::map(wave, |path| self.load(path.clone(), self.modules.get(&path)));
            wave = nodes
                .iter()
                .flatten()
                .flat_map(|node| &node.imports)
                .filter_map(|edge| edge.target.clone())
                .collect();
            graph.nodes.extend(nodes);
        }
        graph
    }

    /// Parses the file, unless `earlier` is of the same text.
    pub(super) fn load(&self, path: PathBuf, earlier: Option<&Arc<Module>>) -> io::Result<Node> {
        let environment = &self.environment;
        let source = environment.files.read(&path)?;
        let earlier =
            earlier.filter(|module| Arc::ptr_eq(&module.source, &source) || module.source == source);
        let file = File { language: Language::of(&path).unwrap_or(Language::Lac), path, source };
        let edges = |header: &Header, imports: &mut dyn Iterator<Item = (&str, Span)>| -> Vec<Edge> {
            let locate =
                |index, name| guard(|| environment.locate(header, &file.path, index, name)).ok().flatten();
            imports
                .enumerate()
                .map(|(index, (name, span))| Edge {
                    name: name.to_owned(),
                    span,
                    target: locate(index, name),
                })
                .collect()
        };
        let (parsed, imports) = match earlier.and_then(|module| Some((&module.interface.as_ref()?.0, module)))
        {
            Some((header, module)) => {
                (None, edges(header, &mut module.imports.iter().map(|import| (&*import.name, import.span))))
            }
            None => {
                let parsed = environment.parse_file(&file);
                let imports =
                    parsed.as_ref().map_or(Vec::new(), |parsed| edges(&parsed.header, &mut parsed.imports()));
                (Some(parsed), imports)
            }
        };
        Ok(Node { file, earlier: earlier.cloned(), parsed: Mutex::new(parsed), imports })
    }

    /// The module of each readable node.
    fn elaborate(&mut self, graph: &Graph) -> Vec<Option<Arc<Module>>> {
        let targets = |node: &io::Result<Node>| -> Vec<usize> {
            let edges = node.iter().flat_map(|node| &node.imports);
            edges.filter_map(|edge| Some(graph.indices[edge.target.as_ref()?])).collect()
        };
        let mut needs: Vec<Vec<usize>> = graph.nodes.iter().map(targets).collect();
        let ranks =
            schedule::rank(&needs, |index| graph.nodes[index].as_ref().ok().map(|node| &node.file.path));
        let is_cut = |importer: usize, imported: usize| match &graph.nodes[importer] {
            Ok(node) if node.file.language == Language::Haskell => {
                ranks[imported].order >= ranks[importer].order
            }
            _ => ranks[imported].component == ranks[importer].component,
        };
        for (importer, needs) in needs.iter_mut().enumerate() {
            needs.retain(|&imported| !is_cut(importer, imported));
        }

        let results: Vec<OnceLock<Arc<Module>>> = needs.iter().map(|_| OnceLock::new()).collect();
        schedule::run(&needs, |index| {
            if let Ok(node) = &graph.nodes[index] {
                let imports = graph
                    .imports(node, |imported| results[imported].get().filter(|_| !is_cut(index, imported)));
                let check = |file, parsed, imports| self.environment.finish(file, parsed, imports);
                results[index].get_or_init(|| node.finish(&self.environment, imports, check));
            }
            self.progress.checked.fetch_add(1, Ordering::Relaxed);
        });
        let results: Vec<_> = results.into_iter().map(OnceLock::into_inner).collect();
        self.modules.extend(results.iter().flatten().map(|module| (module.path.clone(), module.clone())));
        results
    }
}

impl Graph {
    /// `module` has none for an import that is cut out of a cycle.
    fn imports<'m>(&self, node: &Node, module: impl Fn(usize) -> Option<&'m Arc<Module>>) -> Vec<Import> {
        let supply = |path: &PathBuf| match (&self.nodes[self.indices[path]], module(self.indices[path])) {
            (Err(error), _) => Supply::Unreadable(describe(error)),
            (Ok(_), Some(module)) => Supply::of(module),
            (Ok(_), None) => Supply::Cycle(path.clone()),
        };
        let import = |Edge { name, span, target }: &Edge| Import {
            name: name.clone(),
            span: *span,
            supply: target.as_ref().map_or(Supply::Missing, supply),
        };
        node.imports.iter().map(import).collect()
    }
}

impl Node {
    /// The earlier result if it had the same imports, and else what `check` makes.
    pub fn finish(
        &self,
        environment: &Environment,
        imports: Vec<Import>,
        check: impl FnOnce(File, Guarded<Parsed>, Vec<Import>) -> Module,
    ) -> Arc<Module> {
        if let Some(earlier) = self.earlier.as_ref().filter(|earlier| earlier.has_imports(&imports)) {
            return earlier.clone();
        }
        let parsed = self.parsed.lock().ok().and_then(|mut parsed| parsed.take());
        let parsed = parsed.unwrap_or_else(|| environment.parse_file(&self.file));
        Arc::new(check(self.file.clone(), parsed, imports))
    }
}

impl Supply {
    pub(super) fn of(module: &Arc<Module>) -> Supply {
        if module.interface.is_none() {
            Supply::Unreadable("checking it failed".to_owned())
        } else if module.source.flaw == Some(Flaw::TooLarge) {
            Supply::Unreadable("it is too large".to_owned())
        } else {
            Supply::Module(module.clone())
        }
    }
}
