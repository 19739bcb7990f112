//! Rewrites paths between the editor's machine and the server. Either may be Windows, whatever this one is.

use std::str::FromStr;

use serde_json::Value;

use crate::Result;
use crate::file_uri::{self, is_windows};

/// A folder on the editor's machine, and the same on the server: `LOCAL=REMOTE`.
#[derive(Clone, Debug)]
pub struct Mapping {
    local: Folder,
    remote: Folder,
}

#[derive(Clone, Debug)]
struct Folder {
    /// Without a separator at its end, so the root of Unix is empty.
    path: String,
    is_windows: bool,
}

pub struct PathMap(pub Vec<Mapping>);

fn is_absolute(path: &str) -> bool {
    path.starts_with('/') || is_windows(path)
}

impl FromStr for Mapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Mapping> {
        // A folder's name may hold `=` too.
        let mut splits = text.match_indices('=').map(|(at, _)| (&text[..at], &text[at + 1..]));
        let (local, remote) = splits
            .find(|(local, remote)| !local.is_empty() && is_absolute(remote))
            .ok_or("expected LOCAL=REMOTE, where REMOTE is a full path on the server")?;
        let local = if is_absolute(local) { local.to_owned() } else { from_current_folder(local)? };
        Ok(Mapping { local: Folder::new(&local), remote: Folder::new(remote) })
    }
}

fn from_current_folder(relative: &str) -> Result<String> {
    let absolute = std::path::absolute(relative).map_err(|error| format!("cannot resolve {relative}: {error}"))?;
    let mut path = std::path::PathBuf::new();
    for part in absolute.components() {
        if part == std::path::Component::ParentDir {
            path.pop();
        } else {
            path.push(part);
        }
    }
    Ok(path.to_string_lossy().into_owned())
}

impl Folder {
    fn new(path: &str) -> Folder {
        let is_windows = is_windows(path);
        let path = if is_windows { path.replace('/', "\\") } else { path.to_owned() };
        Folder { path: path.trim_end_matches(if is_windows { '\\' } else { '/' }).to_owned(), is_windows }
    }

    fn is_separator(&self, character: char) -> bool {
        character == '/' || (self.is_windows && character == '\\')
    }

    /// The rest of `path`, if it is this folder or lies in it.
    fn rest_of<'a>(&self, path: &'a str) -> Option<&'a str> {
        let mut rest = path.chars();
        for ours in self.path.chars() {
            let theirs = rest.next()?;
            let alike = self.is_windows && ours.to_lowercase().eq(theirs.to_lowercase());
            if !(ours == theirs || alike || (self.is_separator(ours) && self.is_separator(theirs))) {
                return None;
            }
        }
        let rest = rest.as_str();
        (!path.is_empty() && rest.chars().next().is_none_or(|it| self.is_separator(it))).then_some(rest)
    }

    fn join(&self, rest: &str, origin: &Folder) -> String {
        let separator = if self.is_windows { "\\" } else { "/" };
        // A root is the one folder that is spelled with a separator at its end.
        let rest = if rest.chars().all(|it| origin.is_separator(it)) { "" } else { rest };
        if rest.is_empty() && (self.path.is_empty() || self.path.ends_with(':')) {
            return format!("{}{separator}", self.path);
        }
        format!("{}{}", self.path, rest.replace(|it| origin.is_separator(it), separator))
    }
}

impl PathMap {
    pub(super) fn to_remote(&self, message: String) -> String {
        self.rewrite(message, |mapping| (&mapping.local, &mapping.remote))
    }

    pub(super) fn to_local(&self, message: String) -> String {
        self.rewrite(message, |mapping| (&mapping.remote, &mapping.local))
    }

    /// A message with no path to map stays as it is, byte for byte.
    fn rewrite(&self, message: String, direction: fn(&Mapping) -> (&Folder, &Folder)) -> String {
        if self.0.is_empty() {
            return message;
        }
        let Ok(mut parsed) = serde_json::from_str::<Value>(&message) else { return message };
        let mut changed = false;
        let mut map = |path: &mut Value| {
            let Some(text) = path.as_str() else { return };
            let of_uri = file_uri::to_path(text);
            let text = of_uri.as_deref().unwrap_or(text);
            let matches = self.0.iter().map(direction).filter_map(|(from, to)| Some((from.rest_of(text)?, from, to)));
            if let Some((rest, from, to)) = matches.min_by_key(|(rest, ..)| rest.len()) {
                let mapped = to.join(rest, from);
                *path = if of_uri.is_some() { file_uri::from_path(&mapped) } else { mapped }.into();
                changed = true;
            }
        };
        let configuration = match parsed["command"].as_str() {
            Some("launch") => Some("/arguments"),
            Some("restart") => Some("/arguments/arguments"),
            Some("startDebugging") => Some("/arguments/configuration"),
            _ => None,
        };
        if let Some(configuration) = configuration.and_then(|it| parsed.pointer_mut(it)) {
            for name in ["script", "program", "cwd"] {
                configuration.get_mut(name).map(&mut map);
            }
        }
        visit_sources(&mut parsed, false, &mut map);
        if changed { parsed.to_string() } else { message }
    }
}

fn visit_sources(value: &mut Value, is_source: bool, map: &mut impl FnMut(&mut Value)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| visit_sources(item, is_source, map)),
        Value::Object(fields) => {
            for (name, field) in fields {
                match name.as_str() {
                    "path" if is_source => map(field),
                    name => visit_sources(field, matches!(name, "source" | "sources"), map),
                }
            }
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests;
