//! Bytes and text: streams, encodings, numbers and arrays.

mod decode;
pub mod foreign;
pub mod npy;
pub mod number;
pub mod rows;
mod stream;

pub(crate) use decode::{Text, as_str, counted, quoted};
pub(crate) use stream::Stream;
