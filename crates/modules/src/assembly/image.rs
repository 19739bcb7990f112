//! Finds the metadata in a PE file (II.25), and reads nothing else of it.

use std::io::{Read, Seek, SeekFrom};

use super::{Bytes, Damage};

/// Several times that of the largest modules.
const MAX_METADATA: u32 = 256 << 20;
const HEADERS: u32 = 16 << 10;
const SECTION_HEADER: usize = 40;
/// The place of the CLI header's among the data directories, of eight bytes each.
const CLI_DIRECTORY: usize = 14;

pub(super) fn metadata(mut file: impl Read + Seek) -> Result<Vec<u8>, Damage> {
    // The buffer grows with what the file holds, whatever a header claims.
    let mut read = |offset: u64, size: u32| {
        let mut bytes = Vec::new();
        let length = file.seek(SeekFrom::End(0)).map_err(|_| "it cannot be read")?;
        bytes.reserve_exact(length.saturating_sub(offset).min(size.into()) as usize);
        let done =
            file.seek(SeekFrom::Start(offset)).and_then(|_| (&mut file).take(size.into()).read_to_end(&mut bytes));
        done.map(|_| bytes).map_err(|_| "it cannot be read")
    };
    let headers = read(0, HEADERS)?;
    let (cli_header, sections) = parse_headers(&headers).ok_or("it is not a PE file")?;
    let cli_header = read(offset_of(sections, cli_header).ok_or("it holds no .NET code")?, 16)?;
    let mut directory = Bytes::at(&cli_header, 8);
    let (address, size) = directory.u32().zip(directory.u32()).ok_or("it is cut short")?;
    if size > MAX_METADATA {
        return Err("its metadata is larger than 256 MiB");
    }
    let metadata = read(offset_of(sections, address).ok_or("its metadata lies outside it")?, size)?;
    if metadata.len() == size as usize { Ok(metadata) } else { Err("it is cut short") }
}

/// The address of the CLI header, and the table of sections.
fn parse_headers(headers: &[u8]) -> Option<(u32, &[u8])> {
    let mut pe = Bytes::at(headers, Bytes::at(headers, 0x3C).u32()? as usize);
    if !headers.starts_with(b"MZ") || pe.take(4)? != b"PE\0\0" {
        return None;
    }
    let coff = pe.take(20)?;
    let optional = pe.take(Bytes::at(coff, 16).u16()?.into())?;
    let directories = match Bytes(optional).u16()? {
        0x10B => 96,
        0x20B => 112,
        _ => return None,
    };
    let sections = pe.take(usize::from(Bytes::at(coff, 2).u16()?) * SECTION_HEADER)?;
    Some((Bytes::at(optional, directories + CLI_DIRECTORY * 8).u32()?, sections))
}

/// Where an address of the loaded image lies in the file.
fn offset_of(sections: &[u8], address: u32) -> Option<u64> {
    sections.chunks(SECTION_HEADER).find_map(|section| {
        let mut fields = Bytes::at(section, 12);
        let (start, size, offset) = (fields.u32()?, fields.u32()?, fields.u32()?);
        address.checked_sub(start).filter(|it| *it < size).map(|it| u64::from(offset) + u64::from(it))
    })
}
