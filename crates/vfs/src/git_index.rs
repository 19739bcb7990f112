//! Which files git tracks, from its index (see gitformat-index). The file is read as data: `git` may be missing, refuses
//! another user's repository, and runs programs that the repository's settings name.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::PathKey;

/// The index of the repository whose work tree starts at this folder.
pub fn index_file(repository: &Path) -> PathBuf {
    let git = repository.join(".git");
    // In a submodule or a second work tree, it is a file that names the folder.
    let link = git.is_file().then(|| fs::read_to_string(&git).ok()).flatten();
    link.and_then(|it| Some(repository.join(it.strip_prefix("gitdir:")?.trim()))).unwrap_or(git).join("index")
}

/// The tracked files whose names are wanted.
pub(crate) fn tracked(repository: &Path, is_wanted: impl Fn(&Path) -> bool) -> BTreeSet<PathKey> {
    let index = index_file(repository);
    // With `core.splitIndex`, most entries stand in a second file.
    let beside = fs::read_dir(index.with_file_name("")).into_iter().flatten().flatten();
    let shared = beside.filter(|it| it.file_name().as_encoded_bytes().starts_with(b"sharedindex.")).map(|it| it.path());
    let contents = shared.chain([index]).filter(|it| it.is_file()).filter_map(|it| fs::read(it).ok());
    // The file does not say whether its hashes are SHA-1 or SHA-256.
    let names = contents.filter_map(|it| names(&it, 20).or_else(|| names(&it, 32))).flatten();
    names.filter(|it| !it.is_empty() && is_wanted(it.as_ref())).map(|it| PathKey::new(&repository.join(it))).collect()
}

fn names(index: &[u8], hash_length: usize) -> Option<Vec<String>> {
    let (version, rest) = index.strip_prefix(b"DIRC")?.split_first_chunk()?;
    let (count, mut rest) = rest.split_first_chunk()?;
    let (is_compressed, mut name, mut names) = (u32::from_be_bytes(*version) == 4, Vec::new(), Vec::new());
    for _ in 0..u32::from_be_bytes(*count) {
        let flags = u16::from_be_bytes(*rest.get(40 + hash_length..)?.first_chunk()?);
        let mut at = 42 + hash_length + if flags & 0x4000 == 0 { 0 } else { 2 };
        // Version 4 says how much of the last name to drop, seven bits to a byte.
        let mut dropped = if is_compressed { 0 } else { name.len() };
        while let Some(&byte) = rest.get(at).filter(|_| is_compressed) {
            (dropped, at) = (dropped | usize::from(byte & 0x7F), at + 1);
            if byte < 0x80 {
                break;
            }
            dropped = dropped.checked_add(1)?.checked_mul(0x80)?;
        }
        name.truncate(name.len().checked_sub(dropped)?);
        let end = at + rest.get(at..)?.iter().position(|it| *it == 0)?;
        name.extend(&rest[at..end]);
        if name.len().min(0xFFF) != usize::from(flags & 0xFFF) {
            return None;
        }
        names.push(String::from_utf8_lossy(&name).into_owned());
        rest = rest.get(if is_compressed { end + 1 } else { (end + 8) & !7 }..)?;
    }
    Some(names)
}
