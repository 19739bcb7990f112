//! Which settings apply to a script.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::editorconfig::EditorConfig;
use crate::{ClientSettings, FORMAT_RULES, FormatSettings, IndentKind, Preset, Problem, Settings, StyleOptions};

pub const SETTINGS_FILE_NAME: &str = "PSScriptAnalyzerSettings.psd1";

/// Whether a change to this file may change what a [`SettingsFinder`] finds by itself.
pub fn is_settings_file(path: &Path) -> bool {
    path.file_name().is_some_and(|it| it.eq_ignore_ascii_case(SETTINGS_FILE_NAME) || it == ".editorconfig")
        || path.ends_with(".vscode/settings.json")
}

/// What an editor's formatting request says about indentation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indent {
    pub size: u8,
    pub kind: IndentKind,
}

/// Finds and layers settings. It reads each file once: make a new one when a settings file changes.
#[derive(Default)]
pub struct SettingsFinder {
    fixed: Option<Arc<Settings>>,
    client: ClientSettings,
    client_root: PathBuf,
    cache: Mutex<Cache>,
}

type Loaded<T> = Result<Arc<T>, Problem>;

/// The sources in force in one folder.
#[derive(Clone, Default)]
struct Sources {
    file: Option<Loaded<Settings>>,
    /// With the folder that holds `.vscode`.
    vscode: Option<Loaded<(PathBuf, ClientSettings)>>,
    /// Nearest first.
    editorconfigs: Vec<Loaded<EditorConfig>>,
}

#[derive(Default)]
struct Cache {
    folders: FxHashMap<PathBuf, Arc<Sources>>,
    lint_files: FxHashMap<PathBuf, Loaded<Settings>>,
    /// Every warning so far.
    warnings: Vec<Problem>,
    warnings_taken: usize,
}

impl SettingsFinder {
    /// These settings for every script. Nothing else is read.
    pub fn fixed(settings: Settings) -> Self {
        Self { fixed: Some(Arc::new(settings)), ..Self::default() }
    }

    /// With an editor's settings laid over `.vscode/settings.json`. Paths in them are relative to `root`.
    pub fn with_client(client: ClientSettings, root: &Path) -> Self {
        Self { client, client_root: root.to_owned(), ..Self::default() }
    }

    /// As [`format_settings`](Self::format_settings), in a style, and with a preset for what no source says.
    pub fn styled_settings(
        &self,
        script: &Path,
        indent: Option<Indent>,
        preset: Preset,
        style: StyleOptions,
    ) -> Result<FormatSettings, Problem> {
        let mut settings = self.layered(script, indent, preset)?.with_style(style);
        // A settings file says nothing of line ends, so it does not hide what `.editorconfig` says of them.
        if style.follows_editorconfig && self.fixed.is_none() {
            let (script, mut stated) = (pwsh_vfs::normalize(script), settings.clone());
            let files: Vec<_> = self.sources(&script).editorconfigs.iter().cloned().collect::<Result<_, _>>()?;
            EditorConfig::apply(&files, &script, &mut stated);
            settings.endings = stated.endings;
        }
        Ok(settings)
    }

    /// The files that may have a say in how a script is formatted, strongest first.
    pub fn files(&self, script: &Path) -> Vec<PathBuf> {
        if let Some(fixed) = &self.fixed {
            return fixed.lint.path.iter().map(|it| it.to_path_buf()).collect();
        }
        let sources = self.sources(&pwsh_vfs::normalize(script));
        let file = sources.file.iter().flatten().filter_map(|it| it.lint.path.as_deref().map(Path::to_owned));
        let vscode = sources.vscode.iter().flatten().map(|it| it.0.join(".vscode").join("settings.json"));
        let editorconfigs = sources.editorconfigs.iter().flatten().map(|it| it.folder.join(".editorconfig"));
        file.chain(vscode).chain(editorconfigs).collect()
    }

    /// The formatter's settings for a script, which need not exist. `indent` comes after `.editorconfig`.
    pub fn format_settings(&self, script: &Path, indent: Option<Indent>) -> Result<FormatSettings, Problem> {
        self.layered(script, indent, Preset::CodeFormatting)
    }

