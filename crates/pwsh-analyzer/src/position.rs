//! `FILE:LINE:COLUMN`

use std::path::PathBuf;
use std::str::FromStr;

use pwsh_syntax::{LineColumn, LineIndex, TextSize, Unit};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub(crate) file: PathBuf,
    at: LineColumn,
}

impl FromStr for Position {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        // From the right, since a drive letter has a colon too.
        let mut parts = text.rsplitn(3, ':');
        let mut number = || parts.next()?.parse::<u32>().ok()?.checked_sub(1);
        let (column, line) = (number(), number());
        match (parts.next(), line, column) {
            (Some(file), Some(line), Some(column)) if !file.is_empty() => {
                Ok(Self { file: file.into(), at: LineColumn { line, column } })
            }
            _ => Err("expected a file, a line and a column, such as Get-Thing.ps1:12:10; both count from 1"),
        }
    }
}

impl Position {
    pub(crate) fn offset(&self, text: &str) -> Result<TextSize, String> {
        let (lines, file, line) = (LineIndex::new(text), self.file.display(), self.at.line + 1);
        let offset = lines.offset(text, self.at, Unit::Char).ok_or_else(|| format!("{file} has no line {line}"))?;
        let found = lines.position(text, offset, Unit::Char);
        if found == self.at {
            Ok(offset)
        } else {
            Err(format!("line {line} of {file} has only {} characters", found.column))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drive_letter_is_part_of_the_file() {
        let position: Position = r"C:\src\a.ps1:2:3".parse().unwrap();
        assert_eq!(position.file, PathBuf::from(r"C:\src\a.ps1"));
        assert_eq!(position.offset("1\r\né $a"), Ok(6.into()));
        assert_eq!(position.offset("1\r\né"), Err(r"line 2 of C:\src\a.ps1 has only 1 characters".to_owned()));
        assert!(
            ["a.ps1", "a.ps1:1", "a.ps1:0:1", ":1:1", "a.ps1:1:x"].iter().all(|it| it.parse::<Position>().is_err())
        );
    }
}
