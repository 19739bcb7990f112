//! A file's scopes and its part of the graph, as text.

use std::fmt::Write;

use pwsh_db::{Db, File, line_index};
use pwsh_syntax::{TextRange, Unit};

use crate::graph::{FrameId, Graph, graph};
use crate::scopes::{Reach, scope_tree};
use crate::summary::{FrameKind, SiteKey};

/// A line for each frame, and below it its uses of variables in the order in which they run, and the edges into it.
pub(crate) fn dump(db: &dyn Db, file: File) -> String {
    let (graph, scopes, text) = (graph(db), scope_tree(db, file), file.text(db));
    let Some(entry) = graph.entry_for(file) else { return String::new() };
    let line = |range: TextRange| line_index(db, file).position(text, range.start(), Unit::Char).line + 1;
    let mut uses: Vec<_> = scopes.uses.iter().collect();
    uses.sort_by_key(|it| (it.frame, it.at.step));
    let (mut uses, mut out) = (uses.into_iter().peekable(), String::new());
    for ((id, _), local) in entry.frames().zip(0..) {
        let module = graph.session(id).map(|it| format!(", in module {}", graph.modules[it].name)).unwrap_or_default();
        _ = writeln!(out, "{}{module}", label(db, graph, id));
        while let Some(found) = uses.next_if(|it| it.frame == local) {
            let reach = if found.reach == Reach::Plain { String::new() } else { format!(" {:?}", found.reach) };
            let exposed = if found.is_exposed { ", may come from outside" } else { "" };
            _ = writeln!(
                out,
                "  {:?}{reach} ${} on line {}{exposed}",
                found.access,
                &text[found.range],
                line(found.range)
            );
        }
        for edge in graph.incoming(id) {
            let site = match edge.site {
                SiteKey::Command(_) => "a call".to_owned(),
                SiteKey::RunOfVariable(_) | SiteKey::RunOfStored(_) => "a run of the block".to_owned(),
                other => format!("{other:?}"),
            };
            _ = writeln!(out, "  <- {:?} from {}, at {site}", edge.mode, label(db, graph, edge.from));
        }
    }
    out
}

fn label(db: &dyn Db, graph: &Graph, frame: FrameId) -> String {
    let Some((entry, local)) = graph.locate(frame) else {
        let module = graph.module_of_scope(frame).map(|it| format!("the scope of module {}", graph.modules[it].name));
        return module.unwrap_or_else(|| format!("a relay for {} callers", graph.incoming(frame).len()));
    };
    let place = pwsh_db::FileRange { file: entry.file, range: scope_tree(db, entry.file).frames[local as usize] };
    match (&entry.summary.frames[local as usize].kind, graph.definitions.of_frame(frame).first()) {
        (FrameKind::File, _) => entry.file.path(db).file_name().unwrap_or_default().to_string_lossy().into_owned(),
        (_, Some(&def)) => format!("function {} ({})", graph.definition(def).spelling, place.label(db)),
        (kind, None) => format!("{kind:?} #{local} ({})", place.label(db)),
    }
}
