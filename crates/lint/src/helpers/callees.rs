//! What a call may run, and what it is sure to run, for the rules that judge its arguments.

use std::cell::RefCell;

use pwsh_commands::{ArgumentRole, Signature};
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

/// Each call that has arguments, with the signatures of all known commands of its name: PowerShell's, the workspace's or
/// an installed module's. That is quick to tell. Before a finding, ask [`sure`].
pub(crate) fn for_each_known<'a>(cx: &Context<'a>, mut visit: impl FnMut(&Call<'a>, &[&'a Signature])) {
    let Some((db, _)) = cx.document.workspace else { return };
    let mut by_name = cx.signatures.take();
    for call in cx.calls.iter().filter(|it| it.command.elements().next().is_some() && !it.command.is_resource()) {
        let known = by_name.entry(call.name.clone()).or_insert_with(|| {
            let mut all = Semantics::new(db).signatures_named(&call.name)?;
            all.extend(call.built_in.filter(|_| call.is_surely_built_in()).map(Signature::built_in));
            all.extend(installed(cx, call).and_then(|it| it.definition()).map(|it| &it.signature));
            Some(all).filter(|it| !it.is_empty())
        });
        known.iter().for_each(|it| visit(call, it));
    }
    cx.signatures.set(by_name);
}

/// The signatures of which a call is sure to meet one.
pub(crate) fn sure<'a>(cx: &Context<'a>, call: &Call<'a>) -> Option<Vec<&'a Signature>> {
    let (db, file) = cx.document.workspace.filter(|_| is_a_call_here(cx, call))?;
    let semantics = Semantics::new(db);
    let outside = || match call.built_in {
        _ if declared_commands(db).contains_key(&*name::fold(&call.name)) => None,
        Some(it) => {
            let is_core = !it.is_windows_only() && CORE_MODULES.contains(&it.module());
            (is_core && !cx.script.definitions().redefines(&call.name)).then(|| Signature::built_in(it))
        }
        None => Some(&installed(cx, call)?.definition()?.signature),
    };
    semantics.sure_signatures(file, call.command.callee()?.range()).or_else(|| Some(vec![outside()?]))
}

/// Whether it is a call at all, and runs on this machine.
pub(crate) fn is_a_call_here<'a>(cx: &Context<'a>, call: &Call<'a>) -> bool {
    !pwsh_format::Definitions::is_query_text(call.command) && !may_run_elsewhere(cx, *call.command)
}

/// The command of an installed module that a call is sure to run.
pub(crate) fn installed<'a>(cx: &Context<'a>, call: &Call<'a>) -> Option<InstalledCommand<'a>> {
    let (db, file) = cx.document.workspace.filter(|_| call.built_in.is_none())?;
    // Tests are often written for another Pester than the one that is installed.
    Semantics::new(db).installed_command(file, &call.name).filter(|it| !pwsh_commands::is_well_known(it.name))
}

/// Whether a node is in a block that is piped into `Should -Throw`.
pub(crate) fn is_meant_to_fail<'a>(cx: &Context<'a>, node: Node<'a>) -> bool {
    cx.around(node, NodeKind::ScriptBlock).filter_map(|it| Command::cast(it.next_sibling()?)).any(|next| {
        let has = |word: &str| next.children().take(2).any(|it| it.text().to_ascii_lowercase().ends_with(word));
        name::starts_with(next.text(), "Should") && has("throw")
    })
}

/// Whether a node is in a workflow or a configuration, or in a block that is sent to another machine, where a name may
/// mean anything.
pub(crate) fn may_run_elsewhere<'a>(cx: &Context<'a>, node: Node<'a>) -> bool {
    let is_sent = |command: Command<'_>| {
        let mut flags = command.elements().filter_map(CommandParameter::cast);
        let is_target = |role| matches!(role, ArgumentRole::Session | ArgumentRole::MakesRemote);
        match pwsh_commands::known_call(command) {
            Some(known) if known.name() == "Invoke-Command" => {
                command.elements().any(|it| it.text().starts_with('@'))
                    || known.bind(command).iter().any(|&(role, _)| is_target(role))
            }
            _ => flags.any(|it| is_one_of(it.name(), &["ComputerName", "Session", "VMName", "HostName"])),
        }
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
