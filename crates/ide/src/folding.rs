//! The lines that an editor can fold away.

use pwsh_syntax::{LineIndex, NodeKind, TextRange, TokenKind, Tree};

use crate::regions::{self, regions};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Code,
    Comment,
    Region,
    Imports,
}

/// The first line stays in sight. Lines count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub first_line: u32,
    pub last_line: u32,
    pub kind: FoldKind,
}

/// Sorted, and at most one for each first line. A closing bracket stays in sight, since `else` may follow it.
pub fn folds(tree: &Tree, lines: &LineIndex) -> Vec<Fold> {
    let span = |range: TextRange, kind| Fold {
        first_line: lines.line(range.start()),
        last_line: lines.line(range.end()),
        kind,
    };
    let bracketed = |range| {
        let fold = span(range, FoldKind::Code);
        Fold { last_line: fold.last_line.saturating_sub(1), ..fold }
    };
    let mut folds: Vec<Fold> = regions(tree).iter().map(|it| span(it.range, FoldKind::Region)).collect();
    let (mut comments, mut imports) = (Vec::new(), Vec::new());
    for token in tree.tokens() {
        match token.kind() {
            TokenKind::BlockComment => folds.push(span(token.range(), FoldKind::Comment)),
            TokenKind::LineComment if regions::starts_line(token) && !regions::is_marker(token) => {
                join_lines(&mut comments, span(token.range(), FoldKind::Comment));
            }
            _ => {}
        }
    }
    for node in tree.nodes().skip(1) {
        match node.kind() {
            NodeKind::Using => join_lines(&mut imports, span(node.range(), FoldKind::Imports)),
            NodeKind::String | NodeKind::ExpandableString => folds.push(bracketed(node.range())),
            _ if node.first_child().is_none() && !node.text().contains(['\n', '\r']) => {}
            _ => {
                let mut open = None;
                for token in node.own_tokens() {
                    match token.kind() {
                        TokenKind::LBrace
                        | TokenKind::LParen
                        | TokenKind::AtBrace
                        | TokenKind::AtParen
                        | TokenKind::DollarParen => open = Some(token.range()),
                        TokenKind::RBrace | TokenKind::RParen => {
                            folds.extend(open.take().map(|it| bracketed(it.cover(token.range()))))
                        }
                        _ => {}
                    }
                }
                // While its closing bracket is not typed yet, a fold stays, so that the lines below do not jump.
                folds.extend(open.map(|it| span(it.cover(node.range()), FoldKind::Code)));
            }
        }
    }
    folds.extend(comments.into_iter().chain(imports));
    folds.retain(|it| it.first_line < it.last_line);
    folds.sort_by_key(|it| (it.first_line, std::cmp::Reverse(it.last_line)));
    folds.dedup_by_key(|it| it.first_line);
    folds
}

fn join_lines(runs: &mut Vec<Fold>, next: Fold) {
    match runs.last_mut().filter(|it| it.last_line + 1 == next.first_line) {
        Some(run) => run.last_line = next.last_line,
        None => runs.push(next),
    }
}
