//! Adding, moving and removing statements, in the layout of the file.

use pwsh_settings::{Indent, IndentKind};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, TokenKind, Tree};

use crate::layout::Line;

/// The commonest step by which the file's blocks are indented.
pub fn indent_of(tree: &Tree) -> Option<Indent> {
    let openers = tree.tokens().filter(|it| it.kind() == TokenKind::LBrace);
    let step = |brace: pwsh_syntax::Token<'_>| {
        brace.next().filter(|it| it.kind() == TokenKind::Newline)?;
        let [outer, inner] = [brace, brace.next_solid()?].map(|it| Line::at(tree.text(), it.start()).indentation);
        inner.strip_prefix(outer).filter(|it| (1..=8).contains(&it.len()))
    };
    let steps: Vec<_> = openers.take(200).filter_map(step).take(9).collect();
    let step = steps.iter().rev().max_by_key(|step| steps.iter().filter(|it| it == step).count())?;
    Some(match step.starts_with('\t') {
        true => Indent { size: 4, kind: IndentKind::Tab },
        false => Indent { size: step.len() as u8, kind: IndentKind::Space },
    })
}

/// How lines are written at some place.
pub(super) struct Layout<'t> {
    pub(super) indentation: &'t str,
    /// What a block adds to that.
    pub(super) step: String,
    pub(super) ending: &'static str,
    /// Nothing but blanks stands before the place on its line.
    pub(super) starts_line: bool,
}

impl<'t> Layout<'t> {
    pub(super) fn at(tree: &'t Tree, offset: TextSize) -> Self {
        let Line { range, indentation, ending, .. } = Line::at(tree.text(), offset);
        let step = match indent_of(tree) {
            Some(Indent { kind: IndentKind::Tab, .. }) => "\t".to_owned(),
            other => " ".repeat(other.map_or(4, |it| it.size.into())),
        };
        Self { indentation, step, ending, starts_line: range.start() + TextSize::of(indentation) == offset }
    }

    /// A line end, and the indentation of a line that is so many blocks deeper.
    pub(super) fn new_line(&self, depth: usize) -> String {
        format!("{}{}{}", self.ending, self.indentation, self.step.repeat(depth))
    }

    /// What stands between a new statement and the one at this place.
    pub(super) fn separator(&self) -> String {
        if self.starts_line { self.new_line(0) } else { "; ".to_owned() }
    }
}

/// A range's text for a line that has another indentation, with some of its tokens respelled. Strings stay as they are.
pub(super) fn moved(tree: &Tree, range: TextRange, indentation: &str, respelled: &[(TextRange, String)]) -> String {
    let (old, mut text, mut starts_line) = (Line::at(tree.text(), range.start()).indentation, String::new(), false);
    let tokens = std::iter::successors(tree.token_at(range.start()), |it| it.next());
    for token in tokens.take_while(|it| it.end() <= range.end()) {
        let mut written =
            respelled.iter().find(|(range, _)| *range == token.range()).map_or(token.text(), |(_, text)| text);
        if starts_line && token.kind() != TokenKind::Newline {
            text += indentation;
            if token.kind() == TokenKind::Whitespace {
                written = written.strip_prefix(old).unwrap_or_default();
            }
        }
        text += written;
        starts_line = matches!(token.kind(), TokenKind::Newline | TokenKind::LineContinuation);
    }
    text
}

/// A statement with its separator, and with its line if it has that to itself.
pub(super) fn removal(statement: Node<'_>) -> (TextRange, String) {
    let text = statement.tree().text();
    let after = std::iter::successors(statement.last_token(), |it| it.next()).skip(1);
    let mut after = after.skip_while(|it| matches!(it.kind(), TokenKind::Whitespace | TokenKind::Semicolon));
    let (next, line) = (after.next(), Line::at(text, statement.start()));
    let is_first = line.range.start() + TextSize::of(line.indentation) == statement.start();
    let range = match next {
        Some(end) if end.kind() == TokenKind::Newline && is_first => TextRange::new(line.range.start(), end.end()),
        Some(end) if end.kind() == TokenKind::Newline => {
            TextRange::new(TextSize::of(text[..statement.start().into()].trim_end_matches([' ', '\t'])), end.start())
        }
        _ => TextRange::new(statement.start(), next.map_or(statement.end(), |it| it.start())),
    };
    (range, String::new())
}

pub(super) fn has_comment(tree: &Tree, range: TextRange) -> bool {
    let tokens = std::iter::successors(tree.token_at(range.start()), |it| it.next());
    tokens.take_while(|it| it.end() <= range.end()).any(|it| it.kind().is_comment())
}

/// The statement that a node is or is in.
pub(super) fn statement_of(node: Node<'_>) -> Node<'_> {
    let is_statement = |it: &Node<'_>| it.parent().is_some_and(|it| it.kind().holds_statements());
    node.self_and_ancestors().find(is_statement).unwrap_or(node)
}

pub(super) fn is_in_a_string(node: Node<'_>) -> bool {
    node.ancestors().any(|it| it.kind() == NodeKind::ExpandableString)
}

/// Whether a string around it reads some of its text first: doubled and escaped quotes, and line ends.
pub(super) fn is_read_by_a_string(node: Node<'_>) -> bool {
    is_in_a_string(node) && ["\"\"", "`\"", "\n"].iter().any(|it| node.text().contains(it))
}

/// Whether this text, in the place of a node, is read as it is by itself, and all around it as before. This decides on
/// parentheses and blanks, since what a character means depends on its neighbours.
pub(super) fn fits(node: Node<'_>, text: &str) -> bool {
    // A string is read as a whole before the code in it.
    let outermost_string = node.ancestors().filter(|it| it.kind() == NodeKind::ExpandableString).last();
    let statement = statement_of(outermost_string.unwrap_or(node));
    let (old, within) = (statement.text(), node.range() - statement.start());
    let new = [&old[..within.start().into()], text, &old[within.end().into()..]].concat();
    let [before, alone, after] = [old, text, &new].map(pwsh_syntax::parse);
    let Some(value) = alone.root().first_child().filter(|it| it.next_sibling().is_none()) else { return false };
    let place = node.index() - statement.index() + 1;
    let kinds = |nodes: std::ops::Range<u32>| nodes.map(|it| before.node(it).kind());
    let count = before.nodes().len() as u32;
    if count != statement.subtree().len() as u32 + 1 {
        return false;
    }
    let expected = kinds(0..place)
        .chain(value.descendants().map(Node::kind))
        .chain(kinds(place + node.subtree().len() as u32..count));
    after.errors().len() <= before.errors().len()
        && after.nodes().map(Node::kind).eq(expected)
        && after.node(place).range() == value.range() + within.start()
}

/// The first of these texts that fits, if need be with blanks around it.
pub(super) fn fitting(node: Node<'_>, texts: &[String]) -> Option<String> {
    let is_apart = |c: Option<char>| c.is_none_or(|it| !pwsh_syntax::chars::is_name_char(it));
    let all = node.tree().text();
    let [left, right] =
        [all[..node.start().into()].chars().next_back(), all[node.end().into()..].chars().next()].map(|it| {
            if is_apart(it) || node.parent().is_some_and(|it| it.kind() == NodeKind::ExpandableString) {
                ""
            } else {
                " "
            }
        });
    texts.iter().map(|it| format!("{left}{it}{right}")).find(|it| fits(node, it))
}
