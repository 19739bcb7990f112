//! Hover on a command and on its parameters: what it does, and the parameter set that the call uses.

use pwsh_commands::{Element, SetId};
use pwsh_db::{Db, File};
use pwsh_semantic::Semantics;
use pwsh_syntax::ast::{Command, CommandParameter, View};
use pwsh_syntax::{Node, NodeKind, TextSize, name};

use crate::callable::{Callable, Origin, alias_target};
use crate::doc::{Block, Doc};
use crate::parameter::constant;

/// The rest is behind the link, or in `Get-Help`.
const DESCRIPTION_BYTES: usize = 1_200;
const EXAMPLE_BYTES: usize = 300;

/// For the name of a command, or of a parameter that it is given.
pub(crate) fn call_doc(db: &dyn Db, file: File, node: Node<'_>) -> Option<Doc> {
    let command = Command::cast(node.parent()?)?;
    if let Some(written) = CommandParameter::cast(node) {
        return Callable::of(db, file, command)?.with_help(db).parameter_doc(written.name());
    }
    command.callee().filter(|it| *it == node && it.kind() != NodeKind::Variable)?;
    named_doc(db, file, node.start(), &command.name().unwrap_or(node.text().into()), Some(command))
}

/// For a key of a splatted table.
pub(crate) fn key_doc(db: &dyn Db, file: File, node: Node<'_>) -> Option<Doc> {
    let entry = node.parent().filter(|it| it.kind() == NodeKind::Entry && it.first_child() == Some(node))?;
    let (key, commands) = (constant(node)?, Semantics::new(db).splat_targets(file, entry.parent()?));
    commands.into_iter().find_map(|it| Callable::of(db, file, Command::cast(it)?)?.with_help(db).parameter_doc(&key))
}

/// What a command of this name would run at a place.
pub fn command_doc(db: &dyn Db, file: File, offset: TextSize, name: &str) -> Option<Doc> {
    named_doc(db, file, offset, name, None)
}

fn named_doc(db: &dyn Db, file: File, offset: TextSize, name: &str, call: Option<Command<'_>>) -> Option<Doc> {
    let Some(callable) = Callable::named(db, file, offset, name).map(|it| it.with_help(db)) else {
        let alias = alias_target(db, name).map(|it| vec![Block::Text(format!("{name} is an alias of {it}"))]);
        return alias.or_else(|| unread_doc(db, file, name));
    };
    let elements: Vec<Element<&str>> = call.into_iter().flat_map(Command::elements).map(Element::of).collect();
    let mut doc = callable.doc_of_set(db, callable.signature.place(&elements).best_set);
    let is_script = matches!(callable.origin, Origin::Workspace(place) if place.range.is_empty());
    if !name.contains(['\\', '/', '.', '$']) && !name::eq(name, &callable.name) {
        let is_short = !is_script && name::eq(&format!("Get-{name}"), &callable.name);
        let relation = if is_short { "runs" } else { "is an alias of" };
        doc.insert(0, Block::Text(format!("{name} {relation} {}", callable.name)));
    }
    Some(doc)
}

/// For a command that its module makes as it loads, of which only the name is known.
fn unread_doc(db: &dyn Db, file: File, name: &str) -> Option<Doc> {
    let command = *Semantics::new(db).installed_named(file, name).first()?;
    let topic = pwsh_db::installed(db).help(command.module.name(), &command.module.without_prefix(command.name));
    let mut doc = vec![Block::Code(command.name.to_owned())];
    doc.extend(topic.as_ref().and_then(|it| it.synopsis.clone()).map(Block::Text));
    doc.push(Block::Text(format!("From {}", command.module)));
    doc.extend(topic.and_then(|it| online_help(it.link.as_ref()?)));
    Some(doc)
}

fn online_help(address: &str) -> Option<Block> {
    Block::link("Online help", address)
}

/// As many whole paragraphs as fit, and at least one.
fn shortened(text: String, most_bytes: usize) -> String {
    let ends = text.match_indices("\n\n").map(|(at, _)| at).chain([text.len()]);
    let end = ends.enumerate().take_while(|&(at, end)| at == 0 || end <= most_bytes).last().map_or(0, |(_, end)| end);
    if end < text.len() { format!("{} …", &text[..end]) } else { text }
}

impl Callable {
    /// With its default parameter set.
    pub(crate) fn doc(&self, db: &dyn Db) -> Doc {
        self.doc_of_set(db, self.signature.default_set.unwrap_or(0))
    }

    fn doc_of_set(&self, db: &dyn Db, set: SetId) -> Doc {
        let mut doc = vec![Block::Code(self.signature.syntax(&self.name, set).0)];
        let description = self.help.section("DESCRIPTION").map(|it| shortened(it, DESCRIPTION_BYTES));
        doc.extend(self.synopsis.clone().into_iter().chain(description).map(Block::Text));
        doc.dedup();
        if let Some(example) = self.help.section("EXAMPLE") {
            doc.extend([Block::Heading("Example"), Block::Code(shortened(example, EXAMPLE_BYTES))]);
        }
        let sets = self.signature.set_names();
        let shown = sets.get(set as usize).filter(|_| sets.len() > 1);
        doc.extend(shown.map(|it| Block::Text(format!("Parameter set {it}, one of {}", sets.len()))));
        doc.push(Block::Text(match &self.origin {
            _ if let Some(module) = &self.module => format!("From {module}"),
            Origin::Workspace(place) => format!("Defined in {}", place.label(db)),
            Origin::BuiltIn(command) if command.module().is_empty() => "Built into PowerShell".to_owned(),
            Origin::BuiltIn(command) => {
                format!("From {}{}", command.module(), if command.is_windows_only() { ", on Windows only" } else { "" })
            }
        }));
        // In the order of `Get-Help -Online`.
        let links = self.help.sections("LINK").chain(self.help_uri.clone());
        doc.extend(links.filter_map(|it| online_help(it.lines().next()?.trim())).take(1));
        doc
    }
}
