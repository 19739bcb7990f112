//! The findings that were there when a team started, which `check` and the editor leave out.
//!
//! It is stored data: `test_data/baseline` keeps a sample of each version. The text is sorted, and each file has lines
//! of its own, so that git can merge changes to different files.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use pwsh_lint::Finding;
use pwsh_settings::Problem;
use pwsh_syntax::Tree;
use serde::Deserialize;
use serde_json::Value;

use crate::fingerprint;

const VERSION: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Baseline {
    /// By [`ProjectFile::name_of`](crate::ProjectFile::name_of).
    pub files: BTreeMap<String, Known>,
}

/// One script's findings: for each rule, their sorted fingerprints, with repeats.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Known(BTreeMap<String, Vec<u32>>);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<'a> {
    version: u32,
    #[serde(borrow)]
    files: BTreeMap<String, BTreeMap<String, Vec<&'a str>>>,
}

impl Known {
    pub fn of(tree: &Tree, findings: &[Finding]) -> Self {
        let mut known = Self::default();
        findings.iter().for_each(|it| known.0.entry(it.rule.to_owned()).or_default().push(fingerprint(tree, it)));
        known.0.values_mut().for_each(|it| it.sort_unstable());
        known
    }

    pub fn count(&self, is_counted: impl Fn(&str) -> bool) -> usize {
        self.0.iter().filter(|(rule, _)| is_counted(rule)).map(|(_, prints)| prints.len()).sum()
    }

    /// Takes over what was known of the rules that have not run.
    pub fn keep_from(&mut self, old: &Self, is_kept: impl Fn(&str) -> bool) {
        for (rule, prints) in old.0.iter().filter(|(rule, _)| is_kept(rule)) {
            self.0.entry(rule.clone()).or_insert_with(|| prints.clone());
        }
    }

    /// Removes the known findings, and says how many. Of several that look the same, the last are the new ones.
    pub fn hide(&self, tree: &Tree, findings: &mut Vec<Finding>) -> usize {
        let (before, mut seen) = (findings.len(), rustc_hash::FxHashMap::<_, usize>::default());
        findings.retain(|finding| {
            let Some(prints) = self.0.get(finding.rule) else { return true };
            let print = fingerprint(tree, finding);
            let earlier = seen.entry((finding.rule, print)).or_default();
            *earlier += 1;
            prints.get(prints.partition_point(|it| *it < print) + *earlier - 1) != Some(&print)
        });
        before - findings.len()
    }
}

impl Baseline {
    /// One that does not exist yet is empty.
    pub(crate) fn read(path: &Path) -> Result<Self, Problem> {
        if path.exists() { Self::parse(&pwsh_vfs::read(path)?.text, path) } else { Ok(Self::default()) }
    }

    /// `path` is for messages.
    pub fn parse(text: &str, path: &Path) -> Result<Self, Problem> {
        let problem = |position, message| Problem { path: Some(path.into()), position, message };
        let damaged = |position, cause: &str| {
            let advice = "restore it, or delete it and run `check --write-baseline`";
            problem(position, format!("this baseline is damaged ({cause}); {advice}"))
        };
        let unknown = |version: u64| {
            let message =
                format!("this baseline has version {version}, and this pwsh-analyzer reads only version {VERSION}");
            problem(None, message + "; use the release that wrote it")
        };
        let stored: Stored<'_> = serde_json::from_str(text).map_err(|error| {
            let version = serde_json::from_str::<Value>(text).ok().and_then(|it| it.get("version")?.as_u64());
            let (position, cause) = (Some((error.line() as u32, error.column().max(1) as u32)), error.to_string());
            match version {
                Some(version) if version != u64::from(VERSION) => unknown(version),
                _ if text.contains("\n<<<<<<<") => damaged(position, "it holds a merge conflict"),
                _ => damaged(position, cause.split(" at line ").next().unwrap_or_default()),
            }
        })?;
        if stored.version != VERSION {
            return Err(unknown(stored.version.into()));
        }
        let print =
            |it: &str| u32::from_str_radix(it, 16).map_err(|_| damaged(None, &format!("`{it}` is no fingerprint")));
        let rule = |(rule, prints): (String, Vec<&str>)| {
            let mut prints = prints.into_iter().map(print).collect::<Result<Vec<_>, _>>()?;
            prints.sort_unstable();
            Ok((rule, prints))
        };
        let file = |(name, rules): (String, BTreeMap<_, _>)| {
            Ok((name, Known(rules.into_iter().map(rule).collect::<Result<_, Problem>>()?)))
        };
        Ok(Self { files: stored.files.into_iter().map(file).collect::<Result<_, Problem>>()? })
    }

    pub fn text(&self) -> String {
        let mut out = format!("{{\n  \"version\": {VERSION},\n  \"files\": {{");
        let comma = |index: usize| if index > 0 { "," } else { "" };
        for (index, (name, known)) in self.files.iter().filter(|it| !it.1.0.is_empty()).enumerate() {
            let _ = write!(out, "{}\n    {}: {{", comma(index), Value::from(name.as_str()));
            for (index, (rule, prints)) in known.0.iter().enumerate() {
                let _ = write!(out, "{}\n      {}: [", comma(index), Value::from(rule.as_str()));
                for (index, print) in prints.iter().enumerate() {
                    let _ = write!(out, "{}\n        \"{print:08x}\"", comma(index));
                }
                out.push_str("\n      ]");
            }
            out.push_str("\n    }");
        }
        out + "\n  }\n}\n"
    }
}
