//! What the user should hear of a search.

use std::fmt;

use pwsh_settings::Problem;
use pwsh_vfs::Recovered;

#[derive(Debug)]
pub enum Message {
    /// In a `pwsh-analyzer.toml`.
    Mistake(Problem),
    NotListed(pwsh_vfs::Error),
    NotRead(pwsh_vfs::Error),
    Recovered(Recovered),
    NotRecovered(pwsh_vfs::Error),
    /// A limit keeps scripts out.
    LeftOut(String),
}

impl Message {
    /// One file's mistake concerns many scripts, and is said once.
    pub(crate) fn add_mistake(messages: &mut Vec<Self>, problem: Problem) {
        if !messages.iter().any(|it| matches!(it, Self::Mistake(said) if *said == problem)) {
            messages.push(Self::Mistake(problem));
        }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mistake(problem) => problem.fmt(f),
            Self::NotListed(error) | Self::NotRead(error) | Self::NotRecovered(error) => error.fmt(f),
            Self::Recovered(recovered) => recovered.fmt(f),
            Self::LeftOut(text) => write!(f, "{text} Open a smaller folder, or name the rest in .gitignore."),
        }
    }
}
