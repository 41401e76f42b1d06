//! Reading SVG and PNG as a viewer would.

use roxmltree::{Document, Node};

pub fn number(node: Node, name: &str) -> f64 {
    node.attribute(name).unwrap().parse().unwrap()
}

pub fn points(node: Node) -> Vec<f64> {
    let words = node.attribute("d").unwrap().split(['M', 'L', 'Z', ' ']);
    words.filter(|word| !word.is_empty()).map(|word| word.parse().unwrap()).collect()
}

pub fn texts(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap().to_owned()).collect()
}

/// Turns pixels back into values by the ticks: the first row of them, and the column.
pub fn ruler(document: &Document) -> impl Fn(f64, f64) -> [f64; 2] + use<> {
    let ticks = |anchor: &str, name: &str, shift: f64| {
        let nodes = document.descendants().filter(|n| n.attribute("text-anchor") == Some(anchor));
        let nodes = nodes.filter(|node| node.attribute("font-size") == Some("11.5"));
        let value = |node: Node| node.text()?.replace('−', "-").parse::<f64>().ok();
        let mut ticks = nodes.filter_map(|node| Some((value(node)?, number(node, name) - shift)));
        let ((a, at_a), (b, at_b)) = (ticks.next().unwrap(), ticks.next().unwrap());
        move |pixel: f64| a + (pixel - at_a) / (at_b - at_a) * (b - a)
    };
    let (across, up) = (ticks("middle", "x", 0.0), ticks("end", "y", 4.0));
    move |x, y| [across(x), up(y)]
}

pub fn decode(file: &[u8]) -> (png::OutputInfo, Vec<u8>) {
    let mut reader = png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    (reader.next_frame(&mut pixels).unwrap(), pixels)
}
