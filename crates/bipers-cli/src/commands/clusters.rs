//! `bipers clusters`.

use std::io::Write;

use bipers::cluster::{self, Choice, Clusters, Settings};
use bipers::io::Shortest;
use bipers::{Line, Loaded, Result};
use bipers_plot::Format;

use super::plot::figure_of;
use crate::batch::Batch;
use crate::collection::write_rows;
use crate::input::{self, ComplexFlags};
use crate::session::Session;
use crate::usage;

/// Give each point a cluster, or -1 for noise, and a strength of membership
///
/// No flag is needed. The clusters are those that the judge of `bipers summary` finds, each at its own
/// number of neighbours. The input is points or distances.
///
/// With -o FILE.svg, .png or .html it draws the clusters on the data, beside their tree.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// Find so many clusters
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    count: Option<u32>,
    /// Cluster along this line of degree-Rips, as in `slice`; 90 K asks for K neighbours throughout
    #[arg(long, num_args = 2, value_names = ["ANGLE", "OFFSET"], allow_hyphen_values = true)]
    #[arg(action = clap::ArgAction::Set)]
    line: Vec<f64>,
    /// Give every row a cluster, so that none is noise
    #[arg(long)]
    every_row: bool,
    /// Leave out the clusters that have fewer rows than this
    #[arg(long, value_name = "N")]
    min_size: Option<usize>,
    /// Add the columns `outlier_score` and `medoid`, which is 1 for each cluster's typical row
    #[arg(long)]
    scores: bool,
    #[command(flatten)]
    flags: ComplexFlags,
}

pub fn run(args: &Args, session: &Session) -> Result<()> {
    if args.flags.degrees.iter().any(|&degree| degree > 0) {
        return Err(usage("clusters are degree 0: leave out `--degree`"));
    }
    let mut settings =
        args.count.into_iter().fold(Settings::new(), |it, count| it.count(count as usize));
    settings = settings.every_row(args.every_row).min_size(args.min_size.unwrap_or(0));
    if let [angle, offset] = args.line[..] {
        settings = settings.line(Line::new(angle, offset)?);
    }
    args.batch.run("csv", &args.flags, session, |path, output| {
        let picture = output.path().and_then(Format::of);
        if ["pdf", "json"].iter().any(|other| output.has_extension(other)) {
            return Err(usage("this command writes CSV, or a picture as .svg, .png or .html"));
        }
        let loaded = args.flags.open(path, session)?;
        session.note(format_args!("{}: {}", input::name(path), loaded.account()));
        let clusters = cluster::find(&loaded, &settings, session.context())?;
        session.note(account(&clusters));
        if let Some(format) = picture {
            let figure =
                figure_of(path, &args.flags, format, false).clustering(&loaded, &clusters, format);
            let bytes = figure.map_err(|error| loaded.blame(error))?;
            return output.write(session, |writer| writer.write_all(&bytes));
        }
        output.write(session, |writer| write_labels(&loaded, &clusters, args.scores, writer))
    })
}

/// What was found, and how.
fn account(clusters: &Clusters) -> String {
    const NAMED: usize = 12;
    let flags = |choice: &Choice| {
        let (count, line, support) = (choice.count(), choice.line(), choice.support());
        let (angle, offset) = (Shortest(line.angle()), Shortest(line.offset()));
        format!("--count {count} --line {angle} {offset} (support {support:.2})")
    };
    let (sizes, points) = (clusters.sizes(), clusters.labels().len());
    let mut named: Vec<String> = sizes.iter().take(NAMED).map(usize::to_string).collect();
    named.extend((sizes.len() > NAMED).then(|| "...".into()));
    let (count, noise) = (sizes.len(), points - sizes.iter().sum::<usize>());
    let plural = if count == 1 { "" } else { "s" };
    let mut lines = vec![format!(
        "{count} cluster{plural}, of size{plural} {}; noise: {noise}",
        named.join(", ")
    )];
    lines.extend(clusters.sample().map(|size| {
        format!("  estimated from a sample of {size} of the {points} points (see `--sample`)")
    }));
    lines.extend(clusters.view().map(|view| format!("  seen {view}")));
    let weakest = clusters.p_values().iter().flatten().copied().reduce(f64::max);
    lines.extend(weakest.map(|p| match p < 1e-4 {
        true => "  every split has p < 0.0001".into(),
        false => format!("  the least sure split has p = {p:.2e}"),
    }));
    let taken = if clusters.is_on_one_line() { "taken:    " } else { "one line: " };
    lines.push(format!("  {taken} {}", flags(&clusters.choice())));
    lines.extend(clusters.runners_up().iter().map(|it| format!("  runner-up: {}", flags(it))));
    if !clusters.is_on_one_line() {
        lines.push(
            "  No one line gives just these labels, so those flags come only near them.".into(),
        );
    }
    lines.extend(clusters.notes().iter().map(|note| format!("note: {note}")));
    lines.join("\n")
}

fn write_labels(
    loaded: &Loaded,
    clusters: &Clusters,
    has_scores: bool,
    writer: &mut dyn Write,
) -> std::io::Result<()> {
    let cells = clusters.labels().iter().enumerate().map(|(row, &label)| {
        let mut cells = format!(",{label},{:.4}", clusters.strengths()[row]);
        if has_scores {
            let is_medoid = usize::try_from(label).is_ok_and(|it| clusters.medoids()[it] == row);
            cells += &format!(",{:.4},{}", clusters.outlier_scores()[row], u8::from(is_medoid));
        }
        cells
    });
    let more = if has_scores { ",outlier_score,medoid" } else { "" };
    write_rows(loaded, &format!(",cluster,strength{more}"), cells, writer)
}
