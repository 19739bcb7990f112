//! The outline of a file, and the search of all outlines.

use std::cmp::Reverse;

use pwsh_commands::{ArgumentRole, Trait, has_trait, known};
use pwsh_db::{Database, Db, File};
use pwsh_syntax::ast::{
    Assignment, Command, Convert, Function, Member, Parameter, StringLiteral, TypeDefinition, Variable, View,
};
use pwsh_syntax::{Node, NodeKind, TextRange, Tree, name};
use rustc_hash::FxHashSet;

use crate::doc::one_line;
use crate::matching::Query;
use crate::regions::regions;

/// Deeper items become siblings, because clients limit the nesting of JSON.
const DEEPEST: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum OutlinedKind {
    Function,
    Class,
    Enum,
    Method,
    Constructor,
    Property,
    EnumMember,
    /// A block of Pester.
    Test,
    Region,
    Variable,
    Parameter,
    /// Of a data file's table.
    Key,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outlined {
    pub name: String,
    pub detail: Option<String>,
    pub kind: OutlinedKind,
    pub range: TextRange,
    pub name_range: TextRange,
    /// The index of the item that holds it, which comes earlier.
    pub parent: Option<u32>,
}

/// In the order of the text.
pub fn outline(tree: &Tree) -> Vec<Outlined> {
    nest(items(tree))
}

fn items(tree: &Tree) -> Vec<Outlined> {
    let mut items: Vec<_> = tree.nodes().filter_map(item).collect();
    let mut seen = FxHashSet::default();
    items.retain(|it| it.kind != OutlinedKind::Variable || seen.insert(name::fold(&it.name).into_owned()));
    items.extend(regions(tree).iter().map(|it| {
        let name = if it.title.is_empty() { "#region" } else { it.title }.to_owned();
        Outlined {
            name,
            detail: None,
            kind: OutlinedKind::Region,
            range: it.range,
            name_range: it.opening,
            parent: None,
        }
    }));
    items
}

fn nest(mut items: Vec<Outlined>) -> Vec<Outlined> {
    items.sort_by_key(|it| (it.range.start(), Reverse(it.range.end())));
    let mut around: Vec<(u32, TextRange)> = Vec::new();
    for (index, item) in (0..).zip(&mut items) {
        while around.pop_if(|(_, outer)| !outer.contains_range(item.range)).is_some() {}
        item.parent = around.last().map(|&(index, _)| index);
        if around.len() < DEEPEST {
            around.push((index, item.range));
        }
    }
    items
}

fn item(node: Node<'_>) -> Option<Outlined> {
    let text = node.tree().text();
    let named = |kind, name_range: TextRange, detail: Option<&str>| {
        let (name, detail) = (one_line(&text[name_range]), detail.map(one_line));
        (!name.is_empty()).then_some(Outlined { name, detail, kind, range: node.range(), name_range, parent: None })
    };
    let declared_type = || node.child(NodeKind::TypeConstraint).map(Node::text);
    match node.kind() {
        NodeKind::Function => named(OutlinedKind::Function, Function::cast(node)?.name_range()?, None),
        NodeKind::Class => named(OutlinedKind::Class, TypeDefinition::cast(node)?.name_node()?.range(), None),
        NodeKind::Enum => named(OutlinedKind::Enum, TypeDefinition::cast(node)?.name_node()?.range(), None),
        NodeKind::EnumMember => named(OutlinedKind::EnumMember, Member::cast(node)?.name_range()?, None),
        NodeKind::Property => named(OutlinedKind::Property, Member::cast(node)?.name_range()?, declared_type()),
        NodeKind::Method => {
            let method = Member::cast(node)?;
            let kind = if method.is_constructor() { OutlinedKind::Constructor } else { OutlinedKind::Method };
            named(kind, method.name_range()?, node.child(NodeKind::ParameterList).map(Node::text))
        }
        NodeKind::Parameter if !matches!(node.parent()?.parent()?.kind(), NodeKind::Method | NodeKind::ScriptBlock) => {
            named(OutlinedKind::Parameter, Parameter::cast(node)?.variable()?.range(), declared_type())
        }
        NodeKind::Assignment if node.parent()?.kind() == NodeKind::Script => {
            let variable =
                Variable::cast(Convert::strip(Assignment::cast(node)?.target()?)).filter(|it| !it.is("null"))?;
            named(OutlinedKind::Variable, variable.range(), None)
        }
        NodeKind::Entry
            if node
                .ancestors()
                .all(|it| matches!(it.kind(), NodeKind::Hashtable | NodeKind::Entry | NodeKind::Script)) =>
        {
            named(OutlinedKind::Key, node.first_child()?.range(), None)
        }
        NodeKind::Command => test(Command::cast(node)?),
        _ => None,
    }
}

pub(crate) fn test(command: Command<'_>) -> Option<Outlined> {
    let word = command.callee()?;
    let pester = known(word.text().rsplit('\\').next()?)?;
    let keyword = pester.name();
    let is_titled = has_trait(keyword, Trait::TitledTest);
    if !is_titled && !has_trait(keyword, Trait::TestHook) {
        return None;
    }
    let title =
        pester.bind(command).into_iter().find(|(role, _)| matches!(role, ArgumentRole::Title | ArgumentRole::Module));
    let title = title
        .map(|(_, argument)| argument)
        .filter(|it| !matches!(it.kind(), NodeKind::ScriptBlock | NodeKind::CommandParameter));
    let has_block = command.elements().any(|it| it.kind() == NodeKind::ScriptBlock);
    let name = match title {
        Some(title) => {
            format!("{keyword} {}", one_line(StringLiteral::cast(title).map_or(title.text(), StringLiteral::content)))
        }
        None => keyword.to_owned(),
    };
    let (range, name_range) = (command.range(), title.unwrap_or(word).range());
    (has_block || keyword == "It" && title.is_some()).then_some(Outlined {
        name,
        detail: None,
        kind: OutlinedKind::Test,
        range,
        name_range,
        parent: None,
    })
}

/// Cached, because a search asks every file at each keystroke. It leaves out what is only of interest within the file.
#[salsa::tracked(returns(deref))]
pub(crate) fn searchable(db: &dyn Db, file: File) -> Box<[Outlined]> {
    let mut items = items(&pwsh_db::parse(db, file));
    items.retain(|it| match it.kind {
        OutlinedKind::Parameter | OutlinedKind::Key => false,
        OutlinedKind::Test => !has_trait(&it.name, Trait::TestHook),
        _ => true,
    });
    nest(items).into()
}

pub struct SymbolMatch<'db> {
    pub file: File,
    pub item: &'db Outlined,
    pub parent: Option<&'db Outlined>,
}

/// The best matches, best first.
pub fn workspace_symbols<'db>(db: &'db Database, query: &str, limit: usize) -> Vec<SymbolMatch<'db>> {
    let (query, files) = (Query::new(query), pwsh_db::files(db));
    let ranked = db.par_map(files, |db, &file| {
        let items = searchable(db, file).iter().enumerate();
        items
            .filter_map(|(index, it)| Some(((query.rank(&it.name)?, it.kind, it.name.len()), file, index)))
            .collect::<Vec<_>>()
    });
    let mut ranked = ranked.concat();
    ranked.sort_by_key(|it| it.0);
    let found = ranked.into_iter().take(limit).map(|(_, file, index)| {
        let items = searchable(db, file);
        SymbolMatch { file, item: &items[index], parent: items[index].parent.map(|it| &items[it as usize]) }
    });
    found.collect()
}
