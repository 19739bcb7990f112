//! Sets of files that share their memory. When thousands of tests each load the same thousands of sources, each source
//! is in thousands of programs, and one list of them serves all.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::FileId;
use crate::limits::SHARED_FROM;

/// Equal numbers are equal sets. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct SetId(u32);

/// The numbers of sorted lists, which may overlap.
type Parts = SmallVec<[u32; 2]>;

pub(super) struct SharedSets {
    lists: Vec<Arc<[FileId]>>,
    sets: Vec<Parts>,
}

impl Default for SharedSets {
    fn default() -> Self {
        Self { lists: Vec::new(), sets: vec![Parts::new()] }
    }
}

impl SharedSets {
    fn parts(&self, set: SetId) -> impl Iterator<Item = &[FileId]> {
        self.sets[set.0 as usize].iter().map(|&it| &*self.lists[it as usize])
    }

    /// A member may come more than once.
    pub(super) fn members(&self, set: SetId) -> impl Iterator<Item = FileId> {
        self.parts(set).flatten().copied()
    }

    /// How many items `members` gives.
    pub(super) fn len(&self, set: SetId) -> usize {
        self.parts(set).map(<[_]>::len).sum()
    }

    pub(super) fn contains(&self, set: SetId, file: FileId) -> bool {
        self.parts(set).any(|it| it.binary_search(&file).is_ok())
    }

    pub(super) fn intersect(&self, a: SetId, b: SetId) -> bool {
        let share_a_list = self.sets[a.0 as usize].iter().any(|it| self.sets[b.0 as usize].contains(it));
        let (few, many) = if self.len(a) < self.len(b) { (a, b) } else { (b, a) };
        share_a_list || self.members(few).any(|it| self.contains(many, it))
    }
}

#[derive(Default)]
pub(super) struct SetMaker {
    made: SharedSets,
    lists: FxHashMap<Arc<[FileId]>, u32>,
    sets: FxHashMap<Parts, SetId>,
    /// The one list that was made of each group of long ones.
    merged: FxHashMap<Parts, u32>,
}

impl SetMaker {
    /// Short lists are copied into one, and long ones are shared.
    pub(super) fn union(&mut self, sets: impl IntoIterator<Item = SetId>, mut files: Vec<FileId>) -> SetId {
        let mut sets: SmallVec<[SetId; 4]> = sets.into_iter().filter(|&it| it != SetId::default()).collect();
        sets.sort_unstable();
        sets.dedup();
        if files.is_empty() && sets.len() <= 1 {
            return sets.pop().unwrap_or_default();
        }
        let mut parts = Parts::new();
        for &part in sets.iter().flat_map(|it| &self.made.sets[it.0 as usize]) {
            match &self.made.lists[part as usize] {
                short if short.len() < SHARED_FROM => files.extend_from_slice(short),
                _ => parts.push(part),
            }
        }
        parts.sort_unstable();
        parts.dedup();
        if parts.len() > 2 * SHARED_FROM {
            parts = Parts::from_elem(self.merge(parts), 1);
        }
        files.retain(|file| parts.iter().all(|&it| self.made.lists[it as usize].binary_search(file).is_err()));
        if !files.is_empty() {
            parts.push(self.list(files));
        }
        *self.sets.entry(parts).or_insert_with_key(|parts| {
            self.made.sets.push(parts.clone());
            SetId(self.made.sets.len() as u32 - 1)
        })
    }

    fn merge(&mut self, parts: Parts) -> u32 {
        if let Some(&known) = self.merged.get(&parts) {
            return known;
        }
        let list = self.list(parts.iter().flat_map(|&it| self.made.lists[it as usize].iter().copied()).collect());
        self.merged.insert(parts, list);
        list
    }

    fn list(&mut self, mut files: Vec<FileId>) -> u32 {
        files.sort_unstable();
        files.dedup();
        *self.lists.entry(files.into()).or_insert_with_key(|files| {
            self.made.lists.push(files.clone());
            self.made.lists.len() as u32 - 1
        })
    }

    pub(super) fn finish(self) -> SharedSets {
        self.made
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_list_is_stored_once() {
        let files = |range: std::ops::Range<usize>| range.map(FileId::new).collect();
        let mut maker = SetMaker::default();
        let (tests, others) = (maker.union([], files(0..500)), maker.union([], files(2000..2100)));
        let sources: Vec<_> = (500..1000).map(|it| maker.union([tests], files(it..it + 1))).collect();
        let sets = maker.finish();
        assert_eq!(sets.lists.iter().map(|it| it.len()).sum::<usize>(), 1100);
        assert!(sets.contains(sources[7], FileId::new(507)) && !sets.contains(sources[7], FileId::new(508)));
        assert!(sets.intersect(sources[1], sources[2]) && !sets.intersect(sources[1], others));
    }
}
