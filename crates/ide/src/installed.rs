//! Places in the scripts of installed modules, which are not in the database.

use std::path::Path;

use pwsh_db::{Db, File};
use pwsh_semantic::{InstalledCommand, Semantics};
use pwsh_syntax::ast::{Command, CommandParameter, Function, View};
use pwsh_syntax::{Node, TextRange, TextSize, Tree, name};

use crate::cursor::token_at;

/// The name of the function or parameter that a call names at an offset.
pub fn installed_definition(db: &dyn Db, file: File, offset: TextSize) -> Option<(&Path, TextRange)> {
    let tree = pwsh_db::parse(db, file);
    let (command, node) = named_at(db, file, &tree, offset)?;
    let definition = command.definition()?;
    let source = definition.source.as_ref()?;
    let written = pwsh_syntax::parse(source.text()?);
    let function = written.root().children().find_map(Function::cast)?;
    let range = match CommandParameter::cast(node) {
        Some(flag) => {
            let meant = &definition.signature.resolve(flag.name())?.name;
            function.parameters().filter_map(|it| it.variable()).find(|it| name::eq(&it.name(), meant))?.name_range()
        }
        None => function.name_range()?,
    };
    Some((&source.path, range + source.range.start()))
}

/// The installed command whose name, or one of whose parameters, stands at an offset, and that node.
pub(crate) fn named_at<'db, 't>(
    db: &'db dyn Db,
    file: File,
    tree: &'t Tree,
    offset: TextSize,
) -> Option<(InstalledCommand<'db>, Node<'t>)> {
    let node = token_at(tree, offset)?.parent();
    let call = Command::cast(node.parent()?)
        .filter(|it| it.callee() == Some(node) || CommandParameter::cast(node).is_some())?;
    let name = call.name().filter(|it| Semantics::new(db).resolve_command(file, call.start(), it).is_empty())?;
    Some((*Semantics::new(db).installed_named(file, &name).first()?, node))
}
