use pwsh_settings::Kind;
use pwsh_syntax::ast::{Access, Convert, Hashtable, Parameter, ScriptBody, TypeName, Variable, View};
use pwsh_syntax::{Node, NodeKind, name};
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{arguments, constant, is_one_of, same_scope};
use crate::rule::{RuleOption, Runs, rule};

rule! {
    /// What Constrained Language Mode forbids, as under App Control or in a JEA endpoint.
    ///
    /// That is `Add-Type`, `Invoke-Expression`, classes, XAML, `[pscustomobject]@{}`, and most .NET types and COM objects.
    /// A signed script runs with the full language, so there only these count: dot-sourcing, the types of parameters, and
    /// a manifest's `*` and `.ps1` files. The signature is not verified.
    "PSUseConstrainedLanguageMode", Warning, runs: Runs::WhenEnabled, options: &[RuleOption {
        name: "IgnoreSignatures",
        kind: Kind::Bool,
        default: "$false",
        description: "Check a signed script as any other.",
    }]
}

/// The allowed types of `about_Language_Modes`, by their last word. Attributes are never checked.
const ALLOWED: &str = "adsi adsisearcher array bigint bool byte char cimclass cimconverter ciminstance cimsession cimtype \
    cultureinfo datetime decimal double experimentaction experimentalfeature float guid hashtable int int16 int32 int64 \
    ipaddress ipendpoint long mailaddress nullstring object objectsecurity ordered physicaladdress pscredential \
    pscustomobject pslistmodifier psobject psprimitivedictionary regex sbyte securestring semver short single string \
    switch timespan uint uint16 uint32 uint64 ulong uri ushort version void wildcardpattern wmi wmiclass wmisearcher \
    x500distinguishedname x509certificate xml alias parameter cmdletbinding outputtype validateset validatescript";

/// These PSScriptAnalyzer allows only under their full names.
const ALLOWED_IN_FULL: &[&str] = &[
    "System.Boolean",
    "System.Collections.ArrayList",
    "System.Collections.Generic.List",
    "System.Xml.XmlDocument",
    "Microsoft.PowerShell.Commands.ModuleSpecification",
];

const COM_OBJECTS: &[&str] = &["Scripting.Dictionary", "Scripting.FileSystemObject", "VBScript.RegExp"];

fn is_allowed(written: &str) -> bool {
    let name = written.trim_end_matches("[]");
    let last = name.rsplit('.').next().unwrap_or(name);
    ALLOWED.split(' ').any(|it| it.eq_ignore_ascii_case(last)) || is_one_of(name, ALLOWED_IN_FULL)
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let ignores_signatures = cx.option(&RULE, "IgnoreSignatures").is_some_and(|it| it.bool() == Ok(true));
    let is_trusted = !ignores_signatures && cx.script.is_signed();
    let mut forbid =
        |place: Node<'_>, what: &str| _ = found.add(place, format!("Constrained Language Mode does not allow {what}"));
    cx.script
        .commands()
        .filter(|it| it.is_dot_sourced() && it.text()[1..].starts_with(char::is_whitespace))
        .for_each(|it| forbid(*it, "dot-sourcing across language modes"));
    if let Some(table) = cx.views(NodeKind::Hashtable).next().filter(|_| cx.has_extension("psd1")) {
        check_manifest(table, &mut forbid);
    }
    for brackets in cx.nodes(NodeKind::TypeConstraint).chain(cx.nodes(NodeKind::TypeExpression)) {
        let (Some(name), Some(owner)) = (TypeName::of(brackets), brackets.parent()) else { continue };
        if is_trusted && owner.kind() != NodeKind::Parameter {
            continue;
        } else if !is_allowed(name.text()) {
            forbid(brackets, &format!("the type `[{}]`", name.text()));
        } else if name::eq(name.text(), "pscustomobject")
            && Convert::cast(owner).and_then(Convert::operand).and_then(Hashtable::cast).is_some()
        {
            forbid(brackets, "`[pscustomobject]@{}`; use `New-Object PSObject -Property`");
        }
    }
    if !is_trusted {
        check_code(cx, &mut forbid);
        check_members(cx, &mut forbid);
    }
}

