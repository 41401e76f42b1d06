//! The one text decoder: from any encoding and line ending to lines of UTF-8 that end in `\n`.

use std::mem;
use std::ops::Range;

use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::stream::Stream;
use crate::{Context, Error, Result};

/// A stream of text, to be taken a line or a block at a time.
pub(crate) struct Text<'a> {
    stream: Stream<'a>,
    decoding: Decoding,
    /// Whole lines.
    block: Vec<u8>,
    /// How much of `block` has been taken.
    position: usize,
    /// The bytes after the last line of `block`.
    rest: Vec<u8>,
    more: bool,
    /// How many lines have been taken one at a time.
    line: u64,
    /// The latest comment line, without its `#`. NumPy writes the names of columns there.
    pub comment: String,
    /// The first comments with no blank after their `#`, which may be data, and their lines.
    pub tags: Vec<(u64, String)>,
    /// Whether the last line had no line ending.
    pub unterminated: bool,
}

enum Decoding {
    /// UTF-8, or Windows-1252 in a line that is not.
    Lenient,
    Known(Decoder),
    Utf32 {
        big_endian: bool,
    },
}

impl<'a> Text<'a> {
    /// A byte-order mark wins over `encoding`.
    pub fn new(stream: Stream<'a>, encoding: Option<&'static Encoding>) -> Self {
        let known = |encoding: &'static Encoding| Decoding::Known(encoding.new_decoder());
        // Without a mark, wide encodings show by the zero bytes of their first ASCII characters.
        let decoding = match *stream.head() {
            [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, 1..=255, 0, 0, 0, ..] => {
                Decoding::Utf32 { big_endian: false }
            }
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, 0, 0, 0, 1..=255, ..] => {
                Decoding::Utf32 { big_endian: true }
            }
            [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => known(UTF_16LE),
            [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => known(UTF_16BE),
            _ => encoding.map_or(Decoding::Lenient, known),
        };
        Self {
            stream,
            decoding,
            block: Vec::new(),
            position: 0,
            rest: Vec::new(),
            more: true,
            line: 0,
            comment: String::new(),
            tags: Vec::new(),
            unterminated: false,
        }
    }

    pub fn context(&self) -> &'a Context {
        self.stream.context
    }

    /// The number of the line taken last.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The next line that is neither blank nor a comment, trimmed, without taking it.
    pub fn peek(&mut self) -> Result<Option<&str>> {
        Ok(self.seek()?.map(|span| as_str(&self.block[span]).trim()))
    }

    /// After [`peek`](Self::peek): what it gave, and the like lines after it in about a megabyte.
    pub fn ahead(&self) -> impl Iterator<Item = (u64, &str)> {
        let lines =
            self.block[self.position..].split(|&byte| byte == b'\n').map(|it| as_str(it).trim());
        (self.line + 1..).zip(lines).filter(|(_, line)| is_significant(line))
    }

    /// The first of the lines [`ahead`](Self::ahead).
    pub fn first(&self) -> &str {
        self.ahead().next().map_or("", |(_, line)| line)
    }

    /// Takes the next line that is neither blank nor a comment, untrimmed, with its number.
    pub fn next(&mut self) -> Result<Option<(u64, &str)>> {
        let Some(span) = self.seek()? else { return Ok(None) };
        (self.position, self.line) = (span.end + 1, self.line + 1);
        Ok(Some((self.line, as_str(&self.block[span]))))
    }

    /// Takes the next line, trimmed, which must be there and hold `what`.
    pub fn expect(&mut self, what: &str) -> Result<(u64, &str)> {
        if self.peek()?.is_none() {
            let message = format!("the file ends where {what} should come; is it truncated?");
            return Err(Error::input(message).at_line(self.line.max(1)));
        }
        let (number, line) = self.next()?.unwrap_or_default();
        Ok((number, line.trim()))
    }

    /// Swaps `block` for the next lines, comments and all. It is left empty at the end of the text.
    pub fn next_block(&mut self, block: &mut Vec<u8>) -> Result<()> {
        if self.position == self.block.len() {
            return self.read(block);
        }
        self.block.drain(..mem::take(&mut self.position));
        *block = mem::take(&mut self.block);
        Ok(())
    }

    fn seek(&mut self) -> Result<Option<Range<usize>>> {
        loop {
            let Some(length) = memchr::memchr(b'\n', &self.block[self.position..]) else {
                let mut block = mem::take(&mut self.block);
                self.position = 0;
                self.read(&mut block)?;
                self.block = block;
                if self.block.is_empty() {
                    return Ok(None);
                }
                continue;
            };
            let span = self.position..self.position + length;
            if self.block[span.start].is_ascii_alphanumeric() {
                return Ok(Some(span));
            }
            let line = as_str(&self.block[span.clone()]).trim();
            if is_significant(line) {
                return Ok(Some(span));
            }
            if let Some(comment) = line.strip_prefix('#') {
                comment.clone_into(&mut self.comment);
                if self.tags.len() < 100 && comment.starts_with(|c: char| !c.is_whitespace()) {
                    self.tags.push((self.line + 1, line.into()));
                }
            }
            (self.position, self.line) = (span.end + 1, self.line + 1);
        }
    }

