//! A set of modules that is checked again as it changes.
//!
//! A check first finds the graph of imports, and then works from the leaves up. The graph ends at each module that
//! is *settled*: neither it nor anything that it leads to has changed, so its last result stands.
//! An importer sees only what its imports have *published*, which is their interface. So it starts before their
//! bodies are done, and it stays as it is until one of them publishes something else.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::language::{Environment, Language};
use super::module::{Import, Module, Supply};
use super::parsed::File;
use super::pipeline::{Begun, Reading};
use super::prelude::prelude;
use super::schedule;
use super::settings::{Goal, Settings};
use crate::elab::Purpose;
use crate::source::{Decoded, Span, deep, describe, guard, identify, in_parallel, is_dependency};

/// How far a check has come, for another thread to read.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    pub found: AtomicUsize,
    pub checked: AtomicUsize,
}

pub(crate) struct Workspace {
    pub(super) environment: Environment,
    results: FxHashMap<PathBuf, Checked>,
    progress: Arc<Progress>,
    /// While this is set, no more bodies are begun, and their modules come back [unfinished](Module::is_finished).
    pub interrupt: Option<Arc<AtomicBool>>,
}

/// The last result for one file.
#[derive(Clone)]
struct Checked {
    module: Arc<Module>,
    /// It may be of an older text, with other bodies and with its declarations in other places.
    published: Arc<Module>,
    /// The [layout](crate::source::Files::layout) in which its imports were located.
    layout: u64,
    /// Whether it and all that it leads to are [constant](crate::source::Files::is_constant).
    is_constant: bool,
}

/// Whether each module that has been looked at is settled, by the address of what it published.
type Settled = FxHashMap<*const Module, bool>;

/// A readable file in the graph of one check.
struct Node {
    file: File,
    is_settled: bool,
    last: Option<Checked>,
    imports: Vec<Edge>,
    stage: Mutex<Stage>,
    published: OnceLock<Arc<Module>>,
}

#[derive(Default)]
enum Stage {
    Read(Reading),
    #[default]
    InHand,
    Begun(Begun),
    Done(Arc<Module>),
}

struct Edge {
    name: String,
    span: Span,
    target: Option<PathBuf>,
}

/// The files that some paths lead to. Those that the paths name come first.
#[derive(Default)]
struct Graph {
    indices: FxHashMap<PathBuf, usize>,
    nodes: Vec<io::Result<Node>>,
    named: usize,
}

impl Workspace {
    pub fn new(settings: Settings) -> Workspace {
        let environment = Environment { settings, ..Environment::default() };
        Workspace { environment, results: FxHashMap::default(), progress: Arc::default(), interrupt: None }
    }

    /// Changes the settings, and forgets all that was found under the old ones.
    pub fn configure(&mut self, change: impl FnOnce(&mut Settings)) {
        change(&mut self.environment.settings);
        self.environment.haskell = Default::default();
        self.results.clear();
    }

    /// Makes `source` the content of `path`, whether or not there is such a file.
    pub fn set_overlay(&mut self, path: &Path, source: impl Into<Arc<Decoded>>) {
        self.environment.files.set_overlay(identify(path), source.into());
    }

    pub fn remove_overlay(&mut self, path: &Path) {
        let path = identify(path);
        self.environment.files.remove_overlay(&path);
        self.results.remove(&path);
    }

    pub fn progress(&self) -> Arc<Progress> {
        self.progress.clone()
    }

    /// The last result for the module with this key, which some check must have reached.
    pub fn module(&self, key: &str) -> Option<&Arc<Module>> {
        self.results.get(Path::new(key)).map(|checked| &checked.module)
    }

    pub fn check_one(&mut self, path: &Path) -> io::Result<Arc<Module>> {
        self.check(&[path]).remove(0)
    }

    /// One result for each path. A module that nothing has changed for is the same `Arc` as before.
    pub fn check(&mut self, paths: &[impl AsRef<Path>]) -> Vec<io::Result<Arc<Module>>> {
        self.environment.files.refresh();
        if self.environment.haskell.is_stale(&self.environment.files) {
            self.configure(|_| {});
        }
        let roots: Vec<PathBuf> = paths.iter().map(|path| identify(path.as_ref())).collect();
        let graph = self.discover(&roots);
        // What is imported comes first.
        for index in self.elaborate(&graph) {
            if let Ok(node) = &graph.nodes[index]
                && !node.is_settled
            {
                self.remember(node);
            }
        }
        let result = |root: &PathBuf| match &graph.nodes[graph.indices[root]] {
            Ok(_) => Ok(self.results[root].module.clone()),
            Err(error) => Err(io::Error::new(error.kind(), describe(error))),
        };
        roots.iter().map(result).collect()
    }

