//! What an expression may be, as far as one file's text says: paths, names, and lists of tables.

use std::path::Path;

use pwsh_syntax::ast::{
    Access, Assignment, Binary, Command, CommandParameter, Convert, ForEach, Hashtable, If, Index, StringLiteral,
    Variable, View,
};
use pwsh_syntax::{Node, NodeKind, TextRange, TokenKind, name};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::knowledge;
use crate::name::Name;
use crate::summary::LocalFrame;

/// How a variable gets its value.
#[derive(Clone, Copy)]
pub(super) enum Origin<'t> {
    Value(Node<'t>),
    /// Each element of this, in turn.
    Element(Node<'t>),
    /// From a caller, or else this default.
    Parameter(Option<Node<'t>>),
}

pub(super) struct Values<'t> {
    /// With `/` between folders.
    path: String,
    /// The frame around each frame.
    pub(super) parents: Vec<LocalFrame>,
    writes: Vec<(Name, LocalFrame, Node<'t>, Option<Origin<'t>>)>,
    /// Built only for a file that evaluates something. It covers the first `indexed` writes.
    by_name: FxHashMap<Name, SmallVec<[u32; 2]>>,
    indexed: usize,
    fuel: u32,
    fragments: Vec<TextRange>,
}

pub(super) struct Text {
    /// With `*` for each unknown part. A script block has none.
    pub(super) patterns: Vec<String>,
    pub(super) fragments: Vec<TextRange>,
}

/// Steps for one evaluation, beyond those over the expression's own list.
const FUEL: u32 = 200;
/// A variable's last few assignments stand for all.
const MAX_WRITES: usize = 8;
const MAX_COMBINATIONS: usize = 32;

/// The items of a literal list, or the value itself.
pub(crate) fn list_items(value: Node<'_>) -> Vec<Node<'_>> {
    let (mut items, mut pending) = (Vec::new(), vec![value]);
    while let Some(node) = pending.pop() {
        match node.kind() {
            NodeKind::Paren | NodeKind::Array | NodeKind::ArrayLiteral => {
                let before = pending.len();
                pending.extend(node.children());
                pending[before..].reverse();
            }
            NodeKind::Convert => pending.extend(Convert::cast(node).and_then(Convert::operand)),
            _ => items.push(node),
        }
    }
    items
}

/// What `$_` stands for in the block around a node.
pub(crate) fn piped_into(item: Node<'_>) -> Option<Node<'_>> {
    let loops = item.ancestors().take_while(|it| it.kind() != NodeKind::ScriptBlock).filter_map(ForEach::cast);
    if let Some(items) =
        loops.filter(|it| it.variable().is_some_and(is_item)).filter_map(ForEach::items).find(|it| !it.contains(item))
    {
        return Some(items);
    }
    let block = item
        .ancestors()
        .find(|it| matches!(it.kind(), NodeKind::ScriptBlock | NodeKind::Switch | NodeKind::Catch | NodeKind::Body))?;
    let user = super::usage::carrier(block).parent().filter(|_| block.kind() == NodeKind::ScriptBlock);
    match user.map(|it| (it, it.kind())) {
        Some((command, NodeKind::Command)) => Command::cast(command)?.input(),
        Some((flag, NodeKind::CommandParameter)) => Command::cast(flag.parent()?)?.input(),
        Some((arguments, NodeKind::Arguments)) => Access::cast(arguments.parent()?)?.target(),
        _ => block.first_child().filter(|_| block.kind() == NodeKind::Switch),
    }
}

pub(crate) fn is_item(variable: Variable<'_>) -> bool {
    variable.is("_") || variable.is("PSItem")
}

fn unknown() -> Vec<String> {
    vec!["*".to_owned()]
}

fn combine(left: &[String], right: &[String], join: impl Fn(&str, &str) -> String) -> Vec<String> {
    if left.len() * right.len() > MAX_COMBINATIONS && left.len().min(right.len()) > 1 {
        return unknown();
    }
    let joined = left.iter().flat_map(|a| right.iter().map(|b| join(a, b)).collect::<Vec<_>>());
    // Text that doubles with each assignment must not fill the memory.
    joined.map(|it| if it.len() > 1 << 16 { "*".to_owned() } else { it }).collect()
}

fn join_path(folder: &str, name: &str) -> String {
    format!("{}/{}", folder.trim_end_matches(['/', '\\']), name.trim_start_matches(['/', '\\']))
}

fn parent_of(path: &str) -> String {
    match path.trim_end_matches(['/', '\\']).rsplit_once(['/', '\\']) {
        Some((_, "..")) => format!("{path}/.."),
        Some((folder, _)) => folder.to_owned(),
        None => "*".to_owned(),
    }
}

fn leaf_of(path: &str) -> String {
    path.rsplit(['/', '\\']).next().unwrap_or(path).to_owned()
}

fn stem_of(path: &str) -> String {
    let leaf = leaf_of(path);
    leaf.rsplit_once('.').map_or(leaf.clone(), |it| it.0.to_owned())
}

/// The text that a regular expression matches, if it is that simple. `[\\/]` counts as `/`.
fn literal_of_regex(regex: &str) -> Option<String> {
    let plain = regex.replace("[\\\\/]", "/").replace("[/\\\\]", "/").replace("\\\\", "/").replace("\\.", ".");
    let plain = plain.trim_end_matches('$');
    (!plain.is_empty() && !plain.contains(['\\', '[', '(', '*', '+', '?', '|', '^', '{'])).then(|| plain.to_owned())
}

fn replace_ignoring_case(text: &str, old: &str, new: &str) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for (at, _) in text.to_ascii_lowercase().replace('\\', "/").match_indices(&old.to_ascii_lowercase()) {
        result += &text[done..at];
        result += new;
        done = at + old.len();
    }
    result + &text[done..]
}

fn map(values: Vec<String>, change: fn(&str) -> String) -> Vec<String> {
    values.iter().map(|it| change(it)).collect()
}

impl<'t> Values<'t> {
    pub(super) fn new(path: &Path) -> Self {
        let path = path.to_string_lossy().replace('\\', "/");
        Self {
            path,
            parents: Vec::new(),
            writes: Vec::new(),
            by_name: FxHashMap::default(),
            indexed: 0,
            fuel: 0,
            fragments: Vec::new(),
        }
    }

    pub(super) fn assigned(&mut self, name: Name, frame: LocalFrame, target: Node<'t>, origin: Option<Origin<'t>>) {
        self.writes.push((name, frame, target, origin));
    }

    /// The assignments that may have given a variable its value: those of the nearest frame around it that has any.
    fn origins(&mut self, variable: Variable<'t>, mut frame: LocalFrame) -> Vec<(LocalFrame, Option<Origin<'t>>)> {
        for (index, write) in self.writes.iter().enumerate().skip(self.indexed) {
            self.by_name.entry(write.0).or_default().push(index as u32);
        }
        self.indexed = self.writes.len();
        let all = self.by_name.get(&Name::new(&variable.name())).map_or(&[][..], |it| it);
        let earlier = all.partition_point(|&it| self.writes[it as usize].2.start() < variable.start());
        let near = &all[earlier.saturating_sub(8 * MAX_WRITES)..all.len().min(earlier + MAX_WRITES)];
        let near = || near.iter().rev().map(|&it| &self.writes[it as usize]);
        let own = frame;
        loop {
            let is_done = |target: Node<'_>| {
                target.parent().filter(|it| it.kind() == NodeKind::Assignment).unwrap_or(target).end()
                    <= variable.start()
            };
            let found: Vec<_> = near()
                .filter(|it| it.1 == frame && (frame != own || is_done(it.2)))
                .take(MAX_WRITES)
                .map(|it| (it.1, it.3))
                .collect();
            if !found.is_empty() {
                return found;
            } else if frame == 0 {
                // `BeforeAll` and `$script:` assign in a frame that is not around the read.
                return near()
                    .filter(|it| it.1 != own && !matches!(it.3, Some(Origin::Parameter(_))))
                    .take(1)
                    .map(|it| (it.1, it.3))
                    .collect();
            }
            frame = self.parents[frame as usize];
        }
    }

    /// The expressions that a value comes from, through lists, variables, branches and `+`. `None` is an unknown one.
    fn sources(
        &mut self,
        value: Node<'t>,
        frame: LocalFrame,
        through_plus: bool,
    ) -> Vec<Option<(Node<'t>, LocalFrame)>> {
        let (mut found, mut pending) = (Vec::new(), vec![(value, frame)]);
        while let Some((value, frame)) = pending.pop() {
            for node in list_items(value) {
                let Some(inner) = self.inner_sources(node, frame, through_plus) else {
                    found.push(Some((node, frame)));
                    continue;
                };
                self.fuel = self.fuel.saturating_sub(1);
                if inner.is_empty() || inner.contains(&None) || self.fuel == 0 {
                    found.push(None);
                }
                pending.extend(inner.into_iter().flatten().filter(|_| self.fuel > 0));
            }
        }
        found
    }

    /// One step of `sources`, or `None` if the node is a source itself.
    fn inner_sources(
        &mut self,
        node: Node<'t>,
        frame: LocalFrame,
        through_plus: bool,
    ) -> Option<Vec<Option<(Node<'t>, LocalFrame)>>> {
        let here = |nodes: &mut dyn Iterator<Item = Node<'t>>| nodes.map(|it| Some((it, frame))).collect();
        Some(match node.kind() {
            NodeKind::Variable => {
                let variable = Variable::cast(node)?;
                if is_item(variable) {
                    return Some(here(&mut piped_into(node).into_iter()));
                } else if pwsh_catalog::variable(&variable.name()).is_some() || variable.has_qualifier("env") {
                    return None;
                }
                let origins = self.origins(variable, frame).into_iter().flat_map(|(frame, origin)| match origin {
                    Some(Origin::Value(value) | Origin::Element(value)) => vec![Some((value, frame))],
                    Some(Origin::Parameter(Some(default))) => vec![Some((default, frame)), None],
                    _ => vec![None],
                });
                origins.collect()
            }
            NodeKind::SubExpression | NodeKind::Block => here(&mut node.children()),
            NodeKind::Ternary => here(&mut node.children().skip(1)),
            NodeKind::If => here(&mut If::cast(node)?.clauses().map(|it| it.1)),
            NodeKind::Switch => here(&mut node.children().filter_map(|it| it.child(NodeKind::Block))),
            NodeKind::ForEach => here(&mut node.child(NodeKind::Block).into_iter()),
            NodeKind::Assignment => here(&mut Assignment::cast(node)?.value().into_iter()),
            NodeKind::Binary
                if Binary::cast(node)?.operator().is_some_and(|it| it.is("??") || through_plus && it.is("+")) =>
            {
                here(&mut node.children())
            }
            NodeKind::Pipeline => here(&mut node.children().last().into_iter()),
            NodeKind::Command if is_filter(Command::cast(node)?) => here(&mut Command::cast(node)?.input().into_iter()),
            NodeKind::Command if is_named(Command::cast(node)?, "ForEach-Object") => {
                here(&mut node.children().filter(|it| it.kind() == NodeKind::ScriptBlock).flat_map(Node::children))
            }
            NodeKind::Index | NodeKind::Member => return self.element_sources(node, frame),
            _ => return None,
        })
    }

    /// `$table.Key`, `$table[$key]` and `$list[0]`, where the table or list is written in this file.
    fn element_sources(&mut self, node: Node<'t>, frame: LocalFrame) -> Option<Vec<Option<(Node<'t>, LocalFrame)>>> {
        let key = Access::cast(node).and_then(Access::name_node).or_else(|| Index::cast(node)?.key())?;
        let name = StringLiteral::cast(key).and_then(StringLiteral::value);
        self.fuel = self.fuel.checked_sub(1)?;
        let owner = node.first_child()?;
        let owners = pwsh_syntax::with_stack(|| self.sources(owner, frame, true));
        let mut found = Vec::new();
        for (owner, frame) in owners.into_iter().flatten() {
            match (Hashtable::cast(owner), name.as_deref()) {
                (Some(table), Some(name)) if !name.eq_ignore_ascii_case("Values") => {
                    found.extend(table.get(name).map(|it| (it, frame)))
                }
                (Some(table), _) => found.extend(table.entries().filter_map(|it| Some((it.1?, frame)))),
                (None, None) if node.kind() == NodeKind::Index && owner.kind() == NodeKind::String => {
                    found.push((owner, frame))
                }
                _ => {}
            }
        }
        (!found.is_empty()).then(|| found.into_iter().map(Some).collect())
    }

    fn all_sources(&mut self, value: Node<'t>, frame: LocalFrame) -> impl Iterator<Item = Node<'t>> + use<'t> {
        self.fuel = FUEL;
        self.sources(value, frame, true).into_iter().flatten().map(|it| it.0)
    }

    /// The literal tables that a value may be, or may hold as a list.
    pub(super) fn tables(&mut self, value: Node<'t>, frame: LocalFrame) -> Vec<Hashtable<'t>> {
        self.all_sources(value, frame).filter_map(Hashtable::cast).collect()
    }

    pub(super) fn literals(&mut self, value: Node<'t>, frame: LocalFrame) -> Vec<StringLiteral<'t>> {
        self.all_sources(value, frame)
            .filter(|it| it.kind() == NodeKind::String)
            .filter_map(StringLiteral::cast)
            .collect()
    }

    /// The parameter that a value is a copy of, or an element of.
    pub(super) fn parameter_behind(
        &mut self,
        mut value: Node<'t>,
        mut frame: LocalFrame,
    ) -> Option<(LocalFrame, Name)> {
        for _ in 0..MAX_WRITES {
            let variable = Variable::cast(value.without_parens())?;
            (value, frame) = match self.origins(variable, frame)[..] {
                _ if is_item(variable) => (piped_into(value)?, frame),
                [(frame, Some(Origin::Parameter(_)))] => return Some((frame, Name::new(&variable.name()))),
                [(frame, Some(Origin::Value(source) | Origin::Element(source)))] => (source, frame),
                _ => return None,
            };
        }
        None
    }

    pub(super) fn evaluate(&mut self, value: Node<'t>, frame: LocalFrame) -> Text {
        self.fuel = FUEL;
        let mut patterns = self.text(value, frame);
        patterns.sort_unstable();
        patterns.dedup();
        Text { patterns, fragments: std::mem::take(&mut self.fragments) }
    }

    pub(super) fn single_pattern(&mut self, value: Node<'t>, frame: LocalFrame) -> Box<str> {
        match &self.evaluate(value, frame).patterns[..] {
            [only] => only.as_str().into(),
            _ => "*".into(),
        }
    }

    fn text(&mut self, value: Node<'t>, frame: LocalFrame) -> Vec<String> {
        let Some(fuel) = self.fuel.checked_sub(1) else { return unknown() };
        self.fuel = fuel;
        let mut patterns = Vec::new();
        for source in self.sources(value, frame, false) {
            let known = source.and_then(|(node, frame)| pwsh_syntax::with_stack(|| self.text_of_source(node, frame)));
            patterns.extend(known.unwrap_or_else(unknown));
        }
        patterns
    }

    fn text_of_source(&mut self, node: Node<'t>, frame: LocalFrame) -> Option<Vec<String>> {
        match node.kind() {
            NodeKind::ScriptBlock => Some(Vec::new()),
            NodeKind::String | NodeKind::ExpandableString => Some(self.string(StringLiteral::cast(node)?, frame)),
            NodeKind::Variable => self.automatic(&Variable::cast(node)?.name()).map(|it| vec![it]),
            NodeKind::Binary => self.operation(Binary::cast(node)?, frame),
            NodeKind::Member | NodeKind::Invoke => self.member(Access::cast(node)?, frame),
            NodeKind::Command => self.command(Command::cast(node)?, frame),
            _ => None,
        }
    }

    fn string(&mut self, literal: StringLiteral<'t>, frame: LocalFrame) -> Vec<String> {
        let (content, text) = (literal.content_range(), literal.tree().text());
        let (mut patterns, mut from) = (vec![String::new()], content.start());
        for child in literal.children().map(Some).chain([None]) {
            let piece = TextRange::new(from, child.map_or(content.end(), Node::start).max(from));
            self.fragments.push(piece);
            let decoded = literal.decode(&text[piece]);
            patterns.iter_mut().for_each(|it| it.push_str(&decoded));
            if let Some(child) = child {
                let values = Some(self.text(child, frame)).filter(|it| !it.is_empty()).unwrap_or_else(unknown);
                patterns = combine(&patterns, &values, |a, b| format!("{a}{b}"));
                from = child.end();
            }
        }
        patterns
    }

    fn automatic(&self, text: &str) -> Option<String> {
        match &*text.to_ascii_lowercase() {
            "psscriptroot" | "myinvocation.psscriptroot" | "executioncontext.sessionstate.module.modulebase" => {
                Some(parent_of(&self.path))
            }
            "pscommandpath"
            | "myinvocation.mycommand.path"
            | "myinvocation.mycommand.definition"
            | "myinvocation.mycommand.source"
            | "myinvocation.invocationname" => Some(self.path.clone()),
            "myinvocation.mycommand.name" => Some(leaf_of(&self.path)),
            _ => None,
        }
    }

    fn operation(&mut self, operation: Binary<'t>, frame: LocalFrame) -> Option<Vec<String>> {
        let (operator, right) = (operation.operator()?, operation.right()?);
        let mut left = self.text(operation.left()?, frame);
        if operator.is("+") {
            Some(combine(&left, &self.text(right, frame), |a, b| format!("{a}{b}")))
        } else if operator.is("-f") {
            for (index, item) in list_items(right).into_iter().enumerate() {
                left = combine(&left, &self.text(item, frame), |format, value| {
                    format.replace(&format!("{{{index}}}"), value)
                });
            }
            Some(left)
        } else if operator.is("-replace") || operator.is("-ireplace") {
            let parts: Option<Vec<_>> =
                list_items(right).into_iter().map(|it| StringLiteral::cast(it)?.value()).collect();
            let parts = parts?;
            let (old, new) = (literal_of_regex(parts.first()?)?, parts.get(1).map_or("", |it| it));
            Some(left.iter().map(|it| replace_ignoring_case(it, &old, new)).collect())
        } else {
            None
        }
    }

    fn member(&mut self, access: Access<'t>, frame: LocalFrame) -> Option<Vec<String>> {
        let whole = access.text().get(1..).filter(|it| it.len() < 64).map(|it| it.rsplit(':').next().unwrap_or(it));
        if let Some(known) = whole.and_then(|it| self.automatic(it)) {
            return Some(vec![known]);
        }
        let (name, target) = (access.name()?.to_ascii_lowercase(), access.target()?);
        if matches!(&*name, "key" | "keys" | "get_keys" | "name")
            && let Some(keys) = self.keys(target, frame, name != "name")
        {
            return Some(keys);
        }
        let mut arguments = access.arguments();
        let subject = if access.is_static() { arguments.next()? } else { target };
        let change: fn(&str) -> String = match &*name {
            "fullname" | "path" | "providerpath" | "pspath" | "tostring" | "trim" | "trimend" | "getfullpath" => {
                str::to_owned
            }
            "directoryname" | "directory" | "parent" | "getdirectoryname" => parent_of,
            "name" | "getfilename" => leaf_of,
            "basename" | "getfilenamewithoutextension" => stem_of,
            "getfiles" | "enumeratefiles" => |it| join_path(it, "**/*.ps1"),
            "getcommand" | "getcmdlet" => return Some(self.text(arguments.next()?, frame)),
            "create" | "newscriptblock" => {
                return self.file_read_by(access.arguments().next()?.without_parens(), frame);
            }
            "combine" | "join" if target.text().to_ascii_lowercase().ends_with("path]") => {
                let first = self.text(subject, frame);
                return Some(arguments.fold(first, |path, part| combine(&path, &self.text(part, frame), join_path)));
            }
            "replace" if !access.is_static() => {
                let (old, new) = (
                    StringLiteral::cast(arguments.next()?)?.value()?,
                    StringLiteral::cast(arguments.next()?)?.value()?,
                );
                let slashed = |it: &str| it.replace('\\', "/");
                return Some(
                    self.text(subject, frame).iter().map(|it| slashed(it).replace(&slashed(&old), &new)).collect(),
                );
            }
            _ => return None,
        };
        Some(map(self.text(subject, frame), change))
    }

    /// The keys of tables that this file writes. Names that PowerShell itself lists, as those of a command's parameters,
    /// follow a rename, so they have no text that matters.
    fn keys(&mut self, table: Node<'t>, frame: LocalFrame, is_table: bool) -> Option<Vec<String>> {
        let (mut keys, mut pending) = (Vec::new(), vec![(table, frame)]);
        while let Some((table, frame)) = pending.pop() {
            self.fuel = self.fuel.checked_sub(1)?;
            for source in self.sources(table, frame, true) {
                let (node, frame) = source?;
                let member = Access::cast(node).and_then(Access::name).unwrap_or_default().to_ascii_lowercase();
                match &*member {
                    "getenumerator" | "where" | "values" | "get_values" => pending.push((node.first_child()?, frame)),
                    "parameters" | "boundparameters" => {}
                    _ if Variable::cast(node).is_some_and(|it| it.is("PSBoundParameters")) => {}
                    _ if Command::cast(node).is_some_and(|it| is_named(it, "Get-Variable")) => {}
                    _ => {
                        // An empty table is there to be filled.
                        let table = Hashtable::cast(node).filter(|it| is_table && it.first_child().is_some())?;
                        table.entries().for_each(|it| keys.extend(self.text(it.0, frame)));
                    }
                }
            }
        }
        Some(keys)
    }

    /// The path in `Get-Content PATH` or `[IO.File]::ReadAllText(PATH)`, whose text is made a block.
    fn file_read_by(&mut self, reader: Node<'t>, frame: LocalFrame) -> Option<Vec<String>> {
        let by_method = Access::cast(reader).filter(|it| it.name().is_some_and(|it| name::eq(&it, "ReadAllText")));
        let by_command = Command::cast(reader).filter(|it| is_named(*it, "Get-Content"));
        let path = by_method
            .and_then(|it| it.arguments().next())
            .or_else(|| by_command?.elements().find(|it| it.kind() != NodeKind::CommandParameter))?;
        Some(self.text(path, frame))
    }

    fn command(&mut self, command: Command<'t>, frame: LocalFrame) -> Option<Vec<String>> {
        let built_in = pwsh_catalog::resolve_command(&knowledge::command_name(command)?)?;
        let (mut named, mut positional) = (Vec::new(), Vec::new());
        let mut elements = command.elements();
        while let Some(element) = elements.next() {
            let Some(flag) = CommandParameter::cast(element) else {
                positional.push(element);
                continue;
            };
            let parameter = built_in.resolve_parameter(flag.name())?;
            named.push((
                parameter.name(),
                flag.argument().or_else(|| (!parameter.is_switch()).then(|| elements.next())?),
            ));
        }
        let has = |name: &str| named.iter().any(|it| it.0 == name);
        let get = |name: &str| named.iter().find(|it| it.0 == name).and_then(|it| it.1);
        let mut positional = positional.into_iter();
        let path = get("Path")
            .or(get("LiteralPath"))
            .or(get("Name").filter(|_| matches!(built_in.name(), "Get-Command" | "Get-Module" | "Import-Module")));
        let path = path.or(command.input()).or_else(|| positional.next())?;
        let paths = self.text(path, frame);
        Some(match built_in.name() {
            "Resolve-Path" | "Convert-Path" | "Get-Item" | "Get-Command" | "Get-Module" => paths,
            "Split-Path" if has("Leaf") => map(paths, leaf_of),
            "Split-Path" if has("LeafBase") => map(paths, stem_of),
            "Split-Path" => map(paths, parent_of),
            "Join-Path" => {
                let parts = get("ChildPath")
                    .into_iter()
                    .chain(positional)
                    .chain(get("AdditionalChildPath").map(list_items).unwrap_or_default());
                parts.fold(paths, |path, part| combine(&path, &self.text(part, frame), join_path))
            }
            "Get-ChildItem" => {
                let filter = get("Filter").or(get("Include")).or_else(|| positional.next());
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

fn is_named(command: Command<'_>, wanted: &str) -> bool {
    let name = knowledge::command_name(command);
    name.is_some_and(|it| name::eq(pwsh_catalog::alias(&it).map_or(&it, |it| it.target()), wanted))
}

/// Whether its output is some of its input.
pub(crate) fn is_filter(command: Command<'_>) -> bool {
    let selects_objects = || {
        command.elements().all(|it| {
            matches!(it.kind(), NodeKind::Number)
                || it.first_token().is_some_and(|it| it.kind() == TokenKind::Parameter)
        })
    };
    is_named(command, "Where-Object")
        || is_named(command, "Sort-Object")
        || is_named(command, "Select-Object") && selects_objects()
}
