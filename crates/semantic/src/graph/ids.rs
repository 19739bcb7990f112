//! The numbers of files, frames and modules. Each indexes a `Vec` directly.

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $id(u32);

        impl $id {
            pub(crate) fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl<T> std::ops::Index<$id> for Vec<T> {
            type Output = T;

            fn index(&self, id: $id) -> &T {
                &self[id.index()]
            }
        }

        impl<T> std::ops::IndexMut<$id> for Vec<T> {
            fn index_mut(&mut self, id: $id) -> &mut T {
                &mut self[id.index()]
            }
        }
    )*};
}

ids! {
    /// A file's position in the workspace's list.
    FileId,
    /// The frames of all files come first, one file after another, and then those that have no text.
    FrameId,
    ModuleId,
}

impl FrameId {
    pub(crate) fn next(self) -> Self {
        Self(self.0 + 1)
    }
}
