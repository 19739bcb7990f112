use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::dsc;
use crate::rule::rule;

rule! {
    /// A DSC resource with no example.
    ///
    /// The module's folder `Examples` must hold a file with the resource's name in its own. As in PSScriptAnalyzer,
    /// the folders below it do not count.
    "PSDSCDscExamplesPresent", Information
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    dsc::report_unnamed(cx, found, "Examples", 1);
}
