//! Documentation as Markdown or plain text. Whatever a script says stays text.

use lsp_types::{MarkupContent, MarkupKind};
use pwsh_ide::Block;

pub(super) fn render(doc: &[Block], as_markdown: bool) -> MarkupContent {
    let blocks = doc.iter().map(|block| match block {
        Block::Code(text) if as_markdown => {
            let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
            let fence = "`".repeat(longest.max(2) + 1);
            format!("{fence}powershell\n{text}\n{fence}")
        }
        Block::Heading(text) if as_markdown => format!("**{text}**"),
        Block::Text(text) if as_markdown => text.split(['\n', '\r']).map(escape).collect::<Vec<_>>().join("  \n"),
        Block::Link(title, address) if as_markdown => format!("[{title}](<{address}>)"),
        Block::Link(title, address) => format!("{title}: {address}"),
        Block::Code(text) | Block::Text(text) => text.clone(),
        Block::Heading(text) => format!("{text}:"),
    });
    let kind = if as_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    MarkupContent { kind, value: blocks.collect::<Vec<_>>().join("\n\n") }
}

/// Escapes no more than it must, since some editors show the backslashes.
fn escape(line: &str) -> String {
    // Indentation would make a code block.
    let line = line.trim();
    let first = line.len() - line.trim_start_matches(|it: char| it.is_ascii_digit()).len();
    let mut escaped = String::with_capacity(line.len());
    for (at, c) in line.char_indices() {
        let starts_block =
            at == first && if first == 0 { matches!(c, '#' | '-' | '+' | '=' | '>') } else { matches!(c, '.' | ')') };
        if starts_block || matches!(c, '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '&' | '~' | '|') {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

#[test]
fn text_stays_text() {
    let doc = [Block::Code("'```'".into()), Block::Text("![x](http://a) <b>\n    # Get-Item *.ps1\n1. a_b".into())];
    let wanted = "````powershell\n'```'\n````\n\n!\\[x\\](http://a) \\<b>  \n\\# Get-Item \\*.ps1  \n1\\. a\\_b";
    assert_eq!(render(&doc, true).value, wanted);
    assert_eq!(render(&[Block::Link("Help", "https://a/b_(c)".into())], true).value, "[Help](<https://a/b_(c)>)");
}
