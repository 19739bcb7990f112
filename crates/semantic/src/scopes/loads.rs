//! What a file loads or computes: paths, manifests, and names that are known only in part.

use super::usage::is_module;
use pwsh_syntax::ast::{Command, Hashtable, Quotes, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, TokenKind, name};

use super::builder::Builder;
use super::values::list_items;
use super::{Dynamic, DynamicKind, Point, Reach, Span};
use crate::name::Name;
use crate::pattern;
use crate::summary::{Load, LoadKind, LocalFrame, SiteKey};
use pwsh_commands::ArgumentRole;

pub(super) struct Pending<'t> {
    value: Node<'t>,
    frame: LocalFrame,
    at: Point,
    purpose: Purpose<'t>,
}

enum Purpose<'t> {
    Load(u32),
    Dynamic(DynamicKind, TextRange, Reach),
    Callee(Callee<'t>),
}

/// It may turn out to be a script's path, a command's name, or neither.
#[derive(Clone, Copy)]
struct Callee<'t> {
    command: Command<'t>,
    arguments: Span,
    is_unconditional: bool,
}

impl<'t> Builder<'t> {
    fn defer(&mut self, value: Node<'t>, purpose: Purpose<'t>) {
        let (frame, at) = (self.frame(), self.flow.next_point());
        self.pending.push(Pending { value, frame, at, purpose });
    }

    fn new_load(&mut self, kind: LoadKind, frame: LocalFrame, range: TextRange, patterns: Vec<String>) -> u32 {
        self.summary.loads.push(Load {
            frame,
            kind,
            is_rooted: self.is_rooted(&patterns),
            is_partial: false,
            patterns: as_paths(patterns),
        });
        self.out.loads.push(range);
        self.out.loads.len() as u32 - 1
    }

    /// Any other absolute path was made from the file's own.
    fn is_rooted(&self, patterns: &[String]) -> bool {
        patterns.iter().any(|path| {
            let root = path.match_indices(['/', '\\']).map(|(at, _)| &path[..=at]).find(|it| it.len() > 3);
            let is_absolute = path.starts_with(['/', '\\']) || path.as_bytes().get(1) == Some(&b':');
            is_absolute && root.is_some_and(|it| self.tree.text().contains(it.trim_end_matches(['/', '\\'])))
        })
    }

    /// `Invoke-Expression (Get-Content library.ps1)` dot-sources the file.
    pub(super) fn load_as_text(&mut self, code: Node<'t>) {
        for command in code.descendants().take(crate::limits::NODES_AHEAD).filter_map(Command::cast) {
            let known = pwsh_commands::known_call(command);
            let path =
                known.and_then(|it| it.bind(command).into_iter().find(|&(role, _)| role == ArgumentRole::Content));
            if let Some((_, path)) = path.filter(|(_, argument)| argument.text().to_ascii_lowercase().contains(".ps1"))
            {
                self.load(LoadKind::Dot, path);
            }
        }
    }

    pub(super) fn load(&mut self, kind: LoadKind, path: Node<'t>) -> u32 {
        let path = Hashtable::cast(path).and_then(|it| it.get("ModuleName")).unwrap_or(path);
        let number = self.new_load(kind, self.frame(), path.range(), Vec::new());
        self.site(SiteKey::Load(number), path.range());
        self.defer(path, Purpose::Load(number));
        number
    }

    pub(super) fn dynamic(&mut self, kind: DynamicKind, value: Node<'t>, whole: Node<'t>, reach: Reach) {
        self.defer(value, Purpose::Dynamic(kind, whole.range(), reach));
    }

    pub(super) fn computed_call(&mut self, command: Command<'t>, callee: Node<'t>, arguments: Span) {
        self.defer(
            callee,
            Purpose::Callee(Callee { command, arguments, is_unconditional: self.flow.is_unconditional() }),
        );
    }

    pub(super) fn runs_computed(&mut self, code: Node<'t>) {
        let at = self.flow.next_point();
        self.runs_computed_at(code, self.frame(), at);
    }

    fn runs_computed_at(&mut self, code: Node<'t>, frame: LocalFrame, at: Point) {
        self.site_at(SiteKey::Computed, frame, at, code.range());
        let runner = &mut self.summary.frames[frame as usize];
        runner.runs_computed = true;
        runner.runs_opaque |= !Variable::cast(code).is_some_and(|it| runner.has_parameter(Name::new(&it.name())));
    }

    pub(super) fn evaluate_pending(&mut self) {
        for Pending { value, frame, at, purpose } in std::mem::take(&mut self.pending) {
            let mut text = self.values.evaluate(value, frame);
            let is_run = matches!(purpose, Purpose::Callee(_) | Purpose::Dynamic(DynamicKind::Code, ..));
            let (kind, range, reach, arguments) = match purpose {
                Purpose::Load(number) => {
                    self.summary.loads[number as usize].is_rooted = self.is_rooted(&text.patterns);
                    self.summary.loads[number as usize].patterns = as_paths(text.patterns);
                    continue;
                }
                Purpose::Dynamic(kind, range, reach) => (kind, range, reach, Span::default()),
                Purpose::Callee(call) => {
                    if !self.link_callee(call, value, frame, at, &text.patterns) {
                        continue;
                    }
                    // If the variable holds a module, `& $module Name` runs a command inside it.
                    let word = call
                        .command
                        .elements()
                        .next()
                        .and_then(StringLiteral::cast)
                        .filter(|it| it.kind() == NodeKind::String);
                    let is_unknown = Variable::cast(value).is_some() && text.fragments.is_empty() && !is_module(value);
                    if let Some(word) = word.filter(|it| is_unknown && it.quotes() == Quotes::Bare) {
                        text.patterns.push(word.content().to_owned());
                        text.fragments.push(word.content_range());
                    }
                    self.add_computed_names(frame, &text.patterns);
                    (DynamicKind::CommandName, call.command.range(), Reach::Plain, call.arguments)
                }
            };
            if (kind, reach) == (DynamicKind::Code, Reach::Plain) {
                self.add_computed_names(frame, &text.patterns);
            }
            let patterns =
                text.patterns.into_iter().map(|it| if kind == DynamicKind::Code { it } else { without_drive(it) });
            let (patterns, parameter) = (patterns.collect(), self.values.parameter_behind(value, frame));
            let fragments = text.fragments;
            self.out.dynamic.push(Dynamic {
                kind,
                frame,
                at,
                reach,
                range,
                patterns,
                fragments,
                parameter,
                is_run,
                arguments,
            });
        }
    }

