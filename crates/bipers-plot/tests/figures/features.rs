//! Figures of regions, prominences and the data.

use bipers::build::{Data, Distances, Graph, Image, Points};
use bipers::{Context, Diagram, ErrorKind, Grade, Line, Loaded, Summary, Window};
use bipers_plot::{Figure, Format, Layer};
use roxmltree::{Document, Node};

use crate::diagrams::{diagram, small};
use crate::viewer::{number, points, ruler, texts};

const COLOURS: [&str; 3] = ["#0072b2", "#d55e00", "#009e73"];
const GREY: &str = "#b1b8c0";

fn rings() -> Vec<f64> {
    let text = include_str!("../../../../examples/rings.csv");
    text.lines()
        .skip(1)
        .flat_map(|line| line.split(','))
        .map(|it| it.trim().parse().unwrap())
        .collect()
}

fn summarise(data: impl Into<Data>) -> Summary {
    Summary::new(&data.into().into(), None, &Context::new()).unwrap()
}

fn svg(figure: Figure, summary: &Summary) -> String {
    String::from_utf8(figure.summary(summary, Format::Svg).unwrap()).unwrap()
}

fn words(svg: &str) -> String {
    texts(svg).join(" ")
}

/// The small dots of a colour, as the ticks give them.
fn dots(svg: &str, colour: &str) -> Vec<[f64; 2]> {
    let document = Document::parse(svg).unwrap();
    let ruler = ruler(&document);
    let paths = document.descendants().filter(|node| node.attribute("stroke") == Some(colour));
    let paths = paths.filter(|&node| number(node, "stroke-width") < 8.0);
    let pieces = paths.flat_map(|node| node.attribute("d").unwrap().split('M'));
    let pairs = pieces.filter_map(|piece| piece.strip_suffix("h0")?.split_once(' '));
    pairs.map(|(x, y)| ruler(x.parse().unwrap(), y.parse().unwrap())).collect()
}

fn is_inside(polygon: &[[f64; 2]], [x, y]: [f64; 2]) -> bool {
    let sides = polygon.iter().zip(polygon.iter().cycle().skip(1));
    sides.filter(|(a, b)| a[1] > y && (a[0] <= x) != (b[0] <= x)).count() % 2 == 1
}