    fn remember(&mut self, node: &Node) {
        let (Stage::Done(module), Some(published)) = (node.take_stage(), node.published.get().cloned())
        else {
            unreachable!("every readable file is checked")
        };
        let (files, is_constant) = (&self.environment.files, |import: &Import| match &import.supply {
            Supply::Module(imported) => self.results.get(&imported.path).is_some_and(|it| it.is_constant),
            supply => *supply == Supply::Missing,
        });
        let is_constant = files.is_constant(&module.path) && module.imports.iter().all(is_constant);
        let checked = Checked { module, published, layout: files.layout(), is_constant };
        self.results.insert(node.file.path.clone(), checked);
    }

    fn is_settled(&self, published: &Arc<Module>, seen: &mut Settled) -> bool {
        if let Some(&known) = seen.get(&Arc::as_ptr(published)) {
            return known;
        }
        seen.insert(Arc::as_ptr(published), false);
        let files = &self.environment.files;
        let stands = |import: &Import| match &import.supply {
            Supply::Module(imported) => deep(|| self.is_settled(imported, seen)),
            supply => *supply == Supply::Missing,
        };
        let is_settled = self.results.get(&published.path).is_some_and(|last| {
            let Module { path, source, imports, .. } = &*last.module;
            Arc::ptr_eq(&last.published, published)
                && last.layout == files.layout()
                && (last.is_constant
                    || files.read(path).is_ok_and(|now| now == *source) && imports.iter().all(stands))
        });
        seen.insert(Arc::as_ptr(published), is_settled);
        is_settled
    }

    /// The errors of an imported `.lac` module are counted, and its core is run.
    fn wants_bodies(&self, file: &File, is_named: bool) -> bool {
        match self.environment.settings.goal {
            Goal::Editor => is_named,
            _ => is_named && !is_dependency(&file.path) || file.language == Language::Lac,
        }
    }

    /// A node with no edges and nothing to do.
    fn settled(&self, path: &Path, is_named: bool, seen: &mut Settled) -> Option<Node> {
        let Checked { module, published, .. } = self.results.get(path)?;
        let file = File::new(path.to_owned(), module.source.clone());
        let is_enough = module.is_finished || !self.wants_bodies(&file, is_named);
        (is_enough && self.is_settled(published, seen)).then(|| Node {
            file,
            is_settled: true,
            last: None,
            imports: Vec::new(),
            stage: Mutex::new(Stage::Done(module.clone())),
            published: published.clone().into(),
        })
    }

    fn discover(&self, roots: &[PathBuf]) -> Graph {
        let (mut graph, mut seen) = (Graph::default(), Settled::default());
        let mut wave = roots.to_vec();
        self.progress.checked.store(0, Ordering::Relaxed);
        while !wave.is_empty() {
            wave.retain(|path| {
                let next = graph.indices.len();
                !graph.indices.contains_key(path) && graph.indices.insert(path.clone(), next).is_none()
            });
            if graph.nodes.is_empty() {
                graph.named = wave.len();
            }
            self.progress.found.store(graph.indices.len(), Ordering::Relaxed);
            let is_named = graph.nodes.is_empty();
            let settled: Vec<_> = wave.iter().map(|path| self.settled(path, is_named, &mut seen)).collect();
            let others = wave.into_iter().zip(&settled).filter(|(_, node)| node.is_none()).map(|it| it.0);
            let mut loaded = in_parallel(others.collect(), |path| self.load(path)).into_iter();
            let nodes: Vec<_> =
                settled.into_iter().filter_map(|node| node.map(Ok).or_else(|| loaded.next())).collect();
            let edges = nodes.iter().flatten().flat_map(|node| &node.imports);
            wave = edges.filter_map(|edge| edge.target.clone()).collect();
            graph.nodes.extend(nodes);
        }
        graph
    }

    fn load(&self, path: PathBuf) -> io::Result<Node> {
        let (environment, last) = (&self.environment, self.results.get(&path));
        let source = environment.files.read(&path)?;
        let (file, module) = (File::new(path, source), last.map(|last| &*last.module));
        let reading = Reading::of(environment, &file, module);
        let mut imports = Vec::new();
        if let Some((header, written)) = reading.imports(module) {
            for (index, (name, span)) in written.into_iter().enumerate() {
                let target = guard(|| environment.locate(header, &file.path, index, name)).ok().flatten();
                imports.push(Edge { name: name.to_owned(), span, target });
            }
        }
        let stage = Mutex::new(Stage::Read(reading));
        Ok(Node { file, is_settled: false, last: last.cloned(), imports, stage, published: OnceLock::new() })
    }

