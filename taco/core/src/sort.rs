//! Sorting for the firmware. The standard sort takes 3 KB of flash for each type that it sorts.

use alloc::{collections::BinaryHeap, vec::Vec};

/// The items in ascending order.
pub fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    BinaryHeap::from_iter(items).into_sorted_vec()
}
