//! Text for the user, in no markup: whoever shows it escapes it.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    /// PowerShell.
    Code(String),
    Heading(&'static str),
    Text(String),
    /// A title, and an address that `Block::link` has checked.
    Link(&'static str, String),
}

impl Block {
    /// Only to the web, and only if nothing in the address can end a link in some markup.
    pub(crate) fn link(title: &'static str, address: &str) -> Option<Block> {
        let is_web = ["https://", "http://"].iter().any(|it| pwsh_syntax::name::starts_with(address, it));
        let is_plain = !address.contains(|it: char| it.is_whitespace() || it.is_control() || "<>\\`\"".contains(it));
        (is_web && is_plain).then(|| Block::Link(title, address.to_owned()))
    }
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
