//! The regions that are kept as they are written: those of `# fmt: off` ... `# fmt: on` and `# fmt: skip`, and the
//! names of members that look like code.

use std::ops::Range;

use pwsh_syntax::{Node, NodeKind, TextSize, Token, TokenKind};

use crate::Script;

/// Sorted and apart. Text may be put at either end of a region, unless the region starts a line.
#[derive(Default)]
pub(crate) struct Untouchable(Vec<Range<isize>>);

impl Untouchable {
    pub(crate) fn of(script: &Script<'_>) -> Self {
        let mut regions = if may_have_directives(script.text()) { marked_regions(script) } else { Vec::new() };
        regions.extend(script.nodes(&script.outline().member_names).map(|it| signed(it.start())..signed(it.end())));
        regions.sort_unstable_by_key(|it| it.start);
        regions.dedup_by(|later, earlier| {
            let overlaps = later.start < earlier.end;
            earlier.end = if overlaps { earlier.end.max(later.end) } else { earlier.end };
            overlaps
        });
        Self(regions)
    }

    pub(crate) fn covers(&self, range: &Range<usize>) -> bool {
        let next = self.0.partition_point(|it| it.end <= range.start as isize);
        self.0.get(next).is_some_and(|it| it.start < range.end as isize)
    }
}

fn signed(offset: TextSize) -> isize {
    usize::from(offset) as isize
}

fn marked_regions(script: &Script<'_>) -> Vec<Range<isize>> {
    // From the line end before it, so that the line's indentation is kept too.
    let before_line = |offset| script.line_start(offset) as isize - 1;
    let (mut regions, mut off) = (Vec::new(), None);
    for comment in script.tokens().filter(|it| it.kind().is_comment()) {
        match directive(comment).as_deref() {
            Some("off") => off = off.or(Some(signed(comment.start()))),
            Some("on") if off.is_some() => {
                let stands_alone = code_before(comment).is_none();
                let end = if stands_alone { before_line(comment.start()) + 1 } else { signed(comment.end()) };
                regions.extend(off.take().map(|start| start..end));
            }
            Some("skip") if comment.kind() == TokenKind::LineComment => {
                let range = skipped(comment).map_or(comment.range(), |it| it.range().cover(comment.range()));
                regions.push(before_line(range.start())..signed(range.end()));
            }
            _ => {}
        }
    }
    regions.extend(off.map(|start| start..isize::MAX));
    regions
}

/// Most scripts have none, and this is quicker than a look at each comment.
fn may_have_directives(text: &str) -> bool {
    ["fmt:", "Fmt:", "FMT:"].iter().any(|it| memchr::memmem::find(text.as_bytes(), it.as_bytes()).is_some())
}

/// The word after `fmt:`, in lower case. A reason may follow it. In a comment of several lines it is only prose.
fn directive(comment: Token<'_>) -> Option<String> {
    let mut parts = comment.text().split('#').filter_map(|it| it.trim_start().split_once(':'));
    let (_, rest) = parts.find(|(word, _)| word.eq_ignore_ascii_case("fmt"))?;
    let word = rest.trim_start().split(|it: char| !it.is_alphanumeric()).next()?;
    (!comment.text().contains(['\r', '\n'])).then(|| word.to_ascii_lowercase())
}

/// The last token of the code on the comment's line.
fn code_before(comment: Token<'_>) -> Option<Token<'_>> {
    let before = std::iter::successors(comment.previous(), |it| it.previous());
    let mut line = before.take_while(|it| it.kind() != TokenKind::Newline);
    line.find(|it| !it.kind().is_trivia() && !matches!(it.kind(), TokenKind::Semicolon | TokenKind::Comma))
}

/// The statement that ends in the comment or, if that has a line of its own, the one after it.
fn skipped(comment: Token<'_>) -> Option<Node<'_>> {
    let last = code_before(comment);
    let edge = last.or_else(|| comment.next_solid())?;
    let has_edge = |it: &Node<'_>| if last.is_some() { it.end() == edge.end() } else { it.start() == edge.start() };
    edge.parent().self_and_ancestors().take_while(|it| it.kind() != NodeKind::Script && has_edge(it)).last()
}
