//! Union-find over small numbers.

#[derive(Clone, Default)]
pub(crate) struct DisjointSets {
    parents: Vec<u32>,
}

impl DisjointSets {
    pub(crate) fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    /// The smallest member of an item's set. An item that was never joined is alone in its own.
    pub(crate) fn find(&mut self, mut item: u32) -> u32 {
        while let Some(&parent) = self.parents.get(item as usize).filter(|&&it| it != item) {
            self.parents[item as usize] = self.parents[parent as usize];
            item = self.parents[item as usize];
        }
        item
    }

    pub(crate) fn join(&mut self, a: u32, b: u32) {
        self.parents.extend(self.parents.len() as u32..=a.max(b));
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b) as usize] = a.min(b);
    }
}
