//! The order in which modules are checked, and running independent ones side by side.

use std::sync::atomic::{AtomicUsize, Ordering};

use petgraph::graph::DiGraph;
use petgraph::visit::DfsPostOrder;

/// Where a module stands in the graph of imports.
#[derive(Clone, Copy, Default)]
pub(super) struct Rank {
    /// The same for modules that lead to each other.
    pub component: usize,
    /// Greater than that of each import, but for those that close a cycle.
    pub order: usize,
}

/// `imports[m]` lists what module `m` imports. A cycle is entered at the member that `key` puts first,
/// so the order does not depend on which files were asked for.
pub(super) fn rank<K: Ord>(imports: &[Vec<usize>], key: impl Fn(usize) -> K) -> Vec<Rank> {
    let mut graph = DiGraph::<(), ()>::new();
    imports.iter().for_each(|_| _ = graph.add_node(()));
    for (importer, imported) in imports.iter().enumerate() {
        graph.extend_with_edges(imported.iter().map(|&imported| (importer as u32, imported as u32)));
    }
    let components = petgraph::algo::kosaraju_scc(&graph);
    let mut ranks = vec![Rank::default(); imports.len()];
    let mut walk = DfsPostOrder::empty(&graph);
    let mut order = 0;
    for (component, members) in components.iter().enumerate() {
        walk.stack.extend(members.iter().min_by_key(|member| key(member.index())));
        while let Some(member) = walk.next(&graph) {
            ranks[member.index()] = Rank { component, order };
            order += 1;
        }
    }
    ranks
}

/// Runs each job after all that it `needs`. Starts no thread while only one job is ready that `is_idle` denies.
pub(super) fn run(needs: &[Vec<usize>], job: impl Fn(usize) + Sync, is_idle: impl Fn(usize) -> bool) {
    let mut needed_by = vec![Vec::new(); needs.len()];
    for (later, needs) in needs.iter().enumerate() {
        needs.iter().for_each(|&earlier| needed_by[earlier].push(later));
    }
    let waiting = needs.iter().map(|needs| AtomicUsize::new(needs.len())).collect();
    let jobs = Jobs { job, needed_by, waiting };
    let mut ready: Vec<usize> = (0..needs.len()).filter(|&index| needs[index].is_empty()).collect();
    while let Some(next) = ready.iter().rposition(|&job| is_idle(job)).or((ready.len() == 1).then_some(0)) {
        let released = jobs.run(ready.swap_remove(next));
        ready.extend(released);
    }
    if !ready.is_empty() {
        rayon::scope(|scope| jobs.spawn(scope, ready));
    }
}

struct Jobs<F> {
    job: F,
    needed_by: Vec<Vec<usize>>,
    waiting: Vec<AtomicUsize>,
}

impl<F: Fn(usize) + Sync> Jobs<F> {
    /// Gives the jobs that this one was the last to hold up.
    fn run(&self, index: usize) -> Vec<usize> {
        (self.job)(index);
        let released = |&later: &usize| self.waiting[later].fetch_sub(1, Ordering::AcqRel) == 1;
        self.needed_by[index].iter().copied().filter(released).collect()
    }

    fn spawn<'s>(&'s self, scope: &rayon::Scope<'s>, ready: Vec<usize>) {
        for index in ready {
            scope.spawn(move |scope| self.spawn(scope, self.run(index)));
        }
    }
}
