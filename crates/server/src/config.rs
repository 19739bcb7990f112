//! The workspace's folders, and the client's settings for each.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::Uri;
use pwsh_modules::{Installed, Module};
use pwsh_project::ProjectFiles;
use pwsh_settings::{ClientSettings, SettingsFinder};
use pwsh_vfs::PathKey;
use serde_json::{Map, Value};

use crate::uri;

/// The sections that the server asks for.
pub(crate) const SECTIONS: [&str; 3] = ["powershell", "pwsh-analyzer", "files"];

/// Settings as the client sent them. Each section comes from the last of these that has it.
#[derive(Default)]
pub(crate) struct Sent {
    pub(crate) at_start: Value,
    pub(crate) pushed: Value,
    /// For each folder, and under `None` for the rest.
    pub(crate) pulled: Vec<(Option<Uri>, Value)>,
}

impl Sent {
    fn merged(&self, folder: Option<&Uri>) -> Value {
        let pulled = |scope| self.pulled.iter().find(|(uri, _)| uri.as_ref() == scope).map(|(_, settings)| settings);
        let layers = [Some(&self.at_start), Some(&self.pushed), pulled(None), pulled(folder)];
        let mut merged = Map::new();
        for layer in layers.into_iter().flatten().filter_map(Value::as_object) {
            let set = layer.iter().filter(|(_, value)| !value.is_null());
            merged.retain(|old, _| !set.clone().any(|(key, _)| key.split('.').next() == old.split('.').next()));
            merged.extend(set.map(|(key, value)| (key.clone(), value.clone())));
        }
        merged.into()
    }
}

/// The settings of one folder, or of the files outside all folders.
pub(crate) struct Scope {
    pub(crate) path: PathBuf,
    pub(crate) client: ClientSettings,
    /// The patterns of what the editor does not show.
    pub(crate) exclude: Vec<String>,
    /// It remembers the settings files that it has read.
    pub(crate) resolver: SettingsFinder,
}

impl Scope {
    fn new(path: PathBuf, sent: &Value) -> Scope {
        let client = ClientSettings::from_json(sent);
        let globs = sent.pointer("/files/exclude").or(sent.get("files.exclude")).and_then(Value::as_object);
        let globs = globs.into_iter().flatten().filter(|&(_, is_on)| is_on == true);
        // Unlike a pattern of `.gitignore`, a glob of VS Code starts at the folder.
        let exclude = globs.map(|(glob, _)| format!("/{}", glob.trim_start_matches("./").trim_start_matches('/')));
        let exclude = exclude.chain(client.exclude()).collect();
        Scope { resolver: SettingsFinder::with_client(client.clone(), &path), path, client, exclude }
    }

    /// One that has read nothing yet. Settings files above the folder, or in an excluded one, are not watched.
    pub(crate) fn fresh_resolver(&self) -> SettingsFinder {
        SettingsFinder::with_client(self.client.clone(), &self.path)
    }
}

pub(crate) struct Folder {
    pub(crate) uri: Uri,
    key: PathKey,
    pub(crate) scope: Scope,
}

pub(crate) struct Config {
    pub(crate) folders: Vec<Folder>,
    pub(crate) outside: Scope,
    pub(crate) project_files: ProjectFiles,
    pub(crate) custom_rules: bool,
    installed: Arc<Installed>,
}

impl Config {
    pub(crate) fn new(folders: &[Uri], sent: &Sent, custom_rules: bool, installed: Arc<Installed>) -> Config {
        let folder = |uri: &Uri| {
            let path = uri::to_path(uri)?;
            Some(Folder {
                uri: uri.clone(),
                key: PathKey::new(&path),
                scope: Scope::new(path, &sent.merged(Some(uri))),
            })
        };
        let folders: Vec<_> = folders.iter().filter_map(folder).collect();
        let first = folders.first().map(|it| it.scope.path.clone()).unwrap_or_default();
        Config {
            folders,
            outside: Scope::new(first, &sent.merged(None)),
            project_files: ProjectFiles::default(),
            custom_rules,
            installed,
        }
    }

    /// The innermost one that holds a path.
    pub(crate) fn folder(&self, key: &PathKey) -> Option<&Folder> {
        self.folders.iter().filter(|it| key.is_in(&it.key)).max_by_key(|it| &it.key)
    }

    /// The installed module that a script is part of, which makes it read-only. In a workspace folder it is the user's own.
    pub(crate) fn installed_module(&self, script: &Path) -> Option<&Module> {
        self.folder(&PathKey::new(script)).is_none().then(|| self.installed.module_of(script))?
    }

    pub(crate) fn scope(&self, path: &Path) -> &Scope {
        self.folder(&PathKey::new(path)).map_or(&self.outside, |it| &it.scope)
    }

    pub(crate) fn scopes(&self) -> impl Iterator<Item = &Scope> {
        self.folders.iter().map(|it| &it.scope).chain([&self.outside])
    }

    /// The path whose settings apply to a script. A buffer with no file counts as lying in the first folder.
    pub(crate) fn settings_path(&self, path: &Path) -> PathBuf {
        match (self.folders.first(), path.file_name()) {
            (Some(folder), Some(name)) if uri::is_made_up(path) => folder.scope.path.join(name),
            _ => path.to_owned(),
        }
    }
}
