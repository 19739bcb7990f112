use std::cell::LazyCell;

use pwsh_format::{Aspects, FormatSettings};
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{lines, proposals};
use crate::rule::rule;

rule! {
    /// Spaces or tabs at the end of a line.
    ///
    /// The fix removes them, except in a string or after a backtick, where they mean something. It keeps no-break
    /// spaces, whose byte is a letter in many code pages.
    "PSAvoidTrailingWhitespace", Information, fixes: Some(Aspects::SPACING)
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let mut settings = FormatSettings::default();
    settings.trailing_whitespace.enable = true;
    let removable =
        LazyCell::new(|| proposals(cx, &settings).iter().map(|it| (it.0.end, it.0.start)).collect::<FxHashMap<_, _>>());
    for line in lines(cx.text()).filter(|it| !cx.text().as_bytes()[it.end - 1].is_ascii_graphic()) {
        let kept = line.start + cx.text()[line.clone()].trim_end().len();
        if kept < line.end {
            let finding = found.add(kept..line.end, "this line ends in blanks");
            if let Some(&start) = removable.get(&line.end) {
                finding.fix("Remove the whitespace", start..line.end, "");
            }
        }
    }
}
