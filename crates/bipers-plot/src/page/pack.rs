//! Arrays of numbers as compressed text, which `Words` in `web/data.js` reads back.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::ZlibEncoder;

pub(super) struct Pack(ZlibEncoder<Vec<u8>>);

impl Pack {
    pub fn new() -> Self {
        Self(ZlibEncoder::new(Vec::new(), Compression::new(3)))
    }

    /// Writes the first byte of every word, then the second, and so on. Like bytes compress better.
    pub fn words<const N: usize>(
        &mut self,
        words: impl Iterator<Item = [u8; N]> + Clone,
    ) -> io::Result<()> {
        (0..N).try_for_each(|byte| {
            self.0.write_all(&words.clone().map(|w| w[byte]).collect::<Vec<u8>>())
        })
    }

    /// Writes each number as a step from the one before, which may wrap.
    pub fn steps(&mut self, numbers: impl Iterator<Item = usize>) -> io::Result<()> {
        let mut before = 0;
        let steps =
            numbers.map(|it| (it as u32).wrapping_sub(std::mem::replace(&mut before, it as u32)));
        self.words(steps.collect::<Vec<u32>>().iter().map(|step| step.to_le_bytes()))
    }

    /// Writes shares of a view, in single precision.
    pub fn shares(&mut self, shares: impl Iterator<Item = f64> + Clone) -> io::Result<()> {
        self.words(shares.map(|share| (share as f32).to_le_bytes()))
    }

    pub fn finish(self) -> io::Result<String> {
        Ok(BASE64_STANDARD.encode(self.0.finish()?))
    }
}
