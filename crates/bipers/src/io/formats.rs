//! The table of formats: what each is called, how it is recognised, and what reads it.

use std::str::FromStr;

use super::text::quoted;
use crate::names::choose;
use crate::{Error, Result};

// Each reader is a test and a function: see `Reader`. Later rows are more particular, and are tried first.
table! {
    /// What an input holds, for when its content does not tell.
    Format => readers {
        /// One point a row.
        Points "points" => &[Lines(market::is_market, market::read), Lines(rivet::is_header, rivet::read), Cells(points::is_points, points::read)],
        /// RIVET's `points_fn`: a row of function values, then one point a row.
        PointsFn "points_fn" => &[Lines(rivet::is_header, rivet::read)],
        /// A distance matrix: full, triangular or condensed. RIVET calls it `metric`.
        Matrix "matrix" => &[Lines(phylip::is_phylip, phylip::read), Lines(market::is_market, market::read), Lines(rivet::is_header, rivet::read), Cells(matrix::is_matrix, matrix::read)],
        /// RIVET's `metric_fn`: a row of function values, then a distance matrix.
        MatrixFn "metric_fn" => &[Lines(rivet::is_header, rivet::read)],
        /// One edge a row: its two vertices, and up to two values.
        Edges "edges" => &[Lines(dictionaries::is_dictionaries, dictionaries::read), Cells(edges::is_edges, edges::read)],
        /// A `.npy` array, a PNG or TIFF picture, or a Perseus bitmap.
        Image "image" => &[Bytes(image::is_image, image::read), Cells(image::is_bitmap, image::read_table)],
        /// A chain complex in scc2020.
        Scc "scc" => &[Lines(|text| text.first().starts_with("scc2020"), scc::read)],
        /// RIVET's list of simplices with their grades.
        Bifiltration "bifiltration" => &[Lines(bifiltration::is_simplex, rivet::read_simplices)],
        /// RIVET's free implicit representation of a module.
        Firep "firep" => &[Lines(rivet::is_header, rivet::read)],
        /// A diagram saved as CSV or JSON.
        Diagram "diagram" => &[Lines(|text| text.first().starts_with('{'), json::read), Cells(csv::is_diagram, csv::read)],
        /// Atoms, under their number and a line of remarks.
        Xyz "xyz" => &[Lines(xyz::is_xyz, xyz::read)],
        /// The atoms of a Protein Data Bank file.
        Pdb "pdb" => &[Lines(pdb::is_pdb, pdb::read)],
        /// PHYLIP's distance matrix, under the number of points.
        Phylip "phylip" => &[Lines(phylip::is_phylip, phylip::read)],
        /// A MatrixMarket file: sparse distances, or a dense array.
        MatrixMarket "mtx" => &[Lines(market::is_market, market::read)],
        /// Vertices and faces in OFF or nOFF.
        Off "off" => &[Lines(off::is_off, off::read)],
        /// Vertices and faces in Wavefront's OBJ.
        Obj "obj" => &[Lines(obj::is_obj, obj::read)],
        /// Vertices and faces in PLY, as text or binary.
        Ply "ply" => &[Bytes(ply::is_binary, ply::read_binary), Lines(ply::is_text, ply::read_text)],
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let spelling = name.to_lowercase().replace('-', "_");
        let spelling = match spelling.as_str() {
            "metric" => "matrix",
            "matrix_fn" => "metric_fn",
            "scc2020" => "scc",
            "graph" => "edges",
            "perseus" => "image",
            "matrixmarket" => "mtx",
            other => other,
        };
        choose(Self::ALL, spelling, format_args!("format {}", quoted(name)))
    }
}
