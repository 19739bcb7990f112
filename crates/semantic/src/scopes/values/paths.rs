//! The commands and methods that work on paths.

use super::Values;
use super::shapes::{is_named, list_items};
use super::text::{combine, map};
use crate::summary::LocalFrame;
use pwsh_commands::{ArgumentRole, Signature, bind};
use pwsh_syntax::ast::{Access, Command, View};
use pwsh_syntax::{Node, name};

pub(super) fn join_path(folder: &str, name: &str) -> String {
    format!("{}/{}", folder.trim_end_matches(['/', '\\']), name.trim_start_matches(['/', '\\']))
}

pub(super) fn parent_of(path: &str) -> String {
    match path.trim_end_matches(['/', '\\']).rsplit_once(['/', '\\']) {
        Some((_, "..")) => format!("{path}/.."),
        Some((folder, _)) => folder.to_owned(),
        None => "*".to_owned(),
    }
}

pub(super) fn leaf_of(path: &str) -> String {
    path.rsplit(['/', '\\']).next().unwrap_or(path).to_owned()
}

pub(super) fn stem_of(path: &str) -> String {
    let leaf = leaf_of(path);
    leaf.rsplit_once('.').map_or(leaf.clone(), |(stem, _)| stem.to_owned())
}

impl<'t> Values<'t> {
    /// The path in `Get-Content PATH` or `[IO.File]::ReadAllText(PATH)`, whose text is made a block.
    pub(super) fn file_read_by(&mut self, reader: Node<'t>, frame: LocalFrame) -> Option<Vec<String>> {
        let by_method = Access::cast(reader).filter(|it| it.name().is_some_and(|it| name::eq(&it, "ReadAllText")));
        let by_command = Command::cast(reader).filter(|it| is_named(*it, "Get-Content"));
        let path = by_method.and_then(|it| it.arguments().next()).or_else(|| {
            pwsh_commands::known_call(by_command?)?
                .bind(by_command?)
                .iter()
                .find(|(role, _)| *role == ArgumentRole::Content)
                .map(|&(_, argument)| argument)
        })?;
        Some(self.text(path, frame))
    }

    pub(super) fn command(&mut self, command: Command<'t>, frame: LocalFrame) -> Option<Vec<String>> {
        let built_in = pwsh_catalog::resolve_command(&pwsh_commands::command_name(command)?)?;
        let binding = bind(command, Signature::built_in(built_in));
        if binding.arguments.iter().any(|it| it.flag.is_some() && it.parameter().is_none()) {
            return None;
        }
        let (has, get) = (|name| binding.has(name), |name| binding.value(name));
        // What is piped in is the path, and a lone value then goes to the next position.
        let is_shifted = binding.has_input && binding.arguments.iter().any(|it| it.flag.is_none() && it.is_for("Path"));
        let shifted = get("Path").filter(|_| is_shifted);
        let path = get("Path").filter(|_| !is_shifted).or(get("LiteralPath"));
        let path = path
            .or(get("Name").filter(|_| matches!(built_in.name(), "Get-Command" | "Get-Help" | "Get-Module")))
            .or(command.input())?;
        let paths = self.text(path, frame);
        Some(match built_in.name() {
            "Resolve-Path" | "Convert-Path" | "Get-Item" | "Get-Command" | "Get-Help" | "Get-Module" => paths,
            "Split-Path" if has("Leaf") => map(paths, leaf_of),
            "Split-Path" if has("LeafBase") => map(paths, stem_of),
            "Split-Path" => map(paths, parent_of),
            "Join-Path" => {
                let more = binding.values("AdditionalChildPath").flat_map(list_items);
                let parts = shifted.into_iter().chain(get("ChildPath")).chain(more);
                parts.fold(paths, |path, part| combine(&path, &self.text(part, frame), join_path))
            }
            "Get-ChildItem" => {
                let filter = get("Filter").or(get("Include")).or(shifted);
                let (filters, is_deep) = (filter.map(|it| self.text(it, frame)), has("Recurse"));
                combine(&paths, &filters.unwrap_or_else(|| vec!["*.ps1".to_owned()]), |path, filter| {
                    let leaf = leaf_of(path);
                    let (folder, leaf) = if leaf.contains(".ps") {
                        (parent_of(path), leaf)
                    } else {
                        (
                            path.strip_suffix('*').filter(|it| !it.is_empty()).unwrap_or(path).to_owned(),
                            filter.to_owned(),
                        )
                    };
                    join_path(&folder, &if is_deep { format!("**/{leaf}") } else { leaf })
                })
            }
            _ => return None,
        })
    }
}