    fn layered(&self, script: &Path, indent: Option<Indent>, preset: Preset) -> Result<FormatSettings, Problem> {
        if let Some(fixed) = &self.fixed {
            self.warn(&fixed.warnings);
            return Ok(fixed.format.clone());
        }
        let script = pwsh_vfs::normalize(script);
        let sources = self.sources(&script);
        let file = sources.file.clone().transpose()?;
        if let Some(file) = &file {
            self.warn(&file.warnings);
            if file.format.has_layout_editor() {
                return Ok(file.format.clone());
            }
        }

        // From the weakest source to the strongest.
        let mut settings = FormatSettings::from(preset);
        let vscode = sources.vscode.clone().transpose()?;
        let mut layers = vec![&self.client];
        if let Some((_, vscode)) = vscode.as_deref() {
            self.warn(&vscode.warnings);
            vscode.apply_indentation(&mut settings);
            layers.push(vscode);
        }
        if let Some(Indent { size, kind }) = indent {
            (settings.indentation.size, settings.indentation.kind) = (size, kind);
        }
        let editorconfigs: Vec<_> = sources.editorconfigs.iter().cloned().collect::<Result<_, _>>()?;
        EditorConfig::apply(&editorconfigs, &script, &mut settings);
        ClientSettings::apply(&layers, &mut settings)?;
        for rule in
            FORMAT_RULES.iter().filter(|it| file.as_ref().is_some_and(|file| file.turned_off.contains(&it.name)))
        {
            *rule.enabled(&mut settings) = false;
        }
        Ok(settings)
    }

    /// The settings file that chooses the lint rules for a script, if there is one.
    pub fn lint_settings(&self, script: &Path) -> Result<Option<Arc<Settings>>, Problem> {
        let settings = match &self.fixed {
            Some(fixed) => Some(fixed.clone()),
            None => self.find_lint_settings(&self.sources(&pwsh_vfs::normalize(script)))?,
        };
        Ok(settings.inspect(|it| self.warn(&it.warnings)))
    }

    fn find_lint_settings(&self, sources: &Sources) -> Result<Option<Arc<Settings>>, Problem> {
        if sources.file.is_some() {
            return sources.file.clone().transpose();
        }
        let named = |root: &Path, settings: &ClientSettings| {
            settings.script_analysis_path().map(|(path, place)| (below(root, &path), place))
        };
        let path = match named(&self.client_root, &self.client) {
            None => sources.vscode.clone().transpose()?.and_then(|it| named(&it.0, &it.1)),
            path => path,
        };
        match path {
            Some((path, _)) if path.exists() => {
                let read = |path: &PathBuf| Settings::read(path).map(Arc::new);
                self.cache().lint_files.entry(path).or_insert_with_key(read).clone().map(Some)
            }
            // The PowerShell extension has the usual name as its default, whether or not there is such a file.
            Some((path, place)) if !path.ends_with(SETTINGS_FILE_NAME) => {
                let message =
                    format!("`powershell.scriptAnalysis.settingsPath` names {}, which does not exist", path.display());
                Err(Problem::new(&place, message))
            }
            _ => Ok(None),
        }
    }

    /// The warnings about the files used so far, each once. Those of the client's settings are not among them.
    pub fn take_warnings(&self) -> Vec<Problem> {
        let Cache { warnings, warnings_taken, .. } = &mut *self.cache();
        warnings[std::mem::replace(warnings_taken, warnings.len())..].to_vec()
    }

    fn warn(&self, warnings: &[Problem]) {
        let Some(first) = warnings.first() else { return };
        let all = &mut self.cache().warnings;
        if !all.contains(first) {
            all.extend_from_slice(warnings);
        }
    }

    fn cache(&self) -> std::sync::MutexGuard<'_, Cache> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn sources(&self, script: &Path) -> Arc<Sources> {
        let folders = &mut self.cache().folders;
        let unread: Vec<&Path> = script.ancestors().skip(1).take_while(|it| !folders.contains_key(*it)).collect();
        let above = script.ancestors().nth(unread.len() + 1).and_then(|it| folders.get(it));
        unread.into_iter().rev().fold(above.cloned().unwrap_or_default(), |above, folder| {
            folders.entry(folder.to_owned()).or_insert(Arc::new(above.enter(folder))).clone()
        })
    }
}

impl Sources {
    fn enter(&self, folder: &Path) -> Self {
        let mut sources = self.clone();
        if let Some(file) = load(&folder.join(SETTINGS_FILE_NAME), Settings::parse) {
            sources.file = Some(file);
        }
        let parse = |text: &str, path: &Path| Ok((folder.to_owned(), ClientSettings::parse(text, path)?));
        if let Some(vscode) = load(&folder.join(".vscode").join("settings.json"), parse) {
            sources.vscode = Some(vscode);
        }
        if let Some(config) = load(&folder.join(".editorconfig"), EditorConfig::parse) {
            if config.as_ref().is_ok_and(|it| it.is_root) {
                sources.editorconfigs.clear();
            }
            sources.editorconfigs.insert(0, config);
        }
        sources
    }
}

/// People write `/.vscode/rules.psd1` for a path below the workspace too.
fn below(root: &Path, path: &str) -> PathBuf {
    let (written, relative) = (root.join(path), root.join(path.trim_start_matches('/')));
    if !written.exists() && relative.exists() { relative } else { written }
}

fn load<T>(path: &Path, parse: impl Fn(&str, &Path) -> Result<T, Problem>) -> Option<Loaded<T>> {
    path.is_file().then(|| parse(&pwsh_vfs::read(path)?.text, path).map(Arc::new))
}
