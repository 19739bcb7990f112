use pwsh_settings::{AlignmentOptions, StyleOptions};
use pwsh_syntax::{Node, NodeKind, Token, TokenKind};
use rustc_hash::FxHashMap;

use super::gaps::{after, before, gap_before};
use crate::{Aspects, Editor, EditorInfo, Edits, Script};

static INFO: EditorInfo =
    EditorInfo::new("PSAlignAssignmentStatement", "Puts the `=` signs of a hashtable or an enum in one column.")
        .changes(Aspects::SPACING)
        .depends_on(Aspects::LAYOUT.union(Aspects::ALIASES).union(Aspects::NEGATION).union(Aspects::QUOTES));

pub(super) struct Alignment {
    pub(super) options: AlignmentOptions,
    pub(super) style: StyleOptions,
}

impl Editor for Alignment {
    fn info(&self) -> &EditorInfo {
        &INFO
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        // How far the edits so far move the rest of a line, so that nested tables are aligned in the same round.
        let mut moved = FxHashMap::<usize, isize>::default();
        let (mut rows, mut ends) = (Vec::new(), Vec::new());
        for table in tables(script, self.style) {
            find_rows(script, table, &self.options, &mut rows);
            ends.clear();
            ends.extend(rows.iter().map(|row| {
                let line = script.line_start(row.name.end());
                let width = if rows.len() > 1 { width(&script.text()[line..row.name.end().into()]) } else { 0 };
                (line, width as isize + moved.get(&line).unwrap_or(&0))
            }));
            let column = ends.iter().map(|(_, column)| column + 1).max().unwrap_or_default();
            for (sign, &(line, end)) in rows.iter().zip(&ends).filter_map(|(row, end)| Some((row.sign?, end))) {
                let (written, wanted) = (width(&script.text()[gap_before(sign)]) as isize, column - end);
                if written != wanted {
                    edits.replace_with(gap_before(sign), |text| text.extend(std::iter::repeat_n(' ', wanted as usize)));
                    *moved.entry(line).or_default() += wanted - written;
                }
            }
        }
    }
}

fn tables<'t>(script: &Script<'t>, style: StyleOptions) -> impl Iterator<Item = Node<'t>> {
    let all = script.nodes(&script.outline().tables);
    all.filter(move |it| !style.even_spacing || !script.on_one_line(it.start(), it.end()))
}

/// Columns count UTF-16 units, as PowerShell's do.
fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.encode_utf16().count() }
}

struct Row<'t> {
    /// The last token before the sign, which may be a comment.
    name: Token<'t>,
    /// An enum's member may have none.
    sign: Option<Token<'t>>,
}

/// The entries of a table that are aligned: those that share their line with no other.
fn find_rows<'t>(script: &Script<'t>, table: Node<'t>, options: &AlignmentOptions, rows: &mut Vec<Row<'t>>) {
    let (is_on, takes_commented) = match table.kind() {
        NodeKind::Enum => (options.enums, options.commented_members),
        _ => (options.hashtables, options.commented_entries),
    };
    let row = |entry: Node<'t>| {
        let key = entry.first_child()?.last_token()?;
        let sign = std::iter::successors(after(key), |&it| after(it)).find(|it| !it.kind().is_comment());
        match sign.filter(|it| it.kind() == TokenKind::Assign && script.on_one_line(key.end(), it.start())) {
            Some(sign) => {
                before(sign).filter(|&it| takes_commented || it == key).map(|name| Row { name, sign: Some(sign) })
            }
            None => (options.valueless_members && key.end() == entry.end()).then_some(Row { name: key, sign: None }),
        }
    };
    let entries = table.children().filter(|it| is_on && matches!(it.kind(), NodeKind::Entry | NodeKind::EnumMember));
    let mut all = entries.filter_map(row).peekable();
    let mut shares_with_last = false;
    rows.clear();
    while let Some(row) = all.next() {
        let shares_with_next = all.peek().is_some_and(|it| script.on_one_line(row.name.start(), it.name.start()));
        if !shares_with_last && !shares_with_next {
            rows.push(row);
        }
        shares_with_last = shares_with_next;
    }
}

/// The token indexes of the signs that this editor places. Sorted.
pub(super) fn aligned_signs(script: &Script<'_>, options: &AlignmentOptions, style: StyleOptions) -> Vec<u32> {
    let (mut rows, mut signs) = (Vec::new(), Vec::new());
    for table in tables(script, style) {
        find_rows(script, table, options, &mut rows);
        signs.extend(rows.iter().filter_map(|it| it.sign).map(Token::index));
    }
    signs.sort_unstable();
    signs
}
