use pwsh_vfs::Encoding;

use crate::context::Context;
use crate::finding::Findings;
use crate::rule::rule;

rule! {
    /// A help topic, `about_*.help.txt`, that is saved as UTF-16 or UTF-32.
    ///
    /// `Get-Help` expects UTF-8.
    "PSUseUTF8EncodingForHelpFile", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let is_wide = |it: &Encoding| !matches!(it, Encoding::Utf8 | Encoding::Utf8Bom | Encoding::CodePage(_));
    if let Some(encoding) = cx.document.encoding.filter(|it| is_wide(it) && pwsh_vfs::is_help_file(cx.document.path)) {
        found.add(0..0, format!("this help topic is {encoding}; save it as UTF-8"));
    }
}
