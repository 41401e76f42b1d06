//! The name of a file that is to be written.

use std::path::Path;

use crate::{Error, Result};

/// The endings by which other programs expect a format that is not plain text.
const PROMISES: &str = "json svg png html htm svgz jpg jpeg gif tif tiff bmp webp pdf eps ps \
                        xlsx xls ods docx pptx npy npz parquet feather arrow h5 hdf5 h5ad mat rds \
                        rdata pkl pickle zip tar tgz bz2 xz zst";

/// Checks that a file's name does not promise a format, such as JPEG, that will not be in it. What is
/// `written` is plain text, or a format with one of these endings. A final `.gz` is passed over.
///
/// # Errors
/// If the name ends like that of another format.
pub fn check_ending(path: impl AsRef<Path>, written: &[&str]) -> Result<()> {
    let name = path.as_ref().to_string_lossy();
    let lower = name.to_lowercase();
    let ending = lower.trim_end_matches(".gz").rsplit_once('.').map_or("", |it| it.1);
    if written.contains(&ending) || !PROMISES.split(' ').any(|it| it == ending) {
        return Ok(());
    }
    let others = written.iter().fold(String::new(), |all, it| all + " or ." + it);
    let fault = format!("the result cannot be written as .{ending}, only as plain text{others}");
    Err(Error::argument(fault).in_file(name))
}
