//! Work side by side.

use rayon::prelude::*;

/// The results are in the order of the items. Starts no thread for a single item.
pub(crate) fn in_parallel<T: Send, R: Send>(items: Vec<T>, step: impl Fn(T) -> R + Sync + Send) -> Vec<R> {
    if items.len() > 1 {
        items.into_par_iter().with_max_len(1).map(step).collect()
    } else {
        items.into_iter().map(step).collect()
    }
}
