//! Figures of intervals, the Hilbert function and barcodes.

use base64::prelude::{BASE64_STANDARD, Engine};
use bipers::{Axis, Diagram, ErrorKind, Grade, Interval, Line};
use bipers_plot::{Figure, Layer};
use roxmltree::Document;

use crate::viewer::{decode, number, points, ruler, texts};

const INF: f64 = f64::INFINITY;
const BLUE: &str = "#0072b2";
const VERMILION: &str = "#d55e00";
const GREEN: &str = "#009e73";

fn signed() -> Figure {
    Figure::new().show([Layer::Intervals, Layer::Hilbert])
}

pub fn diagram(rows: impl IntoIterator<Item = ([f64; 4], i64)>) -> Diagram {
    let interval = |([a, b, c, d], multiplicity): ([f64; 4], i64)| {
        Interval::new(1, Grade::new(a, b), Grade::new(c, d), multiplicity).unwrap()
    };
    Diagram::from_intervals(rows.into_iter().map(interval).collect())
}

/// One class that is born at two grades, a triple one, and one that never dies.
pub fn small() -> Diagram {
    diagram([
        ([0.0, 20.0, 8.0, 80.0], 1),
        ([2.0, 0.0, 8.0, 80.0], 1),
        ([2.0, 20.0, 8.0, 80.0], -1),
        ([4.0, 10.0, 5.0, 10.0], 3),
        ([6.0, 50.0, INF, INF], 1),
    ])
}

fn noise(count: usize) -> Diagram {
    let mut rng = fastrand::Rng::with_seed(1);
    diagram((0..count).map(|_| {
        let [x, y, dx, dy] = [(); 4].map(|()| rng.f64());
        ([x, y, x + 1e-6 + dx.powi(9), y + dy.powi(9)], 1)
    }))
}

/// The width of the solid segment that has these ends, as the ticks give them, and this colour.
fn width_of(svg: &str, ends: [f64; 4], colour: &str) -> Option<f64> {
    let document = Document::parse(svg).unwrap();
    let ruler = ruler(&document);
    let mut strokes = document.descendants().filter(|n| n.attribute("stroke") == Some(colour));
    let found = strokes.find(|&node| {
        let values = points(node).chunks(2).flat_map(|p| ruler(p[0], p[1])).collect::<Vec<_>>();
        values.iter().zip(ends).all(|(value, end)| (value - end).abs() < 0.05)
    });
    found.map(|node| number(node, "stroke-width"))
}

#[test]
fn segments_run_from_birth_to_death_with_sign_and_weight() {
    let svg = signed().svg(&small()).unwrap();
    let single = width_of(&svg, [0.0, 20.0, 8.0, 80.0], BLUE).unwrap();
    assert_eq!(width_of(&svg, [2.0, 20.0, 8.0, 80.0], VERMILION), Some(single));
    assert_eq!(width_of(&svg, [2.0, 20.0, 8.0, 80.0], BLUE), None);
    assert!(width_of(&svg, [4.0, 10.0, 5.0, 10.0], BLUE).unwrap() > 2.0 * single);
    // The ray, and its sample in the legend.
    assert_eq!(svg.matches("stroke-dasharray").count(), 2);
    for entry in ["positive", "negative", "never dies", "multiplicity 3", "dimension"] {
        assert!(texts(&svg).contains(&entry.into()), "{entry}");
    }
    assert!(!svg.contains("Left out"));
}

#[test]
fn a_descending_axis_shows_its_own_values() {
    let axes = [Axis::new("density", true), Axis::new("radius", false)];
    let diagram = diagram([([-9.0, 1.0, -2.0, 4.0], 1), ([-4.0, 2.0, -3.0, 3.0], 1)]);
    let diagram = diagram.with_axes(axes);
    let svg = signed().svg(&diagram).unwrap();
    assert!(width_of(&svg, [9.0, 1.0, 2.0, 4.0], BLUE).is_some());
    assert!(!svg.contains('−') && svg.contains(">density<") && svg.contains(">radius<"));

    let cropped = signed().x_range(5.5, 10.0).svg(&diagram).unwrap();
    assert!(width_of(&cropped, [9.0, 1.0, 5.5, 2.5], BLUE).is_some());
    assert!(cropped.contains("Shows 1 of 2 intervals. Left out: 1 outside the view."));
}

