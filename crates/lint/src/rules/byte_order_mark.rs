use pwsh_vfs::Encoding;

use crate::context::Context;
use crate::finding::Findings;
use crate::rule::rule;

rule! {
    /// A file with characters beyond ASCII, and no byte-order mark.
    ///
    /// Windows PowerShell reads such a file in the machine's code page, which garbles them. A file that starts with `#!` is
    /// not reported, since a mark would stop it from starting.
    "PSUseBOMForUnicodeEncodedFile", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let has_no_mark = matches!(cx.document.encoding, Some(Encoding::Utf8 | Encoding::CodePage(_)));
    if has_no_mark && !cx.text().starts_with("#!") && !cx.text().is_ascii() && !pwsh_vfs::is_help_file(cx.document.path)
    {
        found.add(0..0, "Windows PowerShell will misread this file's characters beyond ASCII; save it as UTF-8 with a byte-order mark (BOM)");
    }
}
