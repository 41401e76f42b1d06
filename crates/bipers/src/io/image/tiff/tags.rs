//! The directories of a TIFF or BigTIFF file.

use rustc_hash::FxHashSet;

use crate::{Error, Result};

pub(super) fn damaged(cause: &str) -> Error {
    Error::input(format!("the TIFF file is truncated or damaged ({cause})"))
}

/// The tags of one page.
#[derive(Clone, Copy)]
pub(super) struct Page<'a> {
    file: &'a [u8],
    entries: &'a [u8],
    /// The bytes of an offset.
    width: usize,
}

/// All pages, in order.
pub(super) fn pages(file: &[u8]) -> Result<Vec<Page<'_>>> {
    let is_big = file[2..4].contains(&43);
    let (width, counter) = if is_big { (8, 8) } else { (4, 2) };
    let blank = Page { file, entries: &[], width };
    let (mut pages, mut seen, mut link) = (Vec::new(), FxHashSet::default(), width as u64);
    while let start @ 1.. = blank.word(blank.bytes(link, width as u64)?) {
        if !seen.insert(start) {
            return Err(damaged("its pages run in a circle"));
        }
        let size = blank.word(blank.bytes(start, counter)?).saturating_mul(4 + 2 * width as u64);
        pages.push(Page { entries: blank.bytes(start + counter, size)?, ..blank });
        link = start + counter + size;
    }
    Ok(pages)
}

impl<'a> Page<'a> {
    pub fn is_big_endian(&self) -> bool {
        self.file[0] == b'M'
    }

    pub fn bytes(&self, start: u64, count: u64) -> Result<&'a [u8]> {
        let part = self.file.get(start as usize..).and_then(|rest| rest.get(..count as usize));
        part.ok_or_else(|| damaged("a part lies past its end"))
    }

    /// An unsigned number in the file's byte order.
    pub fn word(&self, bytes: &[u8]) -> u64 {
        let shift_in = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        match self.is_big_endian() {
            true => bytes.iter().fold(0, shift_in),
            false => bytes.iter().rev().fold(0, shift_in),
        }
    }

    fn entry(&self, tag: u16) -> Option<&'a [u8]> {
        let mut entries = self.entries.chunks_exact(4 + 2 * self.width);
        entries.find(|it| self.word(&it[..2]) == u64::from(tag))
    }

    /// How many items a tag has.
    pub fn count(&self, tag: u16) -> u64 {
        self.entry(tag).map_or(0, |entry| self.word(&entry[4..][..self.width]))
    }

    /// The bytes of a tag, which are none if it is absent, and the size of each item.
    fn tag(&self, tag: u16) -> Result<(&'a [u8], usize)> {
        let Some(entry) = self.entry(tag) else { return Ok((&[], 1)) };
        let size = match self.word(&entry[2..4]) {
            1 | 2 | 6 | 7 => 1,
            3 | 8 => 2,
            4 | 9 | 13 => 4,
            16..=18 => 8,
            _ => return Err(damaged("a tag is of the wrong type")),
        };
        let (count, inside) = entry[4..].split_at(self.width);
        let length = self.word(count).saturating_mul(size as u64);
        let bytes = inside
            .get(..length as usize)
            .map_or_else(|| self.bytes(self.word(inside), length), Ok)?;
        Ok((bytes, size))
    }

    pub fn numbers(&self, tag: u16) -> Result<Vec<u64>> {
        let (bytes, size) = self.tag(tag)?;
        Ok(bytes.chunks_exact(size).map(|item| self.word(item)).collect())
    }

    /// A tag's number, which must be the same for every sample.
    pub fn number(&self, tag: u16, default: u64) -> Result<usize> {
        let (bytes, size) = self.tag(tag)?;
        let mut items = bytes.chunks_exact(size).take(1 << 16).map(|item| self.word(item));
        let first = items.next().unwrap_or(default);
        if items.any(|other| other != first) {
            return Err(Error::input("the channels of the TIFF file differ in depth or type"));
        }
        u32::try_from(first).map(|it| it as usize).map_err(|_| damaged("a size overflows"))
    }

    pub fn text(&self, tag: u16) -> String {
        let bytes = self.tag(tag).map_or(&[][..], |it| it.0);
        String::from_utf8_lossy(bytes).trim_end_matches('\0').into()
    }
}
