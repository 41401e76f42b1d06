//! The bytes of an input: decompressed, counted against the memory budget, and reported as progress.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use flate2::bufread::GzDecoder;

use super::foreign;
use crate::context::Phase;
use crate::{Context, Error, Result, Setting};

/// How many bytes are taken at a time: few enough to stay in the cache until they are parsed.
pub(crate) const BLOCK: usize = 1 << 20;

/// Text of numbers packs about 5 to 1, and a file made to exhaust its reader about 1,000 to 1.
const MAX_EXPANSION: u64 = 100;

pub(crate) struct Stream<'a> {
    reader: Box<dyn Read + Send + 'a>,
    /// The first bytes, which tell the format.
    head: Vec<u8>,
    taken: u64,
    /// For gzip, how many packed bytes have been read.
    packed: Option<Arc<AtomicU64>>,
    /// The size of the file, or 0 if that is not known.
    size: u64,
    pub context: &'a Context,
    phase: Phase<'a>,
}

impl<'a> Stream<'a> {
    pub fn new(mut reader: impl Read + Send + 'a, size: u64, context: &'a Context) -> Result<Self> {
        let phase = context.phase("read");
        let mut head = read_head(&mut reader)?;
        let mut reader: Box<dyn Read + Send> = Box::new(Cursor::new(head.clone()).chain(reader));
        let packed = head.starts_with(b"\x1f\x8b").then(Arc::<AtomicU64>::default);
        if let Some(count) = packed.clone() {
            let mut unpacked =
                Members(Some(GzDecoder::new(BufReader::new(Counted { reader, count }))));
            head = read_head(&mut unpacked).map_err(damaged)?;
            reader = Box::new(Cursor::new(head.clone()).chain(unpacked));
        }
        foreign::refuse_bytes(&head, size)?;
        Ok(Self { reader, head, taken: 0, packed, size, context, phase })
    }

    /// The first bytes, still to be read.
    pub fn head(&self) -> &[u8] {
        &self.head
    }

    pub fn into_bytes(mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while self.read_block(&mut bytes)? {}
        Ok(bytes)
    }

    /// Appends up to a [`BLOCK`] of bytes, and tells whether there may be more.
    pub fn read_block(&mut self, bytes: &mut Vec<u8>) -> Result<bool> {
        bytes.reserve(BLOCK);
        let read = match (&mut self.reader).take(BLOCK as u64).read_to_end(bytes) {
            Err(error) if self.packed.is_some() => return Err(damaged(error)),
            read => read?,
        };
        self.taken += read as u64;
        let stored = self.packed.as_ref().map_or(self.taken, |count| count.load(Relaxed));
        if self.taken > self.context.memory_budget() / 128 && self.taken / MAX_EXPANSION > stored {
            return Err(Error::limit(message!(
                "the gzip stream has grown to {} bytes, over {MAX_EXPANSION} times its packed size, \
                 and may never end; unpack it first, or raise {}",
                self.taken.to_string(),
                Setting::Memory
            )));
        }
        self.context.afford(self.taken as f64, "the input", "give a smaller one")?;
        self.phase.progress(stored as usize, self.size as usize)?;
        Ok(read == BLOCK)
    }
}

fn read_head(reader: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    reader.take(1 << 12).read_to_end(&mut head)?;
    Ok(head)
}

fn damaged(error: io::Error) -> Error {
    Error::input(format!("the gzip stream is truncated or damaged ({error})"))
}

/// The members of a gzip stream, which tapes and archives may pad with zeros.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.0.as_mut().filter(|_| !buffer.is_empty()) {
            if let read @ 1.. = member.read(buffer)? {
                return Ok(read);
            }
            let rest = member.get_mut();
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            let has_more = !rest.fill_buf()?.is_empty();
            self.0 = self.0.take().filter(|_| has_more).map(|it| GzDecoder::new(it.into_inner()));
        }
        Ok(0)
    }
}

struct Counted<R> {
    reader: R,
    count: Arc<AtomicU64>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.reader.read(buffer)?;
        self.count.fetch_add(read as u64, Relaxed);
        Ok(read)
    }
}
