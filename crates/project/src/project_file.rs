//! `pwsh-analyzer.toml`. To add a key, add a field and a row of `KEYS`; a table such as `[lint]` is one key.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pwsh_settings::{Entry, Problem, nearest, parse_toml};
use pwsh_vfs::{CodePage, Patterns, normalize};
use rustc_hash::FxHashMap;

pub const PROJECT_FILE_NAME: &str = "pwsh-analyzer.toml";

/// The default stands for no file.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct ProjectFile {
    /// Its paths and patterns are relative to this.
    pub folder: PathBuf,
    exclude: Option<Patterns>,
    /// For scripts that have no byte-order mark and are not UTF-8.
    pub encoding: Option<CodePage>,
    /// Folders of modules. They need not exist yet.
    pub module_paths: Vec<PathBuf>,
}

type Read = fn(&mut ProjectFile, &Entry) -> Result<(), Problem>;

const KEYS: &[(&str, Read)] = &[("exclude", exclude), ("encoding", encoding), ("module-paths", module_paths)];

fn exclude(file: &mut ProjectFile, entry: &Entry) -> Result<(), Problem> {
    let patterns = entry.strings()?;
    file.exclude = Some(Patterns::new(&file.folder, &patterns).map_err(|index| {
        let place = entry.items().nth(index).map(|it| it.value.place).unwrap_or_default();
        Problem::new(&place, format!("`{}` is not a valid pattern of `.gitignore`", patterns[index]))
    })?);
    Ok(())
}

fn encoding(file: &mut ProjectFile, entry: &Entry) -> Result<(), Problem> {
    let label = entry.string()?;
    let message = format!(
        "`{label}` is not a code page; write a label such as `windows-1251`, `ibm866`, `shift_jis`, `gbk`, `big5` or `euc-kr`"
    );
    file.encoding = Some(CodePage::for_label(label).ok_or_else(|| Problem::new(&entry.value.place, message))?);
    Ok(())
}

fn module_paths(file: &mut ProjectFile, entry: &Entry) -> Result<(), Problem> {
    file.module_paths = entry.strings()?.iter().map(|it| normalize(&file.folder.join(it.replace('\\', "/")))).collect();
    Ok(())
}

impl ProjectFile {
    pub fn parse(text: &str, path: &Path) -> Result<Self, Problem> {
        let mut file = Self { folder: normalize(&path.with_file_name("")), ..Self::default() };
        for entry in parse_toml(text, path)? {
            let Some((_, read)) = KEYS.iter().find(|(key, _)| *key == entry.key) else {
                let hint = match nearest(&entry.key, KEYS.iter().map(|(key, _)| *key)) {
                    Some(key) => format!("did you mean `{key}`?"),
                    None => {
                        format!("the keys are `{}`", KEYS.iter().map(|(key, _)| *key).collect::<Vec<_>>().join("`, `"))
                    }
                };
                return Err(Problem::new(&entry.place, format!("`{}` is not a key of this file; {hint}", entry.key)));
            };
            read(&mut file, &entry)?;
        }
        Ok(file)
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
