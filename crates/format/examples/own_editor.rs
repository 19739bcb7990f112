//! Formats a script with the usual editors and one of our own: `cargo run -p pwsh-format --example own_editor`.

use pwsh_format::syntax::TokenKind;
use pwsh_format::{Aspects, Editor, EditorInfo, Edits, Error, Formatter, Preset, Script};

static INFO: EditorInfo = EditorInfo::new("SpaceAfterHash", "Writes `#note` as `# note`.").changes(Aspects::COMMENTS);

struct SpaceAfterHash;

impl Editor for SpaceAfterHash {
    fn info(&self) -> &EditorInfo {
        &INFO
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        for comment in script.tokens().filter(|it| it.kind() == TokenKind::LineComment) {
            let word = comment.text()[1..].split(' ').next().unwrap_or_default().to_lowercase();
            if word.starts_with(char::is_alphabetic) && !["requires", "region", "endregion"].contains(&&*word) {
                let after_hash = usize::from(comment.start()) + 1;
                edits.replace(after_hash..after_hash, " ");
            }
        }
    }
}

fn main() -> Result<(), Error> {
    let formatter = Formatter::builder(Preset::CodeFormatting).editor(SpaceAfterHash).build()?;
    print!("{}", formatter.format("#count them\n$n=1\n")?);
    Ok(())
}
