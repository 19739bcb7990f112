//! Text for the user, in no markup: whoever shows it escapes it.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    /// PowerShell.
    Code(String),
    Heading(&'static str),
    Text(String),
}

pub type Doc = Vec<Block>;

pub(crate) fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The first line, cut to a length that a pop-up can show.
pub(crate) fn excerpt(text: &str) -> String {
    let line = text.lines().next().unwrap_or_default().trim_end();
    let kept = &line[..line.floor_char_boundary(120)];
    if kept.len() < text.trim_end().len() { format!("{kept} …") } else { kept.to_owned() }
}
