//! `pwsh-analyzer.toml`. To add a key, add a field here and a row in `keys.rs`.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use pwsh_lint::ProjectRules;
use pwsh_settings::{LetterCase, Preset, Problem, Style, StyleOptions, parse_toml};
use pwsh_vfs::{CodePage, Patterns, normalize};
use rustc_hash::FxHashMap;

use crate::{Baseline, Known, keys};

pub const PROJECT_FILE_NAME: &str = "pwsh-analyzer.toml";

/// The default stands for no file.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct ProjectFile {
    /// Its paths and patterns are relative to this.
    pub folder: PathBuf,
    pub(crate) exclude: Option<Patterns>,
    /// For scripts that have no byte-order mark and are not UTF-8.
    pub encoding: Option<CodePage>,
    /// Folders of modules. They need not exist yet.
    pub module_paths: Vec<PathBuf>,
    pub style: Option<Style>,
    pub(crate) preset: Option<Preset>,
    pub(crate) indent_regions: bool,
    pub(crate) keyword_case: Option<LetterCase>,
    pub(crate) operator_case: Option<LetterCase>,
    pub(crate) rules: ProjectRules,
    pub(crate) per_file_ignores: Vec<(Patterns, Vec<String>)>,
    pub baseline_path: Option<PathBuf>,
    baseline: OnceLock<Result<Baseline, Problem>>,
}

impl ProjectFile {
    pub fn parse(text: &str, path: &Path) -> Result<Self, Problem> {
        let mut file = Self { folder: normalize(&path.with_file_name("")), ..Self::default() };
        keys::read(&mut file, &parse_toml(text, path)?)?;
        Ok(file)
    }

    /// The formatter's settings where no other source has a say.
    pub fn preset(&self) -> Preset {
        self.preset.unwrap_or(Preset::CodeFormatting)
    }

    /// The file's own style, unless another is asked for.
    pub fn style(&self, asked: Option<Style>) -> StyleOptions {
        let style = asked.or(self.style).unwrap_or(Style::Compatible);
        let mut options = StyleOptions::from(style);
        if style == Style::Tidy {
            options.indent_regions = self.indent_regions;
            (options.keyword_case, options.operator_case) = (self.keyword_case, self.operator_case);
        }
        options
    }

    /// What it says of the rules for one script.
    pub fn rules(&self, script: &Path) -> ProjectRules {
        let here = self
            .per_file_ignores
            .iter()
            .filter(|(patterns, _)| patterns.cover(script))
            .flat_map(|(_, rules)| rules.iter().cloned());
        ProjectRules { ignore_here: here.collect(), style: self.style(None), ..self.rules.clone() }
    }

    /// Read on first use. Empty if none is named, or if the named file does not exist yet.
    pub fn baseline(&self) -> Result<&Baseline, Problem> {
        let read = || self.baseline_path.as_deref().map_or_else(|| Ok(Baseline::default()), Baseline::read);
        self.baseline.get_or_init(read).as_ref().map_err(Problem::clone)
    }

    /// What the baseline holds of a script.
    pub fn known(&self, script: &Path) -> Result<Option<&Known>, Problem> {
        let files = &self.baseline()?.files;
        Ok(if files.is_empty() { None } else { files.get(&self.name_of(script)) })
    }

    /// A script's name in the baseline: relative to this file, and with `/` on every system.
    pub fn name_of(&self, script: &Path) -> String {
        let path = normalize(script);
        let below = pwsh_vfs::relative_to(&path, &self.folder).unwrap_or(path);
        below.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
    }

    /// Whether a script is neither formatted nor checked.
    pub fn excludes(&self, script: &Path) -> bool {
        self.exclude.as_ref().is_some_and(|it| it.cover(script))
    }
}

type Found = Result<Arc<ProjectFile>, Problem>;

/// Finds the nearest file above a script. It reads each one once, and threads can share it.
#[derive(Default)]
pub struct ProjectFiles(Mutex<FxHashMap<PathBuf, Found>>);

impl ProjectFiles {
    /// The script need not exist.
    pub fn of(&self, script: &Path) -> Found {
        let (script, mut known) = (normalize(script), self.known());
        let unread: Vec<&Path> = script.ancestors().skip(1).take_while(|it| !known.contains_key(*it)).collect();
        let above = script.ancestors().nth(unread.len() + 1).and_then(|it| known.get(it)).cloned();
        unread.into_iter().rev().fold(above.unwrap_or_else(|| Ok(Arc::default())), |above, folder| {
            let path = folder.join(PROJECT_FILE_NAME);
            let read = || ProjectFile::parse(&pwsh_vfs::read_as(&path, CodePage::for_label("utf-8"))?.text, &path);
            let found = if path.is_file() { read().map(Arc::new) } else { above };
            known.entry(folder.to_owned()).or_insert(found).clone()
        })
    }

    pub(crate) fn forget_below(&self, folder: &Path) {
        let mut known = self.known();
        // A folder is known before any that it holds.
        if known.contains_key(folder) {
            known.retain(|it, _| !it.starts_with(folder));
        }
    }

    fn known(&self) -> MutexGuard<'_, FxHashMap<PathBuf, Found>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
