//! The cmdlets of a .NET assembly, from its metadata (ECMA-335, partition II). No code of it is read.
//!
//! `image` finds the metadata in the file, `tables` reads rows, `types` and `attributes` decode the blobs that rows point
//! at, and `cmdlet` applies PowerShell's rules. No offset or count in the file is trusted.

mod attributes;
mod cmdlet;
mod image;
mod tables;
mod types;

use std::cell::{OnceCell, RefCell};
use std::io::{Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use pwsh_syntax::name;
use rustc_hash::FxHashMap;

use self::tables::Metadata;
use crate::Definition;
use crate::folders::{entries, files_below, has_extension};

/// Why a file is skipped.
type Damage = &'static str;

/// The assemblies that hold the base classes and enums of a module's cmdlets.
pub(crate) struct Neighbours<'a> {
    /// Each with the assemblies below it, which are listed when they are needed.
    folders: Vec<(&'a Path, OnceCell<Vec<PathBuf>>)>,
    /// The assembly whose cmdlets are being read. Those beside it come first.
    current: RefCell<PathBuf>,
    read: RefCell<FxHashMap<String, Option<Rc<Metadata>>>>,
}

impl<'a> Neighbours<'a> {
    pub(crate) fn new(folders: impl Iterator<Item = &'a Path>) -> Self {
        Self {
            folders: folders.map(|it| (it, OnceCell::new())).collect(),
            current: RefCell::default(),
            read: RefCell::default(),
        }
    }

    fn get(&self, assembly: &str) -> Option<Rc<Metadata>> {
        let find = || {
            let is_named = |it: &&PathBuf| {
                has_extension(it, "dll") && it.file_stem().is_some_and(|it| it.eq_ignore_ascii_case(assembly))
            };
            let beside = self.current.borrow().parent().map(entries).unwrap_or_default();
            // What .NET ships is in no module.
            let is_shipped = ["System", "mscorlib", "netstandard"].iter().any(|it| assembly.starts_with(it));
            let folders = self.folders.iter().filter(|_| !is_shipped);
            let others = folders.flat_map(|(folder, files)| files.get_or_init(|| files_below(folder, &["dll"])));
            open(beside.iter().chain(others).find(is_named)?)
        };
        self.read.borrow_mut().entry(name::fold(assembly).into_owned()).or_insert_with(find).clone()
    }
}

fn open(path: &Path) -> Option<Rc<Metadata>> {
    // Asked before opening, since opening a FIFO waits for a writer.
    let file = if path.is_file() {
        std::fs::File::open(path).map_err(|_| "it cannot be opened")
    } else {
        Err("it is not a file")
    };
    file.and_then(load).inspect_err(|damage| skip(path, damage)).ok()
}

fn load(file: impl Read + Seek) -> Result<Rc<Metadata>, Damage> {
    Metadata::new(image::metadata(file)?).map(Rc::new).ok_or("its metadata tables are damaged")
}

fn skip(path: &Path, damage: Damage) {
    tracing::warn!("The assembly {} is skipped: {damage}.", path.display());
}

/// With no neighbours, only their names and aliases.
pub(crate) fn cmdlets(path: &Path, neighbours: Option<&Neighbours<'_>>) -> Vec<Definition> {
    neighbours.inspect(|it| drop(it.current.replace(path.to_owned())));
    let read = |it| cmdlet::all(&it, neighbours).inspect_err(|damage| skip(path, damage)).ok();
    open(path).and_then(read).unwrap_or_default()
}

/// The cmdlets of an assembly on its own, or why it cannot be read.
pub fn cmdlets_in(assembly: &[u8]) -> Result<Vec<Definition>, &'static str> {
    cmdlet::all(&load(Cursor::new(assembly))?, Some(&Neighbours::new(std::iter::empty())))
}

/// A reader of little-endian data, which gives `None` at its end.
#[derive(Clone, Copy)]
struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn at(data: &'a [u8], offset: usize) -> Self {
        Self(data.get(offset..).unwrap_or_default())
    }

    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    fn u8(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    fn u16(&mut self) -> Option<u16> {
        Some(u16::from_le_bytes(self.take(2)?.try_into().ok()?))
    }

    fn u32(&mut self) -> Option<u32> {
        Some(u32::from_le_bytes(self.take(4)?.try_into().ok()?))
    }

    fn u64(&mut self) -> Option<u64> {
        Some(u64::from_le_bytes(self.take(8)?.try_into().ok()?))
    }

    /// The first bits tell its length (II.23.2).
    fn compressed(&mut self) -> Option<u32> {
        let first = self.u8()?;
        let (high, more) = match first {
            0..0x80 => (first, 0),
            0x80..0xC0 => (first & 0x3F, 1),
            0xC0..0xE0 => (first & 0x1F, 3),
            _ => return None,
        };
        Some(self.take(more)?.iter().fold(high.into(), |value, &it| value << 8 | u32::from(it)))
    }

    /// Bytes after their count.
    fn counted(&mut self) -> Option<&'a [u8]> {
        let count = self.compressed()?;
        self.take(count as usize)
    }
}
