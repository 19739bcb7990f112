//! The tables and heaps of metadata (II.22 and II.24). Rows count from 1, and are decoded where they lie.

use std::cell::{Cell, OnceCell};
use std::ops::Range;

use rustc_hash::FxHashMap;

use self::Column::{Blob, Coded, Guid, Index, Text, U16, U32};
use super::Bytes;

pub(super) type Table = u8;
pub(super) const TYPE_REF: Table = 0x01;
pub(super) const TYPE_DEF: Table = 0x02;
pub(super) const FIELD: Table = 0x04;
pub(super) const METHOD: Table = 0x06;
pub(super) const INTERFACE_IMPL: Table = 0x09;
pub(super) const MEMBER_REF: Table = 0x0A;
pub(super) const CUSTOM_ATTRIBUTE: Table = 0x0C;
pub(super) const PROPERTY_MAP: Table = 0x15;
pub(super) const PROPERTY: Table = 0x17;
pub(super) const METHOD_SEMANTICS: Table = 0x18;
pub(super) const TYPE_SPEC: Table = 0x1B;
pub(super) const ASSEMBLY_REF: Table = 0x23;
pub(super) const EXPORTED_TYPE: Table = 0x27;
pub(super) const NESTED_CLASS: Table = 0x29;
const UNUSED: Table = 0x3F;

const MAX_NAME: usize = 1024;