#[test]
fn the_heat_map_is_the_hilbert_function() {
    let svg = signed().show([Layer::Hilbert]).svg(&small()).unwrap();
    assert!(!svg.contains(BLUE));
    let document = Document::parse(&svg).unwrap();
    let image = document.descendants().find(|node| node.has_tag_name("image")).unwrap();
    let address = image.attribute(("http://www.w3.org/1999/xlink", "href")).unwrap();
    let (info, classes) = decode(&BASE64_STANDARD.decode(&address[22..]).unwrap());
    let ruler = ruler(&document);
    let [left, top, width, height] = ["x", "y", "width", "height"].map(|name| number(image, name));
    let dimension = |x: f64, y: f64| {
        let bent = (x >= 0.0 && y >= 20.0 || x >= 2.0 && y >= 0.0) && (x < 8.0 || y < 80.0);
        let strip = (4.0..5.0).contains(&x) && y >= 10.0;
        u8::from(bent) + 3 * u8::from(strip) + u8::from(x >= 6.0 && y >= 50.0)
    };
    let mut wrong = 0;
    for (index, &class) in classes.iter().enumerate() {
        let (column, row) = (index as u32 % info.width, index as u32 / info.width);
        let x = left + (f64::from(column) + 0.5) / f64::from(info.width) * width;
        let [x, y] = ruler(x, top + (f64::from(row) + 0.5) / f64::from(info.height) * height);
        wrong += usize::from(class != dimension(x, y));
    }
    // Ticks are placed to a hundredth of a pixel, so an edge may be read one pixel off.
    assert!(wrong < classes.len() / 500, "{wrong}");
}

#[test]
fn bars_lie_at_their_times() {
    let figure = signed().show([Layer::Barcode]).line(Line::new(0.0, 90.0).unwrap());
    let svg = figure.svg(&small()).unwrap();
    let document = Document::parse(&svg).unwrap();
    let tick = |text| number(document.descendants().find(|n| n.text() == Some(text)).unwrap(), "x");
    let time = |x: f64| ((x - tick("0")) / (tick("8") - tick("0")) * 800.0).round() / 100.0;
    let green = document.descendants().filter(|node| node.attribute("fill") == Some(GREEN));
    let (arrows, bars): (Vec<_>, Vec<_>) = green.map(points).partition(|shape| shape.len() == 6);
    let bars: Vec<[f64; 2]> = bars.iter().map(|bar| [time(bar[0]), time(bar[2])]).collect();
    assert_eq!((arrows.len(), bars[0][0], &bars[1..]), (1, 6.0, &[[0.0, 8.0], [4.0, 5.0]][..]));
    assert!(svg.contains("×3") && svg.contains("Degree 1 barcode at angle 0°, offset 90"));
}

#[test]
fn a_figure_counts_what_it_leaves_out() {
    let note = |figure: Figure| texts(&figure.svg(&small()).unwrap()).join(" ");
    let short = note(signed().min_length(0.2));
    assert!(short.contains("Shows 4 of 5 intervals. Left out: 1 under 20% of the axes."));
    let few = note(signed().max_intervals(2));
    assert!(few.contains("Shows 2 of 5 intervals. Left out: 3 shorter than these."));
    assert!(few.contains("never dies") && !few.contains("multiplicity"));
    let missed = note(signed().line(Line::new(0.0, -50.0).unwrap()));
    assert!(missed.contains("The line misses the view.") && missed.contains("No bars"));
}

#[test]
fn a_million_intervals_give_a_small_file() {
    let svg = signed().show([Layer::Intervals, Layer::Hilbert]).svg(&noise(1_000_000)).unwrap();
    assert!(svg.len() < 600_000, "{}", svg.len());
    let text = texts(&svg).join(" ").replace(',', "");
    let drawn = svg.matches(&format!("stroke=\"{BLUE}\"")).count() - 1;
    let rest = 1_000_000 - drawn;
    assert!(drawn > 100);
    assert!(
        text.contains(&format!("Shows {drawn} of 1000000 intervals. Left out: {rest} crowded"))
    );
}

#[test]
fn near_copies_do_not_crowd_out_a_shorter_interval() {
    let copies = (0..5000).map(|i| ([0.0, f64::from(i) * 1e-6, 1.0, 10.0], 1));
    let svg = signed().svg(&diagram(copies.chain([([7.0, 1.0, 9.0, 2.0], 1)]))).unwrap();
    assert!(width_of(&svg, [7.0, 1.0, 9.0, 2.0], BLUE).is_some());
}

#[test]
fn an_empty_diagram_says_so() {
    let figure = signed().show([Layer::Barcode]);
    assert!(figure.svg(&Diagram::default()).unwrap().contains("The diagram is empty"));
    assert!(signed().degrees([4]).svg(&small()).unwrap().contains("The diagram is empty"));
    assert!(figure.svg(&diagram([([1.0; 4], 1)])).unwrap().contains("empty off the diagonal"));
}

