//! The paths that load or run a script, as links to it.

use pwsh_db::{Db, File};
use pwsh_semantic::Semantics;
use pwsh_syntax::ast::{StringLiteral, View};
use pwsh_syntax::{TextRange, name};

/// In the order of the text. A link covers the string that names the script, so a path in a variable has none.
pub fn links(db: &dyn Db, file: File) -> Vec<(TextRange, File)> {
    let tree = pwsh_db::parse(db, file);
    let links = Semantics::new(db).loads(file).into_iter().filter_map(|load| {
        let stem = load.target.path(db).file_stem()?.to_string_lossy();
        let around =
            tree.node_at(load.path.start()).self_and_ancestors().find(|it| it.range().contains_range(load.path))?;
        let strings = std::iter::once(around).chain(around.descendants()).filter_map(StringLiteral::cast);
        let naming = strings.filter(|it| {
            let last_part = it.content().trim_end_matches(['/', '\\']).rsplit(['/', '\\']).next().unwrap_or_default();
            it.range().intersect(load.path).is_some() && name::starts_with(last_part, &stem)
        });
        let string = naming.max_by_key(|it| it.end()).filter(|it| !it.content().contains(['\r', '\n']))?;
        Some((string.content_range(), load.target))
    });
    let mut links: Vec<_> = links.collect();
    links.sort_by_key(|(range, _)| range.start());
    links.dedup_by_key(|(range, _)| *range);
    links
}
