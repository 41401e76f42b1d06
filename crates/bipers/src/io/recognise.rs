//! Finds the format of an input, and hands over to its reader.

use Reader::{Bytes, Cells, Lines};

use super::complex::{bifiltration, scc};
use super::diagram::{csv, json};
use super::mesh::{obj, off, pdb, ply, xyz};
use super::table::{Expect, Table, dictionaries, edges, market, matrix, phylip, points};
use super::text::{Stream, Text, foreign, npy};
use super::{Format, Input, ReadOptions, image, rivet};
use crate::{Context, Error, Result, Setting};

/// How to tell a format, and how to read it. An input is offered as bytes, then as lines of text,
/// and then as a table. The last reader of a format that the user has named needs no test.
#[derive(Clone, Copy)]
enum Reader {
    /// The test sees the first bytes.
    Bytes(fn(&[u8], &ReadOptions) -> bool, fn(Stream, &ReadOptions) -> Result<Input>),
    /// The test looks [ahead](Text::ahead).
    Lines(fn(&Text) -> bool, fn(&mut Text, &ReadOptions) -> Result<Input>),
    /// The test sees the whole table, and may refuse it as ambiguous.
    Cells(
        fn(&Table, &ReadOptions) -> Result<bool>,
        fn(&Table, &ReadOptions, &Context) -> Result<Input>,
    ),
}

pub(super) fn read(stream: Stream, options: &ReadOptions) -> Result<Input> {
    let of = |format: Format| -> &'static [Reader] { readers!(format) };
    let formats =
        Format::ALL.iter().rev().filter(|&&it| options.format.is_none_or(|own| own == it));
    let readers = formats.flat_map(|&format| {
        let forced = move |at: usize| options.format.is_some() && at + 1 == of(format).len();
        of(format).iter().enumerate().map(move |(at, &reader)| (reader, forced(at)))
    });
    // What is binary is so whatever the user says, and its reader tells them.
    for &reader in Format::ALL.iter().rev().flat_map(|&format| of(format)) {
        if let Bytes(test, read) = reader
            && test(stream.head(), options)
        {
            return read(stream, options);
        }
    }
    let context = stream.context;
    let mut table = if npy::is_npy(stream.head()) {
        Table::from_array(npy::read(stream)?)?
    } else {
        let text = &mut Text::new(stream, options.encoding);
        let empty = || Error::input("the file is empty, or holds only comments");
        text.peek()?.ok_or_else(empty)?;
        for (reader, forced) in readers.clone() {
            if let Lines(test, read) = reader
                && (forced || test(text))
            {
                return read(text, options);
            }
        }
        if options.columns.is_empty() {
            foreign::refuse_text(text.ahead().map(|(_, line)| line))?;
        }
        let has_names = options.format == Some(Format::Edges);
        Table::read(text, options.header, if has_names { Expect::Names } else { Expect::Anything })?
    };
    table.is_series = options.is_series;
    for (reader, forced) in readers {
        if let Cells(test, read) = reader
            && (forced || test(&table, options)?)
        {
            return read(&table, options, context);
        }
    }
    Err(Error::input(match options.format {
        Some(format) => message!("this is a table, not of the format {format}"),
        None => message!(
            "there are no rows of numbers, and this is of no other format that is known; {} names one",
            Setting::Format
        ),
    }))
}