#[test]
fn each_feature_is_drawn_as_its_region_and_on_its_points() {
    let coordinates = rings();
    let summary = summarise(Points::new(2, coordinates.clone()).unwrap());
    for finding in summary.findings() {
        let one = Figure::new().degrees([finding.degree()]);
        // With intervals the axes are linear, as the ruler is.
        let plane = svg(one.clone().show([Layer::Regions]).max_intervals(0), &summary);
        let data = svg(one.show([Layer::Data]), &summary);
        assert_eq!((finding.count(), dots(&data, GREY).len()), (3, 1200));
        let document = Document::parse(&plane).unwrap();
        let (ruler, window) = (ruler(&document), finding.regions().window());
        for (feature, colour) in finding.features().iter().zip(COLOURS) {
            let drawn = dots(&data, colour);
            assert_eq!(drawn.len(), feature.points().len());
            for (dot, &row) in drawn.iter().zip(feature.points()) {
                let point = &coordinates[2 * row as usize..];
                assert!((dot[0] - point[0]).hypot(dot[1] - point[1]) < 0.01);
            }
            let label = feature.number().to_string();
            assert!(texts(&data).contains(&label) && texts(&plane).contains(&label));

            // The x axis descends.
            let corners = |node: Node| {
                points(node).chunks(2).map(|at| ruler(at[0], at[1])).map(|[x, y]| [-x, y]).collect()
            };
            let filled =
                document.descendants().filter(|node| node.attribute("fill") == Some(colour));
            let polygons: Vec<Vec<[f64; 2]>> = filled.map(corners).collect();
            let (region, mut rng) =
                (&finding.regions().as_slice()[feature.region()], fastrand::Rng::with_seed(0));
            let grades =
                (0..2000).map(|_| [window.low().x * rng.f64(), window.high().y * rng.f64()]);
            let tried = grades.map(|at| {
                (
                    region.contains(Grade::new(at[0], at[1])),
                    polygons.iter().any(|it| is_inside(it, at)),
                )
            });
            let tried: Vec<(bool, bool)> = tried.collect();
            assert!(tried.iter().filter(|it| it.0).count() > 20);
            assert!(tried.iter().filter(|it| it.0 != it.1).count() < 10);
        }
    }

    let whole = svg(Figure::new(), &summary);
    for phrase in
        ["3 clusters stand out", "3 loops stand out", "p < 0.0001", "neighbours", "less prominent"]
    {
        assert!(words(&whole).contains(phrase), "{phrase}");
    }
    assert!(!words(&svg(Figure::new().without_data(), &summary)).contains("In the data"));
    assert!(Figure::new().summary(&summary, Format::Png).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn logarithmic_axes_have_a_region_where_their_ticks_say() {
    let summary = summarise(Points::new(2, rings()).unwrap());
    let plane = svg(Figure::new().degrees([1]).show([Layer::Regions]), &summary);
    let document = Document::parse(&plane).unwrap();
    let ticks = |anchor: &str, name: &str, shift: f64| -> Vec<(f64, f64)> {
        let nodes = document.descendants().filter(|it| it.attribute("font-size") == Some("11.5"));
        let own = nodes.filter(|node| node.attribute("text-anchor") == Some(anchor));
        own.map(|node| (node.text().unwrap().parse().unwrap(), number(node, name) - shift))
            .collect()
    };
    let (across, up) = (ticks("middle", "x", 0.0), ticks("end", "y", 4.0));
    let at = |value: f64| across.iter().find(|tick| tick.0 == value).unwrap().1;
    assert!(((at(100.0) - at(10.0)) / (at(30.0) - at(3.0)) - 1.0).abs() < 0.02);

    let (loops, mut inside) = (&summary.findings()[1], 0);
    for (feature, colour) in loops.features().iter().zip(COLOURS) {
        let filled = document.descendants().filter(|node| node.attribute("fill") == Some(colour));
        let corners = |node| points(node).chunks(2).map(|at| [at[0], at[1]]).collect();
        let polygons: Vec<Vec<[f64; 2]>> = filled.map(corners).collect();
        for ((count, x), (radius, y)) in
            across.iter().flat_map(|&x| up.iter().map(move |&y| (x, y)))
        {
            let region = &loops.regions().as_slice()[feature.region()];
            let holds = [0.97, 1.03].map(|it| region.contains(Grade::new(-count, it * radius)));
            let is_drawn = polygons.iter().any(|it| is_inside(it, [x + 1.0, y]));
            assert!(holds.contains(&is_drawn), "{count} {radius}");
            inside += usize::from(is_drawn);
        }
    }
    assert!(inside > 5);
}

#[test]
fn noise_is_one_lump_and_nothing_is_painted() {
    let mut rng = fastrand::Rng::with_seed(1);
    let summary = summarise(Points::new(2, (0..1000).map(|_| rng.f64()).collect()).unwrap());
    let svg = svg(Figure::new(), &summary);
    assert!(words(&svg).contains("One lump") && words(&svg).contains("No loop stands out"));
    assert!(COLOURS.iter().all(|colour| !svg.contains(colour)));
    assert_eq!(svg.matches(">In the data<").count(), 1, "the same grey points are drawn once");
}

#[test]
fn a_loop_that_wraps_round_leaves_by_the_side() {
    let mut rng = fastrand::Rng::with_seed(5);
    let band = (0..300).flat_map(|_| [360.0 * rng.f64(), 20.0 * rng.f64()]);
    let points = Points::new(2, band.collect()).unwrap().with_wrap(&[360.0, 0.0]).unwrap();
    let scene = Figure::new().scene_of_summary(&summarise(points), Some(1)).unwrap();
    let scene: serde_json::Value = serde_json::from_str(&scene).unwrap();
    let edges = scene["plates"][0]["features"][0]["edges"].clone();
    let edges: Vec<[[f64; 2]; 2]> = serde_json::from_value(edges).unwrap();
    let widths = || edges.iter().map(|[a, b]| (a[0] - b[0]).abs());
    assert!(widths().all(|it| it < 0.2) && widths().sum::<f64>() > 0.9);
}

#[test]
fn loops_that_share_their_sides_have_their_numbers_inside() {
    // The streets round three blocks, one above the other.
    let mut rng = fastrand::Rng::with_seed(6);
    let street = |step: u32| match (step % 10, rng.f64()) {
        (side @ 0..6, at) => [f64::from(side % 2), f64::from(side / 2) + at],
        (level, at) => [at, f64::from(level - 6)],
    };
    let summary = summarise(Points::new(2, (0..900).flat_map(street).collect()).unwrap());
    let svg = svg(Figure::new().degrees([1]).show([Layer::Data]), &summary);
    let document = Document::parse(&svg).unwrap();
    let badges = document.descendants().filter(|it| it.attribute("font-size") == Some("12"));
    let badges = badges.filter(|it| it.text().is_some_and(|text| text.len() == 1));
    let heights = badges.map(|it| ruler(&document)(number(it, "x"), number(it, "y"))[1]);
    let mut heights = Vec::from_iter(heights);
    heights.sort_by(f64::total_cmp);
    assert!((heights[0] - 0.5).abs() < 0.25 && (heights[1] - 1.5).abs() < 0.25, "{heights:?}");
}

#[test]
fn each_degree_is_drawn_in_its_own_view() {
    // A circle that noise in many more columns hides.
    let mut rng = fastrand::Rng::with_seed(2);
    let mut row = |step: u32| {
        let (sin, cos) = f64::from(step).sin_cos();
        Vec::from_iter((0..40).map(|at| [sin, cos, 0.0][at.min(2)] + 0.8 * (rng.f64() - 0.5)))
    };
    let summary = summarise(Points::new(40, (0..400).flat_map(&mut row).collect()).unwrap());
    let [lump, loops, ..] = summary.findings() else { unreachable!() };
    assert!(loops.count() == 1 && lump.view() != loops.view());
    for finding in [lump, loops] {
        let scene = Figure::new().scene_of_summary(&summary, Some(finding.degree())).unwrap();
        let scene: serde_json::Value = serde_json::from_str(&scene).unwrap();
        assert_eq!(scene["axes"][1]["label"], finding.diagram().axes()[1].label());
        let top = scene["axes"][1]["span"]["high"].as_f64().unwrap();
        assert!((top / finding.regions().window().high().y - 1.0).abs() < 1e-9);
    }
    let (whole, seen) = (words(&svg(Figure::new(), &summary)), loops.view().unwrap());
    assert!(whole.contains("principal component 1") && whole.contains("Colour is the phase"));
    assert!(words(&svg(Figure::new().without_data(), &summary)).contains(seen));
    let page = Figure::new().without_data().summary(&summary, Format::Html).unwrap();
    assert!(String::from_utf8(page).unwrap().contains(seen));
}

#[test]
fn a_volume_is_seen_through_its_ring() {
    let value = |at: i32| {
        let [slice, row, column] = [at / 225, at / 15 % 15, at % 15].map(|it| f64::from(it - 7));
        [(slice.hypot(row) - 5.0).hypot(column); 2]
    };
    let volume = Image::new(&[15; 3], &Vec::from_iter((0..3375).flat_map(value))).unwrap();
    let figure = svg(Figure::new().degrees([1]).show([Layer::Data]), &summarise(volume));
    assert!(words(&figure).contains("mean through 15 columns"));
}

/// Two long bars of heights 6 and 5, and a short one.
fn strips() -> Diagram {
    diagram([([0.0, 1.0, 0.0, 7.0], 1), ([0.0, 3.0, 0.0, 8.0], 1), ([0.0, 9.0, 0.0, 9.5], 1)])
}

fn in_ten() -> Figure {
    Figure::new().window(Window::new(Grade::new(0.0, 0.0), Grade::new(10.0, 10.0)).unwrap())
}

#[test]
fn columns_are_as_high_as_prominences_and_bars_have_their_colours() {
    let widths = |figure: Figure, axis: usize| {
        let svg = figure.svg(&strips()).unwrap();
        let document = Document::parse(&svg).unwrap();
        let sizes = [COLOURS[0], COLOURS[1], GREY].map(|colour| {
            let is_solid = |node: &Node| {
                node.attribute("fill") == Some(colour) && !node.has_attribute("fill-opacity")
            };
            let corners = points(document.descendants().find(is_solid).unwrap());
            corners[4 + axis] - corners[axis]
        });
        (sizes.map(|size| (60.0 * size / sizes[0]).round()), words(&svg))
    };
    let (heights, words) = widths(in_ten().show([Layer::Prominences]), 1);
    assert!(heights == [60.0, 50.0, 5.0] && words.contains("10× gap"), "{heights:?} {words}");
    assert_eq!(widths(in_ten().line(Line::new(45.0, 0.0).unwrap()), 0).0, [60.0, 50.0, 5.0]);
}

#[test]
fn a_flag_for_intervals_turns_them_on() {
    let has_intervals = |figure: Figure| figure.svg(&small()).unwrap().contains(">positive<");
    assert!(!has_intervals(Figure::new()));
    assert!(
        has_intervals(Figure::new().min_length(0.01))
            && has_intervals(Figure::new().max_intervals(9))
    );
    assert!(!has_intervals(Figure::new().show([Layer::Hilbert]).min_length(0.01)));
}

#[test]
fn every_kind_of_data_says_how_it_is_drawn() {
    let circle = |step: usize| [(step as f64 * 0.157).cos(), (step as f64 * 0.157).sin()];
    let apart = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
    let upper = (0..40).flat_map(|a| (a + 1..40).map(move |b| apart(circle(a), circle(b))));
    let lifted = (0..40).map(circle).flat_map(|[x, y]| [x, y, x, 0.0, y]);
    let crater =
        (0..400).flat_map(|at| [(f64::from(at % 20) - 9.5).hypot(f64::from(at / 20) - 9.5); 2]);
    let crater: Vec<f64> = crater.map(|far| (far - 6.0).abs()).collect();
    let kinds: [(Data, &str); 5] = [
        (Points::new(5, lifted.collect()).unwrap().into(), "Projected from 5 dimensions"),
        (Distances::from_upper(40, upper.collect()).unwrap().into(), "multidimensional scaling"),
        (Image::new(&[20, 20], &crater).unwrap().into(), "Grey shows the first parameter"),
        (Image::new(&[2, 20, 20], &crater.repeat(2)).unwrap().into(), "mean through 2 slices"),
        (Image::new(&[400], &crater).unwrap().into(), "position"),
    ];
    for (data, note) in kinds {
        let summary = summarise(data);
        let svg = svg(Figure::new().show([Layer::Data]), &summary);
        assert!(words(&svg).contains(note), "{note}");
        assert!(Figure::new().summary(&summary, Format::Html).is_ok());
    }

    let graph =
        Graph::new(3, [[0, 1], [1, 2]]).unwrap().with_edge_values(2, vec![0.0, 1.0, 1.0, 0.0]);
    let (graph, context) = (Loaded::from(Data::from(graph.unwrap())), Context::new());
    assert!(Figure::new().plot(&graph, Format::Svg, &context).is_ok());
    let alone = Figure::new().show([Layer::Data]).plot(&graph, Format::Svg, &context);
    assert!(alone.unwrap_err().message().contains("no data to draw"));
}

#[test]
fn many_points_are_thinned_but_no_cluster_is_lost() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut coordinates: Vec<f64> = (0..400_000).map(|_| rng.f64()).collect();
    coordinates[399_998] = 1e9;
    let labels: Vec<i64> =
        (0..200_000).map(|row| if (7..10).contains(&row) { 1 } else { row % 2 - 1 }).collect();
    let data = Data::from(Points::new(2, coordinates).unwrap()).into();
    let svg =
        String::from_utf8(Figure::new().clusters(&data, &labels, Format::Svg).unwrap()).unwrap();
    let drawn = dots(&svg, GREY).len();
    assert!(svg.len() < 400_000 && (9000..11_000).contains(&drawn));
    assert!(
        words(&svg).replace(',', "").contains(&format!("drawing only to {drawn} of 200000 points"))
    );
    assert!(
        (4500..5500).contains(&dots(&svg, COLOURS[0]).len()) && dots(&svg, COLOURS[1]).len() == 3
    );
    for (labels, format) in [(&labels[1..], Format::Svg), (&labels[..], Format::Html)] {
        assert_eq!(
            Figure::new().clusters(&data, labels, format).unwrap_err().kind(),
            ErrorKind::Argument
        );
    }
}

#[test]
fn extreme_points_stay_on_the_sheet() {
    let values = [f64::MIN, -1e17, -1.0, 0.0, 5e-324, 1e-9, 1.0, 1.0 + 2e-16, 3e200, f64::MAX];
    let mut rng = fastrand::Rng::with_seed(4);
    for round in 0..400 {
        let (dimension, count, first) = (1 + round % 4, rng.usize(1..5), rng.usize(..values.len()));
        let pool = &values[first..rng.usize(first + 1..=values.len())];
        let coordinates = (0..dimension * count).map(|_| pool[rng.usize(..pool.len())]).collect();
        let data = Data::from(Points::new(dimension, coordinates).unwrap()).into();
        let svg = Figure::new().clusters(&data, &[0, 1, -1, 0][..count], Format::Svg).unwrap();
        let svg = String::from_utf8(svg).unwrap().replace("h0", "");
        let document = Document::parse(&svg).unwrap();
        let size = ["width", "height"].map(|name| number(document.root_element(), name));
        for path in document.descendants().filter(|node| node.has_tag_name("path")) {
            let inside = |(index, value): (usize, &f64)| (0.0..=size[index % 2]).contains(value);
            assert!(points(path).iter().enumerate().all(inside), "{data:?}");
        }
        assert!(size[0] < 1500.0 && !svg.contains("NaN"), "{data:?}");
    }
}
