//! Formats that cannot be read, so that a refusal can name them and say how to convert them.

use crate::{Error, Result};

const TABLE: &str = "save the data as CSV or .npy";
const SHEET: &str = "save the sheet as CSV";
const PICTURE: &str = "save it as PNG or TIFF";
const MESH: &str = "save the mesh as PLY, OBJ or OFF, as MeshLab does";
const GRAPH: &str = "save it as a list of edges, as networkx's write_edgelist does";
const UNPACK: &str = "unpack it, or pack it by gzip";
const FROM_R: &str = "save the data as CSV, by write.csv in R";
const FROM_MATLAB: &str = "save the data as CSV, by writematrix in MATLAB";

/// Refuses a file that is known by its first bytes, or by those and its `size`, which may be 0.
pub(super) fn refuse_bytes(head: &[u8], size: u64) -> Result<()> {
    let at = |place: usize, magic: &[u8]| head.get(place..).is_some_and(|it| it.starts_with(magic));
    let opens = |magics: &[&[u8]]| magics.iter().any(|magic| at(0, magic));
    let has = |text: &[u8]| memchr::memmem::find(head, text).is_some();
    let word = |place: usize| Some(u32::from_le_bytes(*head.get(place..)?.first_chunk()?));
    let is_zip = at(0, b"PK\x03\x04");
    let is_stl = has(b"\0")
        && (word(80).is_some_and(|faces| 84 + 50 * u64::from(faces) == size && faces > 0)
            || opens(&[b"solid", b"STL", b"Binary STL", b"binary stl"]));
    // Level 4 opens with a type, two sizes, a flag for complex numbers and the length of a name.
    let is_old_matlab = word(0).is_some_and(|kind| kind <= 52)
        && word(12).is_some_and(|flag| flag <= 1)
        && word(16).is_some_and(|name| (2..64).contains(&name) && at(19 + name as usize, b"\0"))
        && head.get(20).is_some_and(u8::is_ascii_alphabetic);
    // R's text opens with its format, its version of R, and the oldest that reads it.
    let is_r_text =
        opens(&[b"A\n2\n", b"A\n3\n"]) && (at(10, b"\n131840\n") || at(10, b"\n197888\n"));
    let is_r = is_r_text
        || opens(&[b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"RDB2\n", b"RDB3\n"])
        || opens(&[b"X\n\0\0\0\x02", b"X\n\0\0\0\x03", b"B\n\x02\0\0\0", b"B\n\x03\0\0\0"]);
    let (kind, advice) = match head {
        _ if is_zip && has(b"opendocument.spreadsheet") => ("an OpenDocument workbook", SHEET),
        _ if is_zip && (has(b"xl/") || has(b"docProps/") || has(b"[Content_Types].xml")) => {
            ("an Excel workbook or another Office file", SHEET)
        }
        _ if is_zip && has(b".npy") => ("a .npz archive", "save one array by numpy.save"),
        _ if is_zip => ("a zip archive", "unpack it, and save a workbook as CSV"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => ("an Excel workbook or another Office file", SHEET),
        _ if is_old_matlab || (at(0, b"MATLAB ") && has(b"MAT-file")) => {
            ("a MATLAB file", FROM_MATLAB)
        }
        _ if [0, 512, 1024, 2048].iter().any(|&place| at(place, b"\x89HDF\r\n")) => {
            ("an HDF5 file", "save one data set by h5py and numpy.save, or as CSV")
        }
        _ if is_r => ("a file of R's own, .rds or .RData", FROM_R),
        [b'C', b'D', b'F', 1 | 2 | 5, ..] => ("a NetCDF file", TABLE),
        [0x80, 2..=5, ..] => ("a Python pickle", TABLE),
        _ if at(0, b"PAR1\x15") => ("a Parquet file", TABLE),
        _ if at(0, b"ARROW1\0") => ("an Arrow or Feather file", TABLE),
        _ if at(0, b"SQLite format 3\0") => ("an SQLite database", TABLE),
        _ if at(0, b"%PDF-") => ("a PDF document", TABLE),
        [0xff, 0xd8, 0xff, ..] => ("a JPEG picture", PICTURE),
        _ if at(0, b"GIF8") => ("a GIF picture", PICTURE),
        _ if at(0, b"RIFF") && at(8, b"WEBP") => ("a WebP picture", PICTURE),
        _ if at(0, b"glTF") => ("a glTF file", MESH),
        _ if at(0, b"# vtk DataFile") => ("a VTK file", MESH),
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => ("packed by bzip2", UNPACK),
        _ if at(0, b"\xfd7zXZ") => ("packed by xz", UNPACK),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => ("packed by zstd", UNPACK),
        _ if at(0, b"version https://git-lfs") => {
            ("a pointer to a file in Git LFS", "fetch it by \"git lfs pull\"")
        }
        _ if is_stl && !opens(&[b"\x89PNG", b"\x93NUMPY", b"II", b"MM", b"ply"]) => {
            ("binary STL", MESH)
        }
        _ => return Ok(()),
    };
    Err(Error::input(format!("this is {kind}; {advice}")))
}

/// Refuses a text that is known by its first `lines`.
pub(crate) fn refuse_text<'a>(lines: impl Iterator<Item = &'a str>) -> Result<()> {
    let lines: Vec<String> = lines.take(200).map(str::to_lowercase).collect();
    let within =
        |count: usize, start: &str| lines.iter().take(count).any(|it| it.starts_with(start));
    let has = |start: &str| within(5, start);
    let mentions = |text: &str| lines.iter().take(5).any(|line| line.contains(text));
    let is_block = |line: &String| line.starts_with("data_") && !line.contains([',', ';', '\t']);
    let is_cif = lines.iter().any(is_block) && within(200, "_");
    let first = lines.first().map_or(Vec::new(), |line| line.split_whitespace().collect());
    let (kind, advice) = match first[..] {
        _ if mentions("<graphml") => ("GraphML", GRAPH),
        _ if mentions("<gexf") => ("GEXF", GRAPH),
        _ if mentions("office:spreadsheet") => ("an Excel workbook in XML", SHEET),
        _ if has("<?xml") || has("<!doctype") || has("<html") => ("XML or HTML", "save it as CSV"),
        _ if has("graph [") || (has("graph") && has("[")) => ("GML", GRAPH),
        ["graph" | "digraph" | "strict", .., "{"] => ("Graphviz's DOT", GRAPH),
        _ if has("*vertices") => ("a Pajek network", GRAPH),
        _ if has("facet normal") || (has("solid") && has("facet")) => ("STL", MESH),
        _ if is_cif => ("CIF", "save it as PDB or XYZ, as gemmi, Open Babel and ASE do"),
        _ if has("structure(") => ("R's code, as dput writes it", FROM_R),
        _ if has("[[") => ("a nested list", "save it as CSV"),
        _ => return Ok(()),
    };
    Err(Error::input(format!("this is {kind}, which cannot be read; {advice}")))
}
