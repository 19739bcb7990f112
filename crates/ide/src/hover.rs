//! What a name is: its signature and help, what an alias stands for, where a variable comes from.

use pwsh_commands::Parameter;
use pwsh_db::{Db, File, FileRange};
use pwsh_semantic::{Semantics, Symbol, SymbolKind};
use pwsh_syntax::ast::{self, Member, ScriptBody, TypeDefinition, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, TokenKind};

use crate::callable::Callable;
use crate::command_hover::{call_doc, command_doc, key_doc};
use crate::doc::{Block, Doc, excerpt};
use crate::help::{self, Help};
use crate::members::{MemberInfo, declaration, members, named_by};
use crate::parameter::Notes;
use crate::{automatic, member_hover, navigation};

const MOST_PLACES: usize = 3;
const MOST_MEMBERS: usize = 30;

pub fn hover(db: &dyn Db, file: File, offset: TextSize) -> Option<(TextRange, Doc)> {
    let tree = pwsh_db::parse(db, file);
    let token = crate::cursor::token_at(&tree, offset)?;
    let node = token.parent();
    let of_symbol = || {
        let symbol = Semantics::new(db).symbol_at(file, offset)?;
        let range = if token.kind() == TokenKind::Variable { token.range() } else { symbol.place.range };
        Some((range, symbol_doc(db, &symbol)?)).filter(|_| range.contains_inclusive(offset))
    };
    let of_node = |doc: Option<Doc>| doc.map(|it| (token.range(), it));
    let of_member = || named_by(db, file, node).map(|it| member_doc(db, it));
    let of_script = || {
        let [script] = navigation::scripts_at(db, file, offset)[..] else { return None };
        Some(Callable::defined(db, script, None)?.doc(db))
    };
    let of_dotnet = || member_hover::member_doc(db, file, node).or_else(|| member_hover::type_doc(db, file, node));
    let found = of_node(call_doc(db, file, node).or_else(of_member).or_else(|| key_doc(db, file, node)))
        .or_else(of_symbol)
        .or_else(|| of_node(built_in_doc(node).or_else(of_dotnet).or_else(of_script)));
    let held = member_hover::held_type(db, file, node);
    let (range, mut doc) = found.or_else(|| of_node(held.as_ref().map(|_| Doc::new())))?;
    doc.extend(held);
    Some((range, doc))
}

fn member_doc(db: &dyn Db, member: MemberInfo) -> Doc {
    let texts = member.comment.into_iter().chain(member.place.map(|it| format!("Defined in {}", it.label(db))));
    [Block::Code(member.header)].into_iter().chain(texts.map(Block::Text)).collect()
}

fn symbol_doc(db: &dyn Db, symbol: &Symbol) -> Option<Doc> {
    let FileRange { file, range } = symbol.place;
    match symbol.kind {
        SymbolKind::Environment => {
            return Some(vec![Block::Text(format!("The environment variable {}", symbol.place.text(db)))]);
        }
        SymbolKind::Item => return None,
        SymbolKind::Alias => return command_doc(db, file, range.start(), symbol.place.text(db)),
        _ => {}
    }
    let definitions = Semantics::new(db).definitions(symbol);
    if definitions.is_empty() && symbol.kind == SymbolKind::Function {
        return command_doc(db, file, range.start(), symbol.place.text(db));
    }
    let before = definitions
        .iter()
        .filter(|it| it.file == file && it.range.start() <= range.start())
        .max_by_key(|it| it.range.start());
    let place = *before.or(definitions.first())?;
    let tree = pwsh_db::parse(db, place.file);
    let declared = declaration(&tree, place.range)?;
    let is_declared = |it: Option<Variable<'_>>| it.is_some_and(|it| it.range().contains_range(place.range));
    let (mut doc, verb) = match declared.kind() {
        NodeKind::Function => return Some(Callable::defined(db, place.file, Some(place.range))?.doc(db)),
        NodeKind::Class | NodeKind::Enum => (type_doc(db, place, TypeDefinition::cast(declared)?), "Defined"),
        NodeKind::Property | NodeKind::Method | NodeKind::EnumMember if symbol.kind != SymbolKind::Variable => {
            return Some(member_doc(db, MemberInfo::of(place.file, Member::cast(declared)?)?));
        }
        NodeKind::Parameter if is_declared(ast::Parameter::cast(declared)?.variable()) => {
            let owner = declared.parent()?.parent()?;
            let body = ScriptBody::cast(owner).or_else(|| ScriptBody::cast(owner.child(NodeKind::Body)?));
            let help = body.map(Help::of).unwrap_or_default();
            let declaration = ast::Parameter::cast(declared)?;
            (Notes::of(declaration, &help).doc(&Parameter::declared(declaration)?, '$'), "A parameter")
        }
        _ => (statement_doc(declared, place.range), "First set"),
    };
    let function = declared.ancestors().find_map(ast::Function::cast).and_then(ast::Function::name);
    let function =
        function.map(|it| format!(" {} {it},", if verb == "A parameter" { "of" } else { "by" })).unwrap_or_default();
    let others = definitions.iter().filter(|it| **it != place).map(|it| format!(", and in {}", it.label(db)));
    let others =
        others.take(MOST_PLACES).collect::<String>() + if definitions.len() > MOST_PLACES + 1 { ", …" } else { "" };
    doc.push(Block::Text(format!("{verb}{function} in {}{others}", place.label(db))));
    doc.extend(
        automatic::meaning(symbol.place.text(db)).filter(|_| symbol.kind == SymbolKind::Variable).map(Block::Text),
    );
    Some(doc)
}

fn type_doc(db: &dyn Db, place: FileRange, definition: TypeDefinition<'_>) -> Doc {
    let keyword = if definition.kind() == NodeKind::Class { "class" } else { "enum" };
    let bases = definition.bases().map(|it| it.text()).collect::<Vec<_>>().join(", ");
    let mut code = format!("{keyword} {}{}{bases} {{\n", place.text(db), if bases.is_empty() { "" } else { " : " });
    let shown: Vec<_> = members(db, place).into_iter().filter(|it| !it.is_hidden).collect();
    code.extend(shown.iter().take(MOST_MEMBERS).map(|it| format!("    {}\n", it.header)));
    code.push_str(if shown.len() > MOST_MEMBERS { "    …\n}" } else { "}" });
    [Block::Code(code)].into_iter().chain(help::comment_above(definition.node()).map(Block::Text)).collect()
}

/// The statement that sets a variable, from the line that names it.
fn statement_doc(node: Node<'_>, name: TextRange) -> Doc {
    let statement =
        node.self_and_ancestors().find(|it| it.parent().is_some_and(|it| it.kind().holds_statements())).unwrap_or(node);
    let text = node.tree().text();
    let line_start = text[..name.start().into()].rfind(['\n', '\r']).map_or(0, |it| it + 1);
    let code = excerpt(text[line_start.max(statement.start().into())..statement.end().into()].trim_start());
    [Block::Code(code)].into_iter().chain(help::comment_above(statement).map(Block::Text)).collect()
}

fn built_in_doc(node: Node<'_>) -> Option<Doc> {
    let name = pwsh_catalog::variable(&Variable::cast(node)?.name())?;
    let kind = if name.ends_with("Preference") { "A preference variable" } else { "An automatic variable" };
    let meaning = automatic::meaning(name).unwrap_or_else(|| format!("{kind} of PowerShell"));
    Some(vec![Block::Code(format!("${name}")), Block::Text(meaning)])
}
