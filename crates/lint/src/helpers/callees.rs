//! What a call is certain to run, for the rules that judge its arguments.

use std::borrow::Cow;
use std::cell::RefCell;

use pwsh_commands::{Signature, Trait, has_trait};
use pwsh_db::Db;
use pwsh_semantic::{InstalledCommand, Semantics};
use pwsh_syntax::ast::{Command, CommandParameter, Function, View};
use pwsh_syntax::{Node, NodeKind, name};
use rustc_hash::FxHashMap;

use super::is_one_of;
use crate::context::{Call, Context};

/// The modules of PowerShell itself. The others come in many versions.
const CORE_MODULES: &[&str] =
    &["Microsoft.PowerShell.Core", "Microsoft.PowerShell.Management", "Microsoft.PowerShell.Utility"];

/// The calls of PowerShell's own commands, of the script's own functions and of installed modules, each with its
/// signature. Before a finding, ask [`is_certain`].
pub(crate) fn for_each_known<'a>(cx: &Context<'a>, mut visit: impl FnMut(&Call<'a>, &Signature)) {
    let mut own = FxHashMap::<Cow<'_, str>, Option<Function<'a>>>::default();
    for (function, name) in cx.functions() {
        let is_plain = function.parent().is_some_and(|it| it.kind() == NodeKind::Script);
        own.entry(name::fold(name)).and_modify(|it| *it = None).or_insert(is_plain.then_some(function));
    }
    let mut signatures = FxHashMap::default();
    for call in &cx.calls {
        match ((!own.is_empty()).then(|| own.get(&*name::fold(&call.name))).flatten(), call.built_in) {
            (Some(Some(function)), None) => {
                let signature =
                    signatures.entry(function.index()).or_insert_with(|| function.body().map(Signature::declared));
                signature.iter().for_each(|it| visit(call, it));
            }
            (None, Some(it))
                if !it.is_windows_only() && CORE_MODULES.contains(&it.module()) && call.is_surely_built_in() =>
            {
                visit(call, Signature::built_in(it));
            }
            (None, None) => {
                installed(cx, call).and_then(|it| it.definition()).into_iter().for_each(|it| visit(call, &it.signature))
            }
            _ => {}
        }
    }
}

/// The command of an installed module that a call is sure to run.
pub(crate) fn installed<'a>(cx: &Context<'a>, call: &Call<'a>) -> Option<InstalledCommand<'a>> {
    let (db, file) = cx.document.workspace.filter(|_| call.built_in.is_none())?;
    // Tests are often written for another Pester than the one that is installed.
    Semantics::new(db).installed_command(file, &call.name).filter(|it| !pwsh_commands::is_well_known(it.name))
}

/// Whether nothing else in the workspace has the call's name, and the call runs in this session.
pub(crate) fn is_certain<'a>(cx: &Context<'a>, call: &Call<'a>) -> bool {
    let Some((db, _)) = cx.document.workspace else { return false };
    let namesakes = declared_commands(db).get(&*name::fold(&call.name)).map_or(0, |it| it.1);
    let is_alone = match call.built_in {
        Some(_) => namesakes == 0 && !cx.script.definitions().redefines(&call.name),
        None => namesakes == 1 || installed(cx, call).is_some(),
    };
    is_alone
        && !call.command.is_resource()
        && !pwsh_format::Definitions::is_query_text(call.command)
        && !may_run_elsewhere(cx, *call.command)
}

/// Whether a node is in a workflow or a configuration, or in a block that is sent to another machine or session, where a
/// name may mean anything.
pub(crate) fn may_run_elsewhere<'a>(cx: &Context<'a>, node: Node<'a>) -> bool {
    let is_sent = |command: Command<'_>| {
        let mut flags = command.elements().filter_map(CommandParameter::cast);
        flags.any(|it| is_one_of(it.name(), &["ComputerName", "Session", "VMName", "HostName"]))
            || command.name().is_some_and(|it| has_trait(&it, Trait::RunsRemotely))
    };
    let is_special = |it: Function<'_>| it.keyword().is_some_and(|it| it.is("workflow") || it.is("configuration"));
    cx.around(node, NodeKind::ScriptBlock).filter_map(|it| Command::cast(it.parent()?)).any(is_sent)
        || cx.around(node, NodeKind::Function).filter_map(Function::cast).any(is_special)
}

/// For each folded name of a function or alias of the workspace, its first spelling and the number of its definitions.
/// Cached, because each script asks.
#[salsa::tracked(returns(ref))]
pub(crate) fn declared_commands(db: &dyn Db) -> FxHashMap<String, (String, usize)> {
    let found = RefCell::new(FxHashMap::default());
    Semantics::new(db).declarations(|kind, name| {
        if !kind.is_type() {
            found.borrow_mut().entry(name::fold(name).into_owned()).or_insert_with(|| (name.to_owned(), 0)).1 += 1;
        }
        false
    });
    found.into_inner()
}

/// The built-in aliases that some file of the workspace gives another meaning.
pub fn redefined_aliases(db: &dyn Db) -> Vec<String> {
    let (declared, aliases) = (declared_commands(db), pwsh_catalog::aliases().iter().map(|it| it.name()));
    aliases.filter(|it| declared.contains_key(&*name::fold(it))).map(str::to_owned).collect()
}
