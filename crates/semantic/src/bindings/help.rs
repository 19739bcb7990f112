//! Names in comment-based help.

use pwsh_db::File;
use pwsh_syntax::{TextRange, TextSize, Token, TokenKind, Tree, name};

use super::Search;
use super::evidence::Evidence;
use crate::reasons::Doubt;
use crate::scopes::{Form, ScopeTree};
use crate::spellings::{Word, find_words, holds_word, whole};
use crate::summary::{FrameKind, LocalFrame};

/// The comments in which a function's or script's help may stand: before it, and at either end of its body.
fn help_comments<'t>(tree: &'t Tree, scopes: &ScopeTree, frame: LocalFrame) -> Vec<Token<'t>> {
    let run = |first: Option<Token<'t>>, step: fn(Token<'t>) -> Option<Token<'t>>| -> Vec<Token<'t>> {
        std::iter::successors(first, |it| step(*it)).take_while(|it| it.kind().is_trivia()).collect()
    };
    let range = scopes.frames[frame as usize];
    let mut tokens = Vec::new();
    if scopes.summary.frames[frame as usize].kind == FrameKind::File {
        tokens = run(tree.token(0), Token::next);
        // Help that stands right above a function is that function's.
        let blank_lines = tokens
            .iter()
            .rev()
            .take_while(|it| !it.kind().is_comment())
            .filter(|it| it.kind() == TokenKind::Newline)
            .count();
        if blank_lines < 3 && tree.root().first_child().is_some_and(|it| it.kind() == pwsh_syntax::NodeKind::Function) {
            tokens.clear();
        }
        tokens.extend(run(tree.tokens().next_back(), Token::previous));
    } else if let Some((first, last)) = tree.token_at(range.start()).zip(tree.token_before(range.end())) {
        tokens.extend(run(first.previous(), Token::previous));
        tokens.extend(run(last.previous(), Token::previous));
        let body = last.parent();
        tokens.extend(run(body.first_token().and_then(Token::next), Token::next));
        // People also put it after `param( )`, or between that and its attributes.
        let parameters = body.child(pwsh_syntax::NodeKind::ParamBlock);
        tokens.extend(parameters.into_iter().flat_map(|it| run(it.last_token().and_then(Token::next), Token::next)));
    }
    tokens.retain(|it| it.kind().is_comment());
    tokens.sort_by_key(|it| it.index());
    tokens.dedup();
    tokens
}

struct Line<'t> {
    range: TextRange,
    /// The keyword of its section, and whether it is that keyword's own line.
    section: &'t str,
    is_heading: bool,
}

fn help_lines<'t>(comments: &[Token<'t>]) -> Vec<Line<'t>> {
    let (mut lines, mut section) = (Vec::new(), "");
    for comment in comments {
        let mut start = comment.start();
        for line in comment.text().split_inclusive(['\n', '\r']) {
            let content = line.trim_start_matches(|it: char| it.is_whitespace() || it == '#' || it == '<');
            let keyword = content
                .strip_prefix('.')
                .and_then(|it| it.split_whitespace().next())
                .filter(|it| it.chars().all(char::is_alphabetic));
            section = keyword.unwrap_or(section);
            lines.push(Line {
                range: TextRange::at(start, TextSize::of(line)),
                section,
                is_heading: keyword.is_some(),
            });
            start += TextSize::of(line);
        }
        if comment.kind() == TokenKind::BlockComment {
            section = "";
        }
    }
    lines
}

impl Search<'_> {
    pub(super) fn name_in_examples(&self, file: File, frame: LocalFrame) -> Evidence {
        let (text, tree, mut found) = (self.text(file), self.tree(file), Evidence::default());
        let lines = help_lines(&help_comments(&tree, self.scopes(file), frame));
        for line in lines.iter().filter(|it| name::eq(it.section, "EXAMPLE") && !it.is_heading) {
            let is_a_call = |&it: &TextRange| {
                Word::at(text, it).may_be_a_command()
                    && (self.name.contains('-') || Word::within(text, line.range, it).starts_a_command())
            };
            find_words(text, line.range, self.name)
                .filter(is_a_call)
                .for_each(|it| found.claim(file, it, Form::Text, None));
        }
        found
    }

    /// `.PARAMETER Name`, and `-Name` after the function's own name in an example.
    pub(super) fn parameter_in_help(
        &self,
        file: File,
        frame: LocalFrame,
        function: Option<&str>,
        doubt: Option<Doubt>,
    ) -> Evidence {
        let (text, tree, mut found) = (self.text(file), self.tree(file), Evidence::default());
        let mut continued_from = None;
        for Line { range, section, is_heading } in help_lines(&help_comments(&tree, self.scopes(file), frame)) {
            let start = continued_from.filter(|_| !is_heading).unwrap_or(range.start());
            let content = text[range].trim_end();
            continued_from = (content.ends_with('`') || content.is_empty() && start < range.start()).then_some(start);
            for word in find_words(text, range, self.name) {
                let before = &text[TextRange::new(start, word.start())];
                let is_its_heading = is_heading
                    && name::eq(section, "PARAMETER")
                    && before.trim_end().ends_with(section)
                    && before.ends_with([' ', '\t']);
                let command = before.rsplit(['|', '(', ';', '{']).next().unwrap_or(before);
                let is_its_call = |function| match frame {
                    0 => holds_word(command, function),
                    _ => {
                        find_words(command, whole(command), function).any(|it| Word::at(command, it).may_be_a_command())
                    }
                };
                if is_its_heading
                    || name::eq(section, "EXAMPLE") && before.ends_with(" -") && function.is_some_and(is_its_call)
                {
                    found.claim(file, word, Form::Text, doubt);
                }
            }
        }
        found
    }
}
