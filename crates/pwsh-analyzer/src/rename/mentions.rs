//! A function's name in the workspace's other text files: Markdown, YAML, batch files and the like.

use std::path::PathBuf;

use pwsh_syntax::{LineIndex, TextRange, Unit};

use crate::symbol::{Location, Workspace};

pub(super) struct Document {
    pub(super) path: PathBuf,
    pub(super) text: String,
    mentions: Vec<TextRange>,
}

impl Document {
    pub(super) fn locations(&self, workspace: &Workspace) -> Vec<Location> {
        let lines = LineIndex::new(&self.text);
        let positions = self.mentions.iter().map(|it| lines.position(&self.text, it.start(), Unit::Char));
        positions
            .map(|it| Location { path: workspace.path(&self.path), line: it.line + 1, column: it.column + 1 })
            .collect()
    }

    pub(super) fn ranges(&self) -> &[TextRange] {
        &self.mentions
    }

    pub(super) fn renamed(&self, new_name: &str) -> String {
        let (mut new, mut done) = (String::new(), 0);
        for mention in &self.mentions {
            new.extend([&self.text[done..mention.start().into()], new_name]);
            done = mention.end().into();
        }
        new + &self.text[done..]
    }
}

/// Those that mention the name, sorted by path. A file that is no text, or cannot be read, mentions nothing.
pub(super) fn find(workspace: &Workspace, name: &str) -> Vec<Document> {
    let mut paths = pwsh_vfs::other_files(&workspace.root);
    paths.retain(|it| workspace.db.file(it).is_none());
    let read = |path: &PathBuf| {
        let text = pwsh_vfs::read(path).ok().filter(|it| !it.text.contains('\0'))?.text;
        let mentions = pwsh_semantic::mentions_in(&text, name);
        (!mentions.is_empty()).then(|| Document { path: path.clone(), text, mentions })
    };
    workspace.db.par_map(&paths, |_, path| read(path)).into_iter().flatten().collect()
}
