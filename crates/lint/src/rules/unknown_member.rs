use pwsh_catalog::TypeKind;
use pwsh_semantic::{Inferred, Semantics, Type, Types};
use pwsh_syntax::ast::{Access, View};
use pwsh_syntax::{NodeKind, TextRange, name};
use rustc_hash::FxHashSet;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{is_one_of, typos};
use crate::rule::{Runs, rule};

rule! {
    /// A property or a method that a value's type lacks, where that type is certain and is one of .NET's or PowerShell's.
    ///
    /// PowerShell gives `$null` for such a property, and fails at such a method. The name must be spelt nearly as a
    /// member that the type has, unless it is a method of a type that cannot have gained one, such as `[string]` or
    /// `[datetime]`. Tables, XML and objects whose members come from their data are left alone. PSScriptAnalyzer has no
    /// such rule.
    "UnknownMember", Warning, runs: Runs::Always, needs_workspace: true
}

/// PowerShell gives these to every value.
const INTRINSIC: &[&str] = &[
    "Count",
    "Length",
    "PSObject",
    "PSBase",
    "PSAdapted",
    "PSExtended",
    "PSTypeNames",
    "Where",
    "ForEach",
    "PSWhere",
    "PSForEach",
    "PSComputerName",
    "RunspaceId",
    "value__",
];

/// Their members come from their data.
const OPEN: &[&str] = &[
    "Collections.IDictionary",
    "Collections.Generic.IDictionary",
    "Xml.XmlNode",
    "Data.DataRow",
    "Data.DataRowView",
    "DirectoryServices.DirectoryEntry",
    "Management.ManagementBaseObject",
    "Microsoft.Management.Infrastructure.CimInstance",
    "Dynamic.IDynamicMetaObjectProvider",
];

/// Each link of a chain is compared as text, which must not grow with the square of a long one.
const LONGEST_CHAIN: usize = 400;

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    // Most receivers are variables of unknown type, and each stands many times.
    let (mut unknown, mut sound) = (FxHashSet::default(), FxHashSet::default());
    for access in cx.nodes(NodeKind::Member).chain(cx.nodes(NodeKind::Invoke)).filter_map(Access::cast) {
        let (Some(target), Some(word), Some(written)) = (access.target(), access.name_node(), access.name()) else {
            continue;
        };
        let root = std::iter::successors(Some(target), |it| {
            it.first_child().filter(|_| matches!(it.kind(), NodeKind::Member | NodeKind::Invoke | NodeKind::Index))
        });
        let Some(root) = root.take(8).last().filter(|it| !unknown.contains(it.text())) else { continue };
        // Finding a type takes time, and a typing mistake seldom gives the name of some other type's member.
        let is_plain = access.is_static() || target.kind() == NodeKind::String;
        let spelled = &cx.text()[TextRange::new(target.start(), word.end())];
        if spelled.len() > LONGEST_CHAIN
            || sound.contains(spelled)
            || !is_plain && pwsh_catalog::is_member_name(&written)
        {
            sound.extend((spelled.len() <= LONGEST_CHAIN).then_some(spelled));
            continue;
        }
        let owner =
            |types: &Types<'_>| if access.is_static() { types.static_owner(target) } else { types.type_of(target) };
        let local = owner(cx.types());
        if !local.is_certain() {
            unknown.extend(
                (root == target && root.kind() == NodeKind::Variable && root.text() != "$_").then(|| root.text()),
            );
            sound.insert(spelled);
            continue;
        }
        let Some(lack) = lack(cx.types(), &local, access, &written) else {
            sound.insert(spelled);
            continue;
        };
        // Another file may define a class or a function of the same name, assign the variable, or add the member.
        let is_confirmed = cx.document.workspace.is_none_or(|(db, file)| {
            let semantics = Semantics::new(db);
            let found = owner(&semantics.types(file, cx.document.tree));
            found.is_certain()
                && found.types == local.types
                && !semantics.has_member(&written)
                && !semantics.may_add_member(&written)
        });
        let (owner, kind) = (&local.types[0], if access.is_call() { "method" } else { "property" });
        match lack {
            _ if !is_confirmed => {}
            Some(meant) => {
                let finding = found.add(word, format!("`[{owner}]` has no `{written}`; did you mean `{meant}`?"));
                finding.id(written).suggest(format!("Replace with `{meant}`"), word, meant);
            }
            None => _ = found.add(word, format!("`[{owner}]` has no {kind} `{written}`")).id(written),
        }
    }
}

/// `Some` if the member is surely missing, with the one that may be meant.
fn lack(types: &Types<'_>, owner: &Inferred, access: Access<'_>, written: &str) -> Option<Option<&'static str>> {
    let own = owner.types.iter().map(Type::in_catalog).collect::<Option<Vec<_>>>()?;
    if own.is_empty()
        || own.iter().any(|it| it.declares(written))
        || is_one_of(written, INTRINSIC)
        || name::eq(written, "new")
    {
        return None;
    }
    // An array lends the members of its items, and a command may give an array.
    let items = if access.is_static() { Inferred::NOTHING } else { types.items(owner) };
    let array = owner.may_be_many.then(|| types.named("array"));
    let lineages = owner.types.iter().chain(&items.types).chain(&array).flat_map(|it| types.lineage(it));
    let declarers = lineages.map(|it| it.in_catalog()).collect::<Option<Vec<_>>>().filter(|_| items.is_certain())?;
    // An event is `add_Name`, and a property also `get_Name` and `set_Name`.
    let is_accessor = written.contains('_');
    if is_accessor
        || declarers.iter().any(|it| it.declares(written) || !access.is_static() && OPEN.contains(&it.name()))
    {
        return None;
    }
    // A longer word may be a member of a later .NET, so only a short ending counts.
    let has_ending = |it: &str| {
        it.len() > 3
            && name::starts_with(written, it)
            && ["s", "ed"].contains(&written.get(it.len()..).unwrap_or_default())
    };
    let mut members = declarers.iter().flat_map(|it| it.members()).filter(|it| it.is_static == access.is_static());
    let meant = members.find(|it| typos::is_slip(written, it.name) || has_ending(it.name)).map(|it| it.name);
    // .NET Framework has members that .NET has dropped, and so only its plainest types are complete in the catalog.
    let is_plain =
        own.iter().all(|it| !it.name().contains('.') && it.kind() == TypeKind::Sealed && it.name() != "AppDomain");
    (meant.is_some() || is_plain && access.is_call() && !access.is_static()).then_some(meant)
}
