use pwsh_syntax::ast::{Quotes, StringLiteral, View};
use pwsh_syntax::chars::{is_double_quote, is_single_quote};
use pwsh_syntax::{NodeKind, Token, TokenKind};

use crate::{Aspects, Editor, EditorInfo, Edits, Script, Span};

static INFO: EditorInfo = EditorInfo::new(
    "PSAvoidUsingDoubleQuotesForConstantString",
    "Puts a string that expands and escapes nothing in single quotes.",
)
.changes(Aspects::QUOTES);

pub(super) struct ConstantStrings;

impl Editor for ConstantStrings {
    fn info(&self) -> &EditorInfo {
        &INFO
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        let constants =
            script.tree().nodes().filter(|it| it.kind() == NodeKind::String).filter_map(StringLiteral::cast);
        for string in constants.filter(|it| it.first_token().map(Token::kind) == Some(TokenKind::String)) {
            let (written, content) = (string.text(), string.content());
            match string.quotes() {
                _ if written.contains('`') => {}
                // The two arguments `'a'"b"` would become the one `'a''b'`.
                _ if touches_single_quote(script.text(), string.span()) => {}
                // Inside a string's `$( )`, doubled quotes mean something else.
                Quotes::Double if written.contains("\"\"") && !content.is_empty() && is_embedded(string) => {}
                Quotes::Double if !content.contains(is_single_quote) => {
                    edits.replace_with(*string, |text| text.extend(["'", &string.decode(content), "'"]));
                }
                Quotes::DoubleHere
                    if !content.contains("@'") && !content.split(['\r', '\n']).any(ends_single_quoted) =>
                {
                    let lines = written.trim_matches('@').trim_matches(is_double_quote);
                    edits.replace_with(*string, |text| text.extend(["@'", lines, "'@"]));
                }
                _ => {}
            }
        }
    }
}

fn touches_single_quote(text: &str, string: std::ops::Range<usize>) -> bool {
    text[..string.start].ends_with(is_single_quote) || text[string.end..].starts_with(is_single_quote)
}

fn is_embedded(string: StringLiteral<'_>) -> bool {
    string.ancestors().any(|it| it.kind() == NodeKind::ExpandableString)
}

fn ends_single_quoted(line: &str) -> bool {
    line.trim_start().strip_prefix(is_single_quote).is_some_and(|it| it.starts_with('@'))
}