#[test]
fn labels_are_text() {
    let label = "</script><b>&amp; \"@@data@@\" ]]> <!-- ρ 密度";
    let diagram = small().with_axes([Axis::new(label, false), Axis::new("a\0b\nc", false)]);
    let figure = signed().title(label);
    let texts = texts(&figure.svg(&diagram).unwrap());
    assert_eq!(texts.iter().filter(|text| *text == label).count(), 2);
    assert!(texts.contains(&"a\u{fffd}b c".into()));
    let page = figure.html(&diagram).unwrap();
    assert!(!page.contains("<b>") && page.matches("</script>").count() == 2);
    assert!(figure.png(&diagram).is_ok());
}

#[test]
fn a_png_file_is_the_svg_file_three_times_as_large() {
    let svg = signed().svg(&small()).unwrap();
    let document = Document::parse(&svg).unwrap();
    let (info, pixels) = decode(&signed().png(&small()).unwrap());
    let size = ["width", "height"].map(|name| 3 * number(document.root_element(), name) as u32);
    assert_eq!([info.width, info.height], size);
    let at = |x: f64, y: f64| {
        &pixels[3 * ((3.0 * y) as usize * info.width as usize + (3.0 * x) as usize)..][..3]
    };
    for (colour, reddish) in [(BLUE, false), (VERMILION, true)] {
        let mut strokes = document.descendants().filter(|n| n.attribute("stroke") == Some(colour));
        let ends = points(strokes.next().unwrap());
        let pixel = at((ends[0] + ends[2]) / 2.0, (ends[1] + ends[3]) / 2.0);
        assert!(pixel[0].abs_diff(pixel[2]) > 80 && (pixel[0] > pixel[2]) == reddish, "{pixel:?}");
    }
}

#[test]
fn extreme_grades_stay_on_the_sheet() {
    let values =
        [-INF, f64::MIN, -1e17, -1.0, 0.0, 5e-324, 1e-9, 1.0, 1.0 + 2e-16, 3e200, f64::MAX];
    let mut rng = fastrand::Rng::with_seed(2);
    for round in 0..400 {
        let mut pick = |from: usize| values[rng.usize(from..values.len())];
        let rows = (0..1 + round % 3).map(|row| {
            let [a, b, c, d] = [0; 4].map(&mut pick);
            let death = if row == 1 { [INF; 2] } else { [a.max(c), b.max(d)] };
            ([a.min(c), b.min(d), death[0], death[1]], [1, 1 << 40, 2][row])
        });
        let diagram = diagram(rows.collect::<Vec<_>>());
        let heat = (round % 10 == 0).then_some(Layer::Hilbert);
        let mut layers = vec![Layer::Intervals, Layer::Barcode];
        layers.extend(heat);
        let mut figure = signed().size(200, 200).show(layers);
        if let Ok(line) = Line::new([0.0, 1e-300, 45.0, 90.0, 99.0][round % 5], pick(1)) {
            figure = figure.line(line);
        }
        if round % 7 == 0 {
            figure = figure.x_range(0.5, pick(1));
        }
        let svg = figure.svg(&diagram).unwrap();
        let document = Document::parse(&svg).unwrap();
        let size = ["width", "height"].map(|name| number(document.root_element(), name));
        for path in document.descendants().filter(|node| node.has_tag_name("path")) {
            let inside = |(index, value): (usize, &f64)| (0.0..=size[index % 2]).contains(value);
            assert!(points(path).iter().enumerate().all(inside), "{diagram:?} {figure:?}");
        }
        assert!(size[0] < 1500.0 && !texts(&svg).concat().contains("NaN"), "{diagram:?}");
        assert!(round % 50 > 0 || figure.png(&diagram).is_ok());
    }
}

#[test]
fn bad_settings_and_broken_diagrams_are_refused() {
    let new = signed;
    for (figure, flag) in [
        (new().min_length(1.5), "--min-length"),
        (new().min_length(f64::NAN), "--min-length"),
        (new().x_range(1.0, 1.0), "--x-range"),
        (new().y_range(0.0, INF), "--y-range"),
        (new().size(400, 0), "--size"),
        (new().max_intervals(usize::MAX), "--max-intervals"),
    ] {
        for error in [figure.svg(&small()).unwrap_err(), figure.html(&small()).unwrap_err()] {
            assert!(error.kind() == ErrorKind::Argument && error.message().contains(flag));
        }
    }
    assert_eq!(new().degrees(0..13).svg(&small()).unwrap_err().kind(), ErrorKind::Limit);
    let lone = diagram([([0.0, 0.0, 1.0, 1.0], -1)]);
    assert!(new().svg(&lone).unwrap_err().message().contains("--show intervals"));
    assert!(Figure::new().svg(&lone).unwrap_err().message().contains("--show intervals"));
    assert!(new().show([Layer::Intervals]).svg(&lone).is_ok());
}
