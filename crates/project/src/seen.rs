//! One file of the workspace, as it was last read, and its role.

use std::path::PathBuf;
use std::sync::Arc;

use pwsh_db::{Content, FileRole, FileUpdate};
use pwsh_vfs::Stamp;

use crate::{Message, ProjectFile, ProjectFiles};

/// Why a file counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// A search of a root finds it.
    Found {
        is_hidden: bool,
        is_link: bool,
    },
    Named,
    Loaded,
}

impl Origin {
    pub(crate) fn is_found(self) -> bool {
        matches!(self, Self::Found { .. })
    }
}

pub(crate) struct Seen {
    pub(crate) file: FileUpdate,
    pub(crate) origin: Origin,
    pub(crate) project_file: Arc<ProjectFile>,
    /// `None` makes it be read again.
    pub(crate) stamp: Option<Stamp>,
}

impl Seen {
    pub(crate) fn size(&self) -> usize {
        match &self.file.content {
            Content::Saved(text) | Content::Open(text) | Content::Unreadable { salvaged: text, .. } => text.len(),
            Content::Removed => 0,
        }
    }
}

/// Gives nothing for a file that is gone.
pub(crate) fn read_one(
    path: PathBuf,
    origin: Origin,
    given: Option<Arc<str>>,
    old: Option<&Seen>,
    project_files: &ProjectFiles,
) -> (Option<Seen>, Option<Message>) {
    let (project_file, mut message) = match project_files.of(&path) {
        Ok(found) => (found, None),
        Err(problem) => (Arc::default(), Some(Message::Mistake(problem))),
    };
    let role = match origin {
        Origin::Loaded | Origin::Found { is_hidden: true, .. } => FileRole::Excluded,
        _ if project_file.excludes(&path) => FileRole::Excluded,
        _ => FileRole::Own,
    };
    let is_current = |old: &&Seen| {
        old.stamp.is_some() && old.project_file.encoding == project_file.encoding && Stamp::holds(old.stamp, &path)
    };
    let (stamp, content) = match (given, old.filter(is_current)) {
        (Some(text), _) => (None, Content::Saved(text)),
        (None, Some(old)) => (old.stamp, old.file.content.clone()),
        (None, None) => match pwsh_vfs::read_stamped(&path, project_file.encoding) {
            (stamp, Ok(source)) => (stamp, Content::Saved(source.text.into())),
            (_, Err(error)) if error.is_not_found() => return (None, message),
            (stamp, Err(error)) => {
                let cause = error.cause.to_string();
                message.get_or_insert(Message::NotRead(error));
                (stamp, Content::Unreadable { cause, salvaged: pwsh_vfs::salvage(&path).into() })
            }
        },
    };
    // The database keeps the old text if the new one equals it, and one copy is enough.
    let content = old.map(|it| &it.file.content).filter(|it| **it == content).cloned().unwrap_or(content);
    (Some(Seen { file: FileUpdate { path, role, content }, origin, project_file, stamp }), message)
}
