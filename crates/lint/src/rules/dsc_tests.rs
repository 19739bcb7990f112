use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::dsc;
use crate::rule::rule;

rule! {
    /// A DSC resource with no test.
    ///
    /// The module's folder `Tests`, or one below it, must hold a file with the resource's name in its own.
    "PSDSCDscTestsPresent", Information
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    dsc::report_unnamed(cx, found, "Tests", usize::MAX);
}
