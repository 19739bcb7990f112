//! Names in comment-based help.

use pwsh_db::File;
use pwsh_syntax::{TextRange, TextSize, Token, TokenKind, Tree, name};

use super::words::{find_commands, find_words, starts_command, whole};
use super::{Role, Search};
use crate::scopes::{Form, ScopeTree, scope_tree};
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

/// Each line of help, with the keyword of its section, and whether it is that keyword's own line.
fn help_lines<'t>(comments: &[Token<'t>]) -> Vec<(TextRange, &'t str, bool)> {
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
            lines.push((TextRange::at(start, TextSize::of(line)), section, keyword.is_some()));
            start += TextSize::of(line);
        }
        if comment.kind() == TokenKind::BlockComment {
            section = "";
        }
    }
    lines
}

impl Search<'_> {
    fn help(&mut self, file: File, frame: LocalFrame, mut visit: impl FnMut(&mut Self, TextRange, &str, bool)) {
        let tree = self.trees.get(file);
        for (line, section, is_heading) in help_lines(&help_comments(&tree, scope_tree(self.db, file), frame)) {
            visit(self, line, section, is_heading);
        }
    }

    pub(super) fn name_in_examples(&mut self, file: File, frame: LocalFrame) {
        let (text, name) = (file.text(self.db), self.name);
        self.help(file, frame, |search, line, section, is_heading| {
            if name::eq(section, "EXAMPLE") && !is_heading {
                for word in
                    find_commands(text, line, name).filter(|it| name.contains('-') || starts_command(text, line, *it))
                {
                    search.add(file, word, Role::Read, Form::Text, None);
                }
            }
        });
    }

    /// `.PARAMETER Name`, and `-Name` after the function's own name in an example.
    pub(super) fn parameter_in_help(
        &mut self,
        file: File,
        frame: LocalFrame,
        function: Option<&str>,
        doubt: Option<super::Doubt>,
    ) {
        let (text, name) = (file.text(self.db), self.name);
        let mut continued_from = None;
        self.help(file, frame, |search, line, section, is_heading| {
            let start = continued_from.filter(|_| !is_heading).unwrap_or(line.start());
            let content = text[line].trim_end();
            continued_from = (content.ends_with('`') || content.is_empty() && start < line.start()).then_some(start);
            for word in find_words(text, line, name) {
                let before = &text[TextRange::new(start, word.start())];
                let is_its_heading = is_heading
                    && name::eq(section, "PARAMETER")
                    && before.trim_end().ends_with(section)
                    && before.ends_with([' ', '\t']);
                let command = before.rsplit(['|', '(', ';', '{']).next().unwrap_or(before);
                let is_its_call = |function| match frame {
                    0 => find_words(command, whole(command), function).next().is_some(),
                    _ => find_commands(command, whole(command), function).next().is_some(),
                };
                if is_its_heading
                    || name::eq(section, "EXAMPLE") && before.ends_with(" -") && function.is_some_and(is_its_call)
                {
                    search.add(file, word, Role::Read, Form::Text, doubt);
                }
            }
        });
    }
}