    /// Links a computed call to the scripts and blocks that it is seen to run. Gives whether it may run anything else.
    fn link_callee(
        &mut self,
        call: Callee<'t>,
        value: Node<'t>,
        frame: LocalFrame,
        at: Point,
        patterns: &[String],
    ) -> bool {
        let Callee { command, arguments, is_unconditional } = call;
        let is_script = |it: &String| pwsh_commands::is_path(it) || it.to_ascii_lowercase().ends_with(".ps1");
        let is_opaque = patterns.iter().any(|it| !is_script(it) || it.ends_with(pattern::ANY));
        let scripts: Vec<_> = patterns.iter().filter(|it| is_script(it)).cloned().collect();
        let is_block = patterns.is_empty() && Variable::cast(value).is_some();
        if !scripts.is_empty() || command.is_dot_sourced() && !is_block {
            let kind = if command.is_dot_sourced() { LoadKind::Dot } else { LoadKind::Run };
            let number = self.new_load(kind, frame, value.range(), scripts);
            self.summary.loads[number as usize].is_partial = is_opaque;
            let site = self.site_at(SiteKey::Load(number), frame, at, value.range());
            (site.arguments, site.is_unconditional) = (arguments, is_unconditional);
        }
        if let Some(key) = self.link_stored_blocks(command, value, frame) {
            let site = self.site_at(key, frame, at, value.range());
            (site.arguments, site.is_unconditional) = (arguments, false);
        }
        if is_opaque {
            self.runs_computed_at(value, frame, at);
            self.summary.frames[frame as usize].dots_computed |= command.is_dot_sourced();
        }
        is_opaque
    }

    /// `#Requires -Modules A, B`
    pub(super) fn requirements(&mut self) {
        let comments = self.tree.tokens().filter(|it| it.kind() == TokenKind::LineComment);
        for comment in comments.filter(|it| it.text().get(..10).is_some_and(|it| it.eq_ignore_ascii_case("#requires ")))
        {
            let line = pwsh_syntax::parse(&comment.text()[1..]);
            let mut elements = line.nodes().find_map(Command::cast).into_iter().flat_map(Command::elements);
            elements.find(|it| name::starts_with(it.text(), "-mod"));
            for item in elements.next().map(list_items).unwrap_or_default() {
                let module = Hashtable::cast(item).and_then(|it| it.get("ModuleName")).unwrap_or(item);
                if let Some(text) = StringLiteral::cast(module).and_then(StringLiteral::value) {
                    let range = module.range() + comment.start() + TextSize::new(1);
                    self.new_load(LoadKind::Import, 0, range, vec![text.into_owned()]);
                }
            }
        }
    }

    pub(super) fn manifest(&mut self) {
        let Some(table) = self.tree.root().children().find_map(Hashtable::cast) else { return };
        if ["ModuleVersion", "RootModule", "ModuleToProcess", "NestedModules"].iter().all(|it| table.get(it).is_none())
        {
            return;
        }
        self.summary.is_manifest = true;
        let loads = [
            ("RootModule", LoadKind::RootModule),
            ("ModuleToProcess", LoadKind::RootModule),
            ("NestedModules", LoadKind::NestedModule),
            ("ScriptsToProcess", LoadKind::ScriptToProcess),
            ("RequiredModules", LoadKind::Import),
        ];
        for (key, kind) in loads {
            table.get(key).map(list_items).unwrap_or_default().into_iter().for_each(|it| _ = self.load(kind, it));
        }
        for (key, role) in
            [("AliasesToExport", ArgumentRole::ExportAlias), ("VariablesToExport", ArgumentRole::ExportVariable)]
        {
            table.get(key).into_iter().for_each(|it| self.exports(role, it));
        }
        table.get("DefaultCommandPrefix").into_iter().for_each(|it| self.named_by(ArgumentRole::Prefix, it, it));
        self.summary.exports.functions = None;
        table.get("FunctionsToExport").into_iter().for_each(|it| self.exports(ArgumentRole::ExportFunction, it));
    }
}

fn as_paths(patterns: Vec<String>) -> Box<[Box<str>]> {
    patterns.into_iter().map(|it| it.replace('\\', "/").into()).collect()
}

/// `x*` of `variable:\script:x*`.
fn without_drive(pattern: String) -> String {
    match pattern.rsplit_once(':') {
        Some((drive, name)) if drive.len() > 1 => name.trim_start_matches(['/', '\\']).to_owned(),
        _ => pattern,
    }
}
