use pwsh_syntax::{NodeKind, TextRange, name};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::dsc;
use crate::rule::rule;

rule! {
    /// A DSC resource that lacks one of its three functions or methods.
    ///
    /// A module needs `Get-TargetResource`, `Set-TargetResource` and `Test-TargetResource`, and a class `Get`, `Set`
    /// and `Test`.
    "PSDSCStandardDSCFunctionsInResource", Error
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    if dsc::schema(cx).is_some() {
        for wanted in dsc::FUNCTIONS.iter().filter(|wanted| !cx.functions().any(|(_, name)| name::eq(name, wanted))) {
            found.add(TextRange::default(), format!("this DSC resource has no function `{wanted}`"));
        }
    }
    for (class, resource) in dsc::classes(cx) {
        let methods = class.members().filter(|it| it.kind() == NodeKind::Method).filter_map(|it| it.name());
        for wanted in ["Get", "Set", "Test"].iter().filter(|wanted| !methods.clone().any(|it| name::eq(it, wanted))) {
            found.add(dsc::head(class), format!("the DSC resource `{resource}` has no method `{wanted}`"));
        }
    }
}