    /// Each node is two jobs: its interface, which its importers wait for, and its bodies. Gives the nodes,
    /// each after its imports.
    fn elaborate(&self, graph: &Graph) -> Vec<usize> {
        let targets = |node: &io::Result<Node>| -> Vec<usize> {
            let edges = node.iter().flat_map(|node| &node.imports);
            edges.filter_map(|edge| Some(graph.indices[edge.target.as_ref()?])).collect()
        };
        let (mut needs, count): (Vec<Vec<usize>>, _) =
            (graph.nodes.iter().map(targets).collect(), graph.nodes.len());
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
        needs.extend((0..count).map(|index| vec![index]));

        let goal = self.environment.settings.goal;
        let job = |job: usize| {
            let Ok(node) = &graph.nodes[job % count] else { return };
            let is_wanted = self.wants_bodies(&node.file, job % count < graph.named);
            let stage = match node.take_stage() {
                Stage::Read(reading) => self.begin(
                    node,
                    reading,
                    graph.imports(node, |imported| is_cut(job, imported)),
                    is_wanted,
                ),
                Stage::Begun(begun) => Stage::Done(Arc::new(begun.finish(goal, self.interrupt.as_deref()))),
                done => done,
            };
            *node.stage() = stage;
            self.progress.checked.fetch_add(job / count, Ordering::Relaxed);
        };
        let is_idle = |job: usize| {
            graph.nodes[job % count].as_ref().map_or(true, |node| matches!(*node.stage(), Stage::Done(_)))
        };
        schedule::run(&needs, job, is_idle);
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_unstable_by_key(|&index| ranks[index].order);
        order
    }

    /// Publishes the node's interface.
    fn begin(&self, node: &Node, reading: Reading, imports: Vec<Import>, is_wanted: bool) -> Stage {
        let (goal, last) = (self.environment.settings.goal, node.last.as_ref());
        let publish = |module: Arc<Module>| node.published.get_or_init(|| module).clone();
        if let (Reading::Same, Some(Checked { module, published, .. })) = (&reading, last)
            && module.has_imports(&imports)
            && (module.is_finished || !is_wanted)
        {
            publish(published.clone());
            return Stage::Done(module.clone());
        }
        let module = last.map(|last| &*last.module);
        // A Haskell module keeps its tree and its facts only if it is being edited, as there may be thousands.
        let is_at_hand = is_wanted
            || node.file.language == Language::Lac
            || self.environment.files.has_overlay(&node.file.path);
        let purpose = if is_at_hand { goal.purpose() } else { Purpose::Core };
        let begun =
            match reading.begin(&self.environment, &node.file, imports, Some(prelude), module, purpose) {
                Ok(begun) => begun,
                Err(crashed) => return Stage::Done(publish(Arc::from(crashed))),
            };
        let standing = last.filter(|_| begun.looks_the_same).map(|last| last.published.clone());
        if begun.waits_for_bodies(goal) {
            let (holes, module) = (begun.hole_count(), Arc::new(begun.finish(goal, None)));
            let standing =
                standing.filter(|old| old.hole_names().take(holes).eq(module.hole_names().take(holes)));
            publish(standing.unwrap_or_else(|| module.clone()));
            return Stage::Done(module);
        }
        let is_new = standing.is_none();
        let published = publish(standing.unwrap_or_else(|| Arc::new(begun.published())));
        match (is_wanted, goal) {
            (true, _) => Stage::Begun(begun),
            (false, Goal::Editor) if is_at_hand => Stage::Done(Arc::new(begun.put_off())),
            (false, _) if is_new => Stage::Done(published),
            (false, _) => Stage::Done(Arc::new(begun.published())),
        }
    }
}

impl Graph {
    fn imports(&self, node: &Node, is_cut: impl Fn(usize) -> bool) -> Vec<Import> {
        let supply = |path: &PathBuf| match &self.nodes[self.indices[path]] {
            Err(error) => Supply::Unreadable(describe(error)),
            Ok(imported) => match imported.published.get().filter(|_| !is_cut(self.indices[path])) {
                Some(module) => Supply::of(module),
                None => Supply::Cycle(path.clone()),
            },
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
    fn stage(&self) -> std::sync::MutexGuard<'_, Stage> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take_stage(&self) -> Stage {
        std::mem::take(&mut self.stage())
    }
}