#[derive(Clone, Copy)]
enum Column {
    U16,
    U32,
    Text,
    Guid,
    Blob,
    Index(Table),
    /// A row of one of several tables, which its low bits choose.
    Coded(&'static [Table]),
}

pub(super) const TYPE_TABLES: &[Table] = &[TYPE_DEF, TYPE_REF, TYPE_SPEC];
const TYPE: Column = Coded(TYPE_TABLES);
const METHOD_OR_REF: Column = Coded(&[METHOD, MEMBER_REF]);
const IMPLEMENTATION: Column = Coded(&[0x26, ASSEMBLY_REF, EXPORTED_TYPE]);
const HAS_ATTRIBUTE: Column = Coded(&[
    6, 4, 1, 2, 8, 9, 0xA, 0, 0xE, 0x17, 0x14, 0x11, 0x1A, 0x1B, 0x20, 0x23, 0x26, 0x27, 0x28, 0x2A, 0x2C, 0x2B,
]);

/// The tables lie end to end, so each one's width is needed up to the last that is read.
const SCHEMA: [&[Column]; NESTED_CLASS as usize + 1] = [
    &[U16, Text, Guid, Guid, Guid],                                               // Module
    &[Coded(&[0, 0x1A, ASSEMBLY_REF, TYPE_REF]), Text, Text],                     // TypeRef
    &[U32, Text, Text, TYPE, Index(FIELD), Index(METHOD)],                        // TypeDef
    &[Index(FIELD)],                                                              // FieldPtr
    &[U16, Text, Blob],                                                           // Field
    &[Index(METHOD)],                                                             // MethodPtr
    &[U32, U16, U16, Text, Blob, Index(8)],                                       // MethodDef
    &[Index(8)],                                                                  // ParamPtr
    &[U16, U16, Text],                                                            // Param
    &[Index(TYPE_DEF), TYPE],                                                     // InterfaceImpl
    &[Coded(&[TYPE_DEF, TYPE_REF, 0x1A, METHOD, TYPE_SPEC]), Text, Blob],         // MemberRef
    &[U16, Coded(&[FIELD, 8, PROPERTY]), Blob],                                   // Constant
    &[HAS_ATTRIBUTE, Coded(&[UNUSED, UNUSED, METHOD, MEMBER_REF, UNUSED]), Blob], // CustomAttribute
    &[Coded(&[FIELD, 8]), Blob],                                                  // FieldMarshal
    &[U16, Coded(&[TYPE_DEF, METHOD, 0x20]), Blob],                               // DeclSecurity
    &[U16, U32, Index(TYPE_DEF)],                                                 // ClassLayout
    &[U32, Index(FIELD)],                                                         // FieldLayout
    &[Blob],                                                                      // StandAloneSig
    &[Index(TYPE_DEF), Index(0x14)],                                              // EventMap
    &[Index(0x14)],                                                               // EventPtr
    &[U16, Text, TYPE],                                                           // Event
    &[Index(TYPE_DEF), Index(PROPERTY)],                                          // PropertyMap
    &[Index(PROPERTY)],                                                           // PropertyPtr
    &[U16, Text, Blob],                                                           // Property
    &[U16, Index(METHOD), Coded(&[0x14, PROPERTY])],                              // MethodSemantics
    &[Index(TYPE_DEF), METHOD_OR_REF, METHOD_OR_REF],                             // MethodImpl
    &[Text],                                                                      // ModuleRef
    &[Blob],                                                                      // TypeSpec
    &[U16, Coded(&[FIELD, METHOD]), Text, Index(0x1A)],                           // ImplMap
    &[U32, Index(FIELD)],                                                         // FieldRVA
    &[U32, U32],                                                                  // EncLog
    &[U32],                                                                       // EncMap
    &[U32, U16, U16, U16, U16, U32, Blob, Text, Text],                            // Assembly
    &[U32],                                                                       // AssemblyProcessor
    &[U32, U32, U32],                                                             // AssemblyOS
    &[U16, U16, U16, U16, U32, Blob, Text, Text, Blob],                           // AssemblyRef
    &[U32, Index(ASSEMBLY_REF)],                                                  // AssemblyRefProcessor
    &[U32, U32, U32, Index(ASSEMBLY_REF)],                                        // AssemblyRefOS
    &[U32, Text, Blob],                                                           // File
    &[U32, U32, Text, Text, IMPLEMENTATION],                                      // ExportedType
    &[U32, U32, Text, IMPLEMENTATION],                                            // ManifestResource
    &[Index(TYPE_DEF), Index(TYPE_DEF)],                                          // NestedClass
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Row(pub(super) Table, pub(super) u32);

struct Layout {
    start: usize,
    /// Where each column starts in a row, and then the row's width.
    offsets: Vec<usize>,
}

pub(super) struct Metadata {
    data: Vec<u8>,
    texts: Range<usize>,
    blobs: Range<usize>,
    counts: [u32; 64],
    layouts: Vec<Layout>,
    /// How much more may be read. Rows can point at the same data many times, so the file's size alone bounds nothing.
    budget: Cell<usize>,
    /// The row of each type, by its full name.
    pub(super) types: OnceCell<FxHashMap<String, u32>>,
    /// The row in `PROPERTY_MAP` of each type.
    pub(super) property_maps: OnceCell<FxHashMap<u32, u32>>,
}

fn tag_bits(tables: &[Table]) -> u32 {
    tables.len().next_power_of_two().trailing_zeros()
}

pub(super) fn decode(tables: &[Table], value: u32) -> Option<Row> {
    let bits = tag_bits(tables);
    Some(Row(*tables.get((value & ((1 << bits) - 1)) as usize)?, value >> bits)).filter(|it| it.1 != 0)
}

/// The first stream with one of these names.
fn stream(data: &[u8], names: &[&[u8]]) -> Option<Range<usize>> {
    let mut root = Bytes(data.strip_prefix(b"BSJB")?);
    root.take(8)?;
    let version = root.u32()?;
    root.take(version as usize)?;
    root.u16()?;
    for _ in 0..root.u16()? {
        let (start, size, length) = (root.u32()? as usize, root.u32()? as usize, memchr::memchr(0, root.0)?);
        if names.contains(&&root.take((length + 1).next_multiple_of(4))?[..length]) {
            return Some(start..start.checked_add(size).filter(|it| *it <= data.len())?);
        }
    }
    None
}

impl Metadata {
    pub(super) fn new(data: Vec<u8>) -> Option<Self> {
        let tables = stream(&data, &[b"#~", b"#-"])?;
        let mut header = Bytes(&data[tables.clone()]);
        let (wide_heaps, present, _sorted) = (header.take(8)?[6], header.u64()?, header.u64()?);
        let mut counts = [0; 64];
        for table in (0..64).filter(|it| present >> it & 1 == 1) {
            counts[table] = header.u32()?;
        }
        // A word that only edit-and-continue uses.
        header.take(if wide_heaps & 0x40 == 0 { 0 } else { 4 })?;
        let is_wide = |column: Column| match column {
            U16 => false,
            U32 => true,
            Text => wide_heaps & 1 != 0,
            Guid => wide_heaps & 2 != 0,
            Blob => wide_heaps & 4 != 0,
            Index(table) => counts[usize::from(table)] >> 16 != 0,
            Coded(tables) => tables.iter().any(|it| counts[usize::from(*it)] >> (16 - tag_bits(tables)) != 0),
        };
        let mut layouts = Vec::new();
        for (columns, count) in SCHEMA.iter().zip(counts) {
            let (start, mut width, mut offsets) = (tables.end - header.0.len(), 0usize, vec![0]);
            for &column in *columns {
                width += if is_wide(column) { 4 } else { 2 };
                offsets.push(width);
            }
            header.take(width.checked_mul(count as usize)?)?;
            layouts.push(Layout { start, offsets });
        }
        let (texts, blobs) = (stream(&data, &[b"#Strings"])?, stream(&data, &[b"#Blob"])?);
        let budget = Cell::new(data.len().saturating_mul(16).saturating_add(20_000_000));
        Some(Self {
            data,
            texts,
            blobs,
            counts,
            layouts,
            budget,
            types: OnceCell::new(),
            property_maps: OnceCell::new(),
        })
    }

    fn spend(&self, cost: usize) -> Option<()> {
        self.budget.set(self.budget.get().saturating_sub(cost));
        (!self.is_exhausted()).then_some(())
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.budget.get() == 0
    }

    fn count(&self, table: Table) -> u32 {
        self.counts[usize::from(table)]
    }

    fn rows_in(&self, table: Table, rows: Range<u32>) -> impl Iterator<Item = Row> {
        let end = rows.end.min(self.count(table).saturating_add(1));
        (rows.start.max(1)..end).map_while(move |it| self.spend(1).map(|()| Row(table, it)))
    }

    pub(super) fn rows(&self, table: Table) -> impl Iterator<Item = Row> {
        self.rows_in(table, 1..u32::MAX)
    }

    pub(super) fn number(&self, Row(table, row): Row, column: usize) -> Option<u32> {
        self.spend(1)?;
        let Layout { start, offsets } = self.layouts.get(usize::from(table)).filter(|_| row <= self.count(table))?;
        let (from, to) = (*offsets.get(column)?, *offsets.get(column + 1)?);
        let mut cell = Bytes::at(&self.data, start + row.checked_sub(1)? as usize * offsets.last()? + from);
        if to - from == 4 { cell.u32() } else { cell.u16().map(u32::from) }
    }

    pub(super) fn text(&self, row: Row, column: usize) -> Option<&str> {
        let rest = self.data[self.texts.clone()].get(self.number(row, column)? as usize..)?;
        let length = memchr::memchr(0, &rest[..rest.len().min(MAX_NAME)])?;
        self.spend(length)?;
        str::from_utf8(&rest[..length]).ok()
    }

    pub(super) fn blob(&self, row: Row, column: usize) -> Option<Bytes<'_>> {
        let blob = Bytes::at(&self.data[self.blobs.clone()], self.number(row, column)? as usize).counted()?;
        self.spend(blob.len()).map(|()| Bytes(blob))
    }

    /// The row that a column names.
    pub(super) fn target(&self, row: Row, column: usize) -> Option<Row> {
        let value = self.number(row, column)?;
        match *SCHEMA.get(usize::from(row.0))?.get(column)? {
            Index(table) => Some(Row(table, value)),
            Coded(tables) => decode(tables, value),
            _ => None,
        }
    }

    /// The rows from the one that a column names, up to the one that the next row names.
    pub(super) fn list(&self, row: Row, column: usize) -> impl Iterator<Item = Row> {
        let end = self.number(Row(row.0, row.1.saturating_add(1)), column).unwrap_or(u32::MAX);
        self.target(row, column).into_iter().flat_map(move |Row(table, start)| self.rows_in(table, start..end))
    }

    /// How many rows of a table that is sorted by a column have less than a value there.
    pub(super) fn count_below(&self, table: Table, column: usize, value: u32) -> u32 {
        let (mut low, mut high) = (0, self.count(table));
        while low < high {
            let middle = low + (high - low) / 2;
            match self.number(Row(table, middle + 1), column) {
                Some(found) if found < value => low = middle + 1,
                _ => high = middle,
            }
        }
        low
    }

    /// The rows that name `target` in the column by which their table is sorted.
    pub(super) fn naming(&self, table: Table, column: usize, target: Row) -> impl Iterator<Item = Row> {
        let value = match SCHEMA[usize::from(table)][column] {
            Coded(tables) => {
                tables.iter().position(|it| *it == target.0).map_or(0, |tag| target.1 << tag_bits(tables) | tag as u32)
            }
            _ => target.1,
        };
        let rows = self.rows_in(table, self.count_below(table, column, value).saturating_add(1)..u32::MAX);
        rows.take_while(move |it| self.number(*it, column) == Some(value))
    }
}
