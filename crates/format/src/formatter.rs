//! The library's front: choose editors, then format a string, a tree or a file.

use std::path::Path;
use std::sync::Arc;

use pwsh_settings::{FORMAT_RULES, FormatSettings};
use pwsh_syntax::Tree;

use crate::editors::line_ends;
use crate::engine::{self, Draft};
use crate::round::Round;
use crate::{Aspects, Editor, Error, ErrorKind, Explanation, Script, Strategy, TextEdit, built_in_editors, history};

/// A set of editors. It can be shared by threads, and used for any number of scripts.
#[derive(Clone)]
pub struct Formatter {
    editors: Vec<Arc<dyn Editor>>,
    strategy: Strategy,
    include_signed: bool,
}

/// See [`Formatter::builder`].
#[must_use]
pub struct Builder {
    settings: FormatSettings,
    /// With the user's editors only.
    formatter: Formatter,
    only: Vec<String>,
    skip: Vec<String>,
}

impl Builder {
    /// Adds an editor, after the built-in ones and those added before.
    pub fn editor(mut self, editor: impl Editor + 'static) -> Self {
        self.formatter.editors.push(Arc::new(editor));
        self
    }

    /// Runs these editors, even if the settings do not enable them, and no others. An empty list changes nothing.
    pub fn only(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.only.extend(names.into_iter().map(Into::into));
        self
    }

    pub fn skip(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.skip.extend(names.into_iter().map(Into::into));
        self
    }

    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.formatter.strategy = strategy;
        self
    }

    /// Whether to change a script that has a signature block, which voids the signature.
    pub fn include_signed(mut self, include: bool) -> Self {
        self.formatter.include_signed = include;
        self
    }

    /// Fails if `only` or `skip` names an editor that there is not. Letter case and a leading `PS` do not matter.
    pub fn build(self) -> Result<Formatter, Error> {
        let Self { mut settings, mut formatter, only, skip } = self;
        let means = |given: &str, name: &str| {
            given.eq_ignore_ascii_case(name) || name.strip_prefix("PS").is_some_and(|it| given.eq_ignore_ascii_case(it))
        };
        let known = FORMAT_RULES
            .iter()
            .map(|it| it.name)
            .chain([line_ends::NAME])
            .chain(formatter.editors.iter().map(|it| it.info().name));
        if let Some(name) = only.iter().chain(&skip).find(|given| !known.clone().any(|it| means(given, it))) {
            return Err(ErrorKind::UnknownEditor { name: name.clone(), known: known.collect() }.into());
        }
        let runs = |name: &str, enabled: bool| {
            let is_in = |list: &[String]| list.iter().any(|given| means(given, name));
            !is_in(&skip) && if only.is_empty() { enabled } else { is_in(&only) }
        };
        for rule in FORMAT_RULES {
            let enabled = rule.enabled(&mut settings);
            *enabled = runs(rule.name, *enabled);
        }
        if !runs(line_ends::NAME, true) {
            settings.endings = Default::default();
        }
        formatter.editors.retain(|it| runs(it.info().name, true));
        formatter.editors.splice(..0, built_in_editors(&settings));
        Ok(formatter)
    }
}

impl Formatter {
    /// With the editors that these settings, or a [`Preset`](crate::Preset), enable.
    pub fn new(settings: impl Into<FormatSettings>) -> Self {
        Self { editors: built_in_editors(&settings.into()), strategy: Strategy::default(), include_signed: false }
    }

    pub fn builder(settings: impl Into<FormatSettings>) -> Builder {
        let formatter = Self::new(FormatSettings::default());
        Builder { settings: settings.into(), formatter, only: Vec::new(), skip: Vec::new() }
    }

    /// Whether it has no editor.
    pub fn is_empty(&self) -> bool {
        self.editors.is_empty()
    }

    /// Whether it has the editor of exactly this name.
    pub fn runs(&self, editor: &str) -> bool {
        self.editors.iter().any(|it| it.info().name == editor)
    }

    pub fn format(&self, text: &str) -> Result<String, Error> {
        self.format_tree(pwsh_syntax::parse(text), None).map(|it| it.text().to_owned())
    }

    /// Formats a file in place, keeping its encoding. Returns whether it changed: if not, it is not written.
    pub fn format_file(&self, path: impl AsRef<Path>) -> Result<bool, Error> {
        let path = path.as_ref();
        let formatted = self.format_tree(pwsh_syntax::parse(&pwsh_vfs::read(path)?.text), Some(path))?;
        formatted.write_back(path)?;
        Ok(formatted.is_changed())
    }

    /// Writes a formatted copy, in the source's encoding. Returns whether it differs from the source.
    pub fn format_file_to(&self, source: impl AsRef<Path>, target: impl AsRef<Path>) -> Result<bool, Error> {
        let read = pwsh_vfs::read(source.as_ref())?;
        let formatted = self.format_tree(pwsh_syntax::parse(&read.text), Some(source.as_ref()))?;
        let bytes = read.encode(formatted.text()).map_err(|it| it.at(source.as_ref()))?;
        pwsh_vfs::write(target.as_ref(), &bytes, pwsh_vfs::Batch::default())?;
        Ok(formatted.is_changed())
    }

    /// Formats a script that is parsed already. `path` is for editors and messages, and is not read.
    pub fn format_tree(&self, tree: Tree, path: Option<&Path>) -> Result<Formatted, Error> {
        self.settle(Draft::new(tree, path.map(Arc::from))).map_err(|it| Error { path: path.map(Path::to_owned), ..it })
    }

    fn settle(&self, original: Arc<Draft>) -> Result<Formatted, Error> {
        let tree = &original.tree;
        if let Some(error) = tree.errors().first() {
            return Err(Error::at(ErrorKind::Syntax(error.message.clone()), tree.text(), error.range.start().into()));
        }
        let (result, rounds) = engine::run(&self.editors, &original, self.strategy)?;
        if !rounds.is_empty() && !self.include_signed && Script::new(tree, None).is_signed() {
            return Err(ErrorKind::Signed.into());
        }
        Ok(Formatted { original, result, rounds, names: self.editors.iter().map(|it| it.info().name).collect() })
    }

    pub(crate) fn changes(&self) -> Aspects {
        self.editors.iter().map(|it| it.info().changes).collect()
    }
}

/// A formatted script, and how it came about.
pub struct Formatted {
    original: Arc<Draft>,
    result: Arc<Draft>,
    rounds: Vec<Round>,
    names: Vec<&'static str>,
}

impl Formatted {
    pub fn text(&self) -> &str {
        self.tree().text()
    }

    pub fn tree(&self) -> &Tree {
        &self.result.tree
    }

    pub fn original(&self) -> &str {
        self.original.tree.text()
    }

    pub(crate) fn original_tree(&self) -> &Tree {
        &self.original.tree
    }

    pub fn is_changed(&self) -> bool {
        !self.rounds.is_empty() && self.text() != self.original()
    }

    /// The smallest edits that lead from the original to the result: sorted, and apart from each other.
    pub fn edits(&self) -> Vec<TextEdit> {
        history::minimal_edits(self.original(), self.text(), &self.rounds)
    }

    /// Every edit that was made, with its editor.
    pub fn explanations(&self) -> Vec<Explanation> {
        history::explanations(self.original(), &self.rounds, &self.names)
    }

    /// Replaces the file that the original was read from, unless nothing changed or the file has changed since.
    pub fn write_back(&self, path: &Path) -> Result<(), Error> {
        Ok(pwsh_vfs::Batch::default().write_all(&[pwsh_vfs::Change::new(path, self.original(), self.text())])?)
    }
}