fn check_manifest(table: Hashtable<'_>, forbid: &mut impl FnMut(Node<'_>, &str)) {
    let values = |key| table.get(key).into_iter().flat_map(same_scope).filter_map(|it| Some((it, constant(it)?)));
    for key in ["FunctionsToExport", "CmdletsToExport"] {
        values(key).filter(|(_, text)| text == "*").for_each(|(node, _)| forbid(node, &format!("`*` in `{key}`")));
    }
    for key in ["RootModule", "NestedModules", "ScriptsToProcess"] {
        values(key)
            .filter(|(_, text)| name::fold(text).ends_with(".ps1"))
            .for_each(|(node, _)| forbid(node, &format!("a `.ps1` file in `{key}`")));
    }
}

fn check_code(cx: &Context<'_>, forbid: &mut impl FnMut(Node<'_>, &str)) {
    for call in &cx.calls {
        if is_one_of(&call.name, &["Add-Type", "Invoke-Expression"]) {
            forbid(*call.command, &format!("`{}`", call.name));
        } else if let Some(binding) = call.runs("New-Object").then(|| call.bind()).flatten() {
            let named = |parameter| binding.value(parameter).and_then(constant);
            // The catalog was recorded on Linux, where the command has no such parameter.
            let object =
                binding.arguments.iter().find(|it| it.flag.is_some_and(|it| name::starts_with("ComObject", it.name())));
            let object = object.and_then(|it| arguments::value(it.flag?));
            if let Some(object) = object.and_then(constant).filter(|it| !is_one_of(it, COM_OBJECTS)) {
                forbid(*call.command, &format!("the COM object `{object}`"));
            } else if let Some(name) = named("TypeName").filter(|it| object.is_none() && !is_allowed(it)) {
                forbid(*call.command, &format!("the type `[{name}]`"));
            }
        }
    }
    cx.nodes(NodeKind::Class).for_each(|it| forbid(it, "classes"));
    let is_xaml = |it: &Node<'_>| {
        ["<", "xmlns", "http://schemas.microsoft.com/winfx"].iter().all(|part| it.text().contains(part))
    };
    cx.nodes(NodeKind::String).filter(is_xaml).for_each(|it| forbid(it, "XAML"));
}

/// The members of a variable whose declared type is forbidden.
fn check_members<'a>(cx: &Context<'a>, forbid: &mut impl FnMut(Node<'_>, &str)) {
    let mut by_body = FxHashMap::default();
    for access in
        cx.views::<Access<'a>>(NodeKind::Member).chain(cx.views(NodeKind::Invoke)).filter(|it| !it.is_static())
    {
        let Some(variable) = access.target().and_then(Variable::cast) else { continue };
        let nearest =
            [NodeKind::Body, NodeKind::ScriptBlock, NodeKind::Script].map(|it| cx.around(*variable, it).next());
        let Some(body) = nearest.into_iter().flatten().max_by_key(|it| it.index()).and_then(ScriptBody::cast) else {
            continue;
        };
        let declared = by_body.entry(body.index()).or_insert_with(|| declared_types(cx, body));
        if let Some(name) = declared.get(&*name::fold(variable.text())).filter(|it| !is_allowed(it)) {
            forbid(*access, &format!("the members of `[{name}]`"));
        }
    }
}

/// For each folded variable, the type in its first declaration.
fn declared_types<'a>(cx: &Context<'a>, body: ScriptBody<'a>) -> FxHashMap<String, &'a str> {
    // PSScriptAnalyzer does not follow the parameters that stand after a name.
    let parameters = body
        .param_block()
        .into_iter()
        .flat_map(Node::children)
        .filter_map(Parameter::cast)
        .filter_map(|it: Parameter<'a>| it.variable().zip(it.type_name()));
    let casts = cx.nodes_in(*body, NodeKind::Assignment).filter_map(|it| Convert::cast(it.first_child()?));
    let assigned = casts.filter_map(|it| Variable::cast(it.operand()?).zip(it.type_name()));
    let mut types = FxHashMap::default();
    for (variable, name) in parameters.chain(assigned) {
        types.entry(name::fold(variable.text()).into_owned()).or_insert(name.text());
    }
    types
}
