//! Commands, keywords and operators.

use pwsh_semantic::DeclarationKind;
use pwsh_syntax::NodeKind;
use pwsh_syntax::ast::Command;

use super::{Candidates, Completion, CompletionKind, Site};
use crate::matching::Query;

const KEYWORDS: &str = "if elseif else foreach for while do until switch try catch finally return break continue throw exit \
    function filter param begin process end clean dynamicparam class enum trap data using";
const OPERATORS: &str = "eq ne gt ge lt le like notlike match notmatch contains notcontains in notin replace split join is isnot as \
    and or xor not f band bor bxor bnot shl shr ceq cne cgt cge clt cle clike cnotlike cmatch cnotmatch ccontains cnotcontains \
    cin cnotin creplace csplit";

pub(super) fn complete(site: &Site<'_>, command: Command<'_>) -> Candidates {
    let (db, start) = (site.db, site.token.start());
    // There are thousands, so those that cannot fit are dropped before anything is made of them.
    let query = Query::new(&site.tree.text()[start.into()..site.offset.into()]);
    let item = |name: &str| query.rank(name).map(|_| Completion::new(CompletionKind::Command, name));
    let mut items = Vec::new();
    if command.operator().is_none() && command.input().is_none() && command.parent()?.kind() != NodeKind::Paren {
        items.extend(KEYWORDS.split_whitespace().map(|it| Completion::new(CompletionKind::Keyword, it)));
    }
    let mut declared = pwsh_semantic::declarations(db);
    declared.retain(|it| matches!(it.kind, DeclarationKind::Function | DeclarationKind::Alias));
    declared.sort_by_key(|it| it.place.file != site.file);
    // A function inside another is offered only where it can be called.
    let is_in_reach =
        |name: &str| pwsh_semantic::resolve_command(db, site.file, start, name).iter().any(|it| it.is_certain);
    items.extend(declared.iter().filter_map(|it| {
        let name = it.place.text(db);
        let item = item(name).filter(|_| !it.is_nested || it.place.file == site.file && is_in_reach(name))?;
        Some(item.detail(it.place.file.path(db).file_name()?.to_string_lossy()))
    }));
    items.extend(pwsh_catalog::commands().iter().filter_map(|it| Some(item(it.name())?.detail(it.module()))));
    items.extend(pwsh_catalog::aliases().iter().filter_map(|it| Some(item(it.name())?.detail(it.target()))));
    Some((start, items))
}

pub(super) fn operators(site: &Site<'_>) -> Candidates {
    let items = OPERATORS.split_whitespace().map(|it| Completion::new(CompletionKind::Operator, format!("-{it}")));
    Some((site.token.start(), items.collect()))
}