    fn read(&mut self, block: &mut Vec<u8>) -> Result<()> {
        block.clear();
        block.append(&mut self.rest);
        while self.more {
            let start = block.len();
            self.decode(block)?;
            // A final CR may be half of a CRLF.
            let fresh = &block[start..];
            let fresh = fresh.strip_suffix(b"\r").unwrap_or(fresh);
            match memchr::memrchr2(b'\n', b'\r', fresh) {
                Some(last) if self.more => {
                    self.rest.extend(block.drain(start + last + 1..));
                    break;
                }
                None if fresh.contains(&0) => break,
                _ => {
                    let bytes = 4.0 * block.len() as f64;
                    self.context().afford(bytes, "one line", "check the file's line endings")?;
                }
            }
        }
        if !is_plain(block) {
            *block = normalized(block)?;
        }
        blank_fences(block);
        if block.last().is_some_and(|&last| last != b'\n') {
            self.unterminated = true;
            block.push(b'\n');
        }
        Ok(())
    }

    fn decode(&mut self, block: &mut Vec<u8>) -> Result<()> {
        if let Decoding::Lenient = self.decoding {
            self.more = self.stream.read_block(block)?;
            return Ok(());
        }
        let mut bytes = Vec::new();
        self.more = self.stream.read_block(&mut bytes)?;
        let mut text = String::with_capacity(3 * bytes.len() + 16);
        match &mut self.decoding {
            Decoding::Known(decoder) => _ = decoder.decode_to_string(&bytes, &mut text, !self.more),
            Decoding::Utf32 { big_endian } => text.extend(bytes.chunks(4).map(|unit| {
                let decode = if *big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
                let code = unit.try_into().ok().map(decode);
                code.and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER)
            })),
            Decoding::Lenient => {}
        }
        block.extend_from_slice(text.as_bytes());
        Ok(())
    }
}

/// Whole lines of a block, which the decoder has made valid.
pub(crate) fn as_str(lines: &[u8]) -> &str {
    str::from_utf8(lines).unwrap_or("\u{fffd}")
}

/// Whether a trimmed line is neither blank nor a comment.
fn is_significant(line: &str) -> bool {
    // A row that opens with a spreadsheet's error value must not be lost as a comment.
    const ERRORS: [&str; 7] = ["N/A", "DIV/0!", "VALUE!", "NUM!", "REF!", "NAME?", "NULL!"];
    match line.strip_prefix('#') {
        Some(comment) => ERRORS.iter().any(|error| comment.starts_with(error)),
        None => !line.is_empty(),
    }
}

/// Blanks the lines that open and close code in Markdown, which come along when it is pasted.
fn blank_fences(block: &mut [u8]) {
    let mut from = 0;
    while let Some(start) = memchr::memchr2(b'`', b'~', &block[from..]).map(|at| from + at) {
        let end = memchr::memchr(b'\n', &block[start..]).map_or(block.len(), |at| start + at);
        let is_first =
            matches!(block[..start].iter().rfind(|&&byte| byte != b' '), None | Some(b'\n'));
        if is_first && block[start..].starts_with(&[block[start]; 3]) {
            block[start..end].fill(b' ');
        }
        from = end;
    }
}

/// Whether there is only printable ASCII, tabs and line feeds. With no early exit it vectorizes.
fn is_plain(bytes: &[u8]) -> bool {
    let odd = |byte: u8| ((byte as i8) < 32) & (byte != b'\n') & (byte != b'\t');
    bytes.iter().fold(0, |any, &byte| any | u8::from(odd(byte))) == 0
}

#[cold]
fn normalized(mut bytes: &[u8]) -> Result<Vec<u8>> {
    let mut plain = Vec::with_capacity(bytes.len());
    while !bytes.is_empty() {
        let end = memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len());
        let (line, ending) = bytes.split_at(end);
        if is_plain(line) {
            plain.extend_from_slice(line);
        } else if line.contains(&0) {
            return Err(Error::input(
                "this is not text, nor any binary format that can be read (gzip, .npy, PNG, TIFF, PLY)",
            ));
        } else {
            let line = line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(line);
            let legacy = |_| WINDOWS_1252.decode_without_bom_handling(line).0;
            for character in str::from_utf8(line).map_or_else(legacy, Into::into).chars() {
                match character {
                    '\u{85}' | '\u{2028}' | '\u{2029}' => plain.push(b'\n'),
                    // Invisible marks that editors leave, and the end-of-file mark of DOS.
                    '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{1a}' => {}
                    _ => plain.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
                }
            }
        }
        bytes = match ending {
            [b'\r', b'\r', b'\n', after @ ..] | [b'\r', b'\n', after @ ..] | [_, after @ ..] => {
                after
            }
            [] => break,
        };
        plain.push(b'\n');
    }
    Ok(plain)
}

/// A piece of the input as a message shows it: short, and with no control characters.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let printable = |character: char| if character.is_control() { ' ' } else { character };
    let shown: String = text.chars().take(SHOWN).map(printable).collect();
    let cut = if text.chars().nth(SHOWN).is_some() { "..." } else { "" };
    format!("\"{shown}{cut}\"")
}

/// A count with its noun, as in `1 cell` and `2 cells`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix("ex")) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ices"),
        (_, None) => format!("{count} {noun}s"),
    }
}
