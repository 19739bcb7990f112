use pwsh_settings::Kind;
use pwsh_syntax::NodeKind;
use pwsh_syntax::ast::TypeName;

use super::compatible_commands::{PROFILE_FOLDER, PROFILES};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::platforms::Targets;
use crate::helpers::{constant, types};
use crate::rule::{RuleOption, Runs, rule};

rule! {
    /// A .NET type that a targeted platform lacks, in brackets or after `New-Object`.
    ///
    /// The platforms are those of `PSUseCompatibleCommands`. It has no table of all types, only a list of about fifty
    /// types and namespaces that scripts often trip over, such as `System.Text.Json`, `System.Web.Security` and
    /// `System.Windows`. It does not look at members, or follow `using namespace`. So no finding is no proof that a script
    /// runs there.
    "PSUseCompatibleTypes", Warning, runs: Runs::WhenEnabled, options: &[
        PROFILES,
        PROFILE_FOLDER,
        RuleOption { name: "IgnoreTypes", kind: Kind::Strings, default: "@()", description: "Types to pass over." },
    ]
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let targets = Targets::of(cx, &RULE, PROFILES.name);
    let mut ignored = cx.strings_option(&RULE, "IgnoreTypes").unwrap_or_default();
    let defined = cx.nodes(NodeKind::Class).chain(cx.nodes(NodeKind::Enum)).filter_map(|it| it.child(NodeKind::Name));
    ignored.extend(defined.map(|it| it.text().to_owned()));
    let ignored: rustc_hash::FxHashSet<_> = ignored.iter().map(|it| types::canonical(it).to_lowercase()).collect();
    let written = cx.views::<TypeName<'_>>(NodeKind::TypeName).map(|it| (it.name_range(), it.name().into()));
    let created = cx.calls.iter().filter(|it| it.runs("New-Object")).filter_map(|it| it.bind()?.value("TypeName"));
    for (place, name) in written.chain(created.filter_map(|it| Some((it.range(), constant(it)?)))) {
        if let Some(lacking) = targets.lacking_type(&name)
            && !ignored.contains(&types::canonical(&name).to_lowercase())
        {
            found.add(place, format!("`[{name}]` is not in {lacking}")).id(name);
        }
    }
}
