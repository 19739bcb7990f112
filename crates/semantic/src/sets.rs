//! Sets and groups of small numbers.

/// Union-find.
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

    pub(crate) fn join_all(&mut self, pairs: &[(u32, u32)]) {
        pairs.iter().for_each(|&(a, b)| self.join(a, b));
    }
}

/// The indexes of a list's items, put in groups by a counting sort.
#[derive(Default)]
pub(crate) struct Grouping {
    pub(crate) order: Vec<u32>,
    /// Where each group starts in `order`, and then where the last one ends.
    pub(crate) starts: Vec<u32>,
}

impl Grouping {
    pub(crate) fn new<T>(items: &[T], group_count: usize, group_of: impl Fn(&T) -> usize) -> Self {
        let mut starts = vec![0; group_count + 1];
        items.iter().for_each(|it| starts[group_of(it)] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut order = vec![0; items.len()];
        for (index, item) in items.iter().enumerate().rev() {
            starts[group_of(item)] -= 1;
            order[starts[group_of(item)] as usize] = index as u32;
        }
        Self { order, starts }
    }

    pub(crate) fn members(&self, group: usize) -> impl ExactSizeIterator<Item = usize> {
        self.order[self.starts[group] as usize..self.starts[group + 1] as usize].iter().map(|&it| it as usize)
    }
}
