//! Writes `table.rs`. `scripts/null-table` runs it.

use std::fmt::Write;

use rayon::prelude::*;

use crate::algebra::quantile;
use crate::answer::CONTRAST;
use crate::answer::classes::Search;
use crate::answer::plan::{ladder, levels};
use crate::build::{Data, Filtration, Points, Recipe};
use crate::{Context, Loaded};

/// The rivals of the strongest class in uniform points in a box, and its evidence, if there is one.
fn strongest(
    filtration: Filtration,
    degree: u32,
    sides: &[f64],
    points: usize,
    seed: u64,
) -> Option<(usize, f64)> {
    let mut rng = fastrand::Rng::with_seed(seed << 24 | points as u64);
    let coordinates = sides.iter().cycle().take(points * sides.len()).map(|side| side * rng.f64());
    let data = Data::from(Points::new(sides.len(), coordinates.collect()).unwrap());
    let recipe = Recipe::new().filtration(filtration).vertex_degrees(ladder(points, false));
    let input = Loaded::from(data).with_recipe(recipe).unwrap().with_degrees([degree]);
    let diagram = input.diagram(&Context::new()).unwrap();
    // The clusters ask for no contrast, and a table without it holds for the summary too. Holes are
    // asked for no span, as so few would be left that their tail could not be seen.
    let contrast = if degree == 0 { 1.0 } else { CONTRAST };
    let (intervals, levels) =
        (diagram.intervals(), &levels(ladder(points, false).into_iter().map(f64::from)));
    let found =
        Search { intervals, degree, levels, horizon: f64::INFINITY, contrast, span: 0.0 }.classes();
    Some((
        found.rivals.checked_sub(1)?,
        found.classes.iter().find_map(|it| it.evidence).unwrap_or(0.0),
    ))
}

/// One row of the table: at each number of rivals, the worst of the shapes.
fn reach(filtration: Filtration, degree: u32) -> String {
    let most = if (filtration, degree) == (Filtration::DegreeRips, 1) { 520 } else { 4_100 };
    // A strip is a curve only at the levels whose balls are wider than it, so it has fewer rivals.
    let widths: &[f64] = if degree == 0 { &[0.0, 6.0, 32.0] } else { &[0.0] };
    let sizes = (0..).map(|step| 8_usize << step);
    let sizes = Vec::from_iter(sizes.take_while(|&points| points <= most));
    // Points in the plane are cheap, and their chance loops rare.
    let effort = if (filtration, degree) == (Filtration::Core, 1) { 80_000 } else { 40_000 };
    let (mut bins, mut excesses) = (Vec::new(), Vec::new());
    for &width in widths {
        let runs = sizes.iter().flat_map(|&points| {
            (0..(effort / points as u64).clamp(60, 1500)).map(move |it| (points, it))
        });
        let run = |(points, seed)| {
            let sides = if width > 0.0 {
                vec![points as f64 / width, 1.0]
            } else {
                vec![1.0; degree as usize + 1]
            };
            strongest(filtration, degree, &sides, points, seed)
        };
        let found: Vec<(usize, f64)> =
            Vec::from_iter(runs).into_par_iter().filter_map(run).collect();
        for bin in 0..16 {
            let is_in = |it: &&(usize, f64)| ((it.0 + 1) as f64).log2().round() as usize == bin;
            let all = Vec::from_iter(found.iter().filter(is_in).map(|it| it.1));
            let at = |share: f64| {
                quantile(all.iter().copied(), share)
                    .filter(|_| (1.0 - share) * all.len() as f64 >= 3.0)
            };
            if let Some(tenth) = at(0.9) {
                excesses
                    .extend(all.iter().map(|it| it - tenth).filter(|&it| it > 0.0 && tenth > 0.0));
                bins.push((bin, tenth, [(at(0.95), 2f64), (at(0.98), 5.0), (at(0.99), 10.0)]));
            }
        }
    }
    // No tail is taken to be lighter than that of the gaps between random points.
    let tail = (excesses.iter().sum::<f64>() / excesses.len() as f64).max(0.5);
    let mut tenths = vec![0.0_f64; bins.iter().map(|it| it.0 + 1).max().unwrap()];
    for (bin, tenth, rarer) in bins {
        let implied = rarer.into_iter().filter_map(|(at, times)| Some(at? - tail * times.ln()));
        let worst = implied.fold(tenth, f64::max);
        tenths[bin..].iter_mut().for_each(|it| *it = it.max(worst));
    }
    let tenths = Vec::from_iter(tenths.iter().map(|it| format!("{it:.2}"))).join(", ");
    format!("Reach {{ tenths: &[{tenths}], tail: {tail:.2} }}")
}

#[test]
#[ignore = "it takes minutes, and writes a file"]
fn write_table() {
    let mut text = String::from(
        "//! Written by `scripts/null-table`.\n#![allow(clippy::approx_constant)]\n\nuse super::Reach;\n\n\
         /// For the core bifiltration and for degree-Rips, for clusters and for loops.\n\
         pub(super) const TABLE: [[Reach; 2]; 2] = [\n",
    );
    for filtration in [Filtration::Core, Filtration::DegreeRips] {
        text += "    [\n";
        for degree in 0..2 {
            let row = reach(filtration, degree);
            eprintln!("{filtration}, degree {degree}: {row}");
            writeln!(text, "        {row},").unwrap();
        }
        text += "    ],\n";
    }
    std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/src/answer/null/table.rs"), text + "];\n")
        .unwrap();
}
