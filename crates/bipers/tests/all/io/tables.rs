//! Points, matrices and edge lists, as people save them.

use bipers::build::{Distances, Graph, Points};

use super::*;

const POINTS: &str = "0.5,1.25\n-2.5,0.001\n3.5,4.5\n1.5,0.25\n7.5,2.5\n";

#[test]
fn points_are_the_same_however_they_are_saved() {
    let coordinates = vec![0.5, 1.25, -2.5, 0.001, 3.5, 4.5, 1.5, 0.25, 7.5, 2.5];
    let expected = Data::from(Points::new(2, coordinates).unwrap());
    let each = |row: &dyn Fn(usize, &str) -> String| -> String {
        POINTS.lines().enumerate().map(|(index, line)| row(index, line) + "\n").collect()
    };
    let indexed = each(&|index, line| format!("{index},{line}"));
    let named = each(&|index, line| format!("Sample {index},{line}"));
    for (text, note) in [
        (POINTS.into(), "5 points in 2 dimensions"),
        (POINTS.replace('\n', "\r\n"), ""),
        (POINTS.replace('\n', "\r"), ""),
        (POINTS.replace('\n', "\n\n,\n"), ""),
        (POINTS.replace('\n', ",,\n"), ""),
        (POINTS.replace('\n', " # note\n"), ""),
        (POINTS.replace(',', "\t"), ""),
        (POINTS.replace(',', "   "), ""),
        (POINTS.replace(',', " , "), ""),
        (POINTS.replace(',', ", "), ""),
        (POINTS.replace(',', "|"), ""),
        (POINTS.replace(',', ";").replace('.', ","), "decimal commas"),
        (POINTS.replace(',', " ").replace('.', ","), "decimal commas"),
        (format!("sep=;\n{}", POINTS.replace(',', ";")), ""),
        (each(&|_, line| format!("\"{}\"", line.replace(',', "\",\""))), ""),
        (each(&|_, line| format!(",{line}")), ""),
        (POINTS.replace("0.001", "1E-03").replace("-2.5", "\u{2212}.25D+1"), ""),
        (POINTS.replace("0.001", "1.*^-3").replace("7.5", "+75e-001"), ""),
        (format!("\u{feff}x,y\n{POINTS}"), "header on line 1"),
        (format!("Survey 2024; all sites\n\nx,y\n{POINTS}"), "title on line 1"),
        (format!("Run 7 of 9\n{}", POINTS.replace(',', " ")), "title on line 1"),
        (format!("# x y\n{POINTS}"), ""),
        (format!("0,1\n{POINTS}"), "header on line 1"),
        (format!(",x,y\n{indexed}"), "column 1 set aside"),
        (format!(",0,1\n{indexed}"), "column 1 set aside"),
        (format!("x,y\n{indexed}"), "column 1 set aside"),
        (
            format!(",x,y\n{}", each(&|index, line| format!("{index}.5,{line}"))),
            "column 1 set aside",
        ),
        (format!("ID,x,y\n{indexed}"), "column 1 (\"ID\") set aside"),
        (format!("Unnamed: 0,x,y\n{indexed}"), "set aside"),
        (format!("name,x,y\n{named}"), "column 1 (\"name\") set aside"),
        (format!("x,y,kind\n{}", POINTS.replace('\n', ",cat\n")), "column 3 (\"kind\") set aside"),
        (format!("x,y,note\n{POINTS}"), "column 3 (\"note\") is empty"),
        (format!("x,y\n-,-\n{POINTS}"), "header on line 1"),
        (named.replace(',', "\t"), "column 1 set aside"),
    ] {
        assert_eq!(data(&text, &plain()), expected, "{text}");
        let account = read(&text, &plain()).account();
        assert!(account.contains(note), "{account}\n{text}");
    }
    refused(&indexed, &plain(), &["column 1 counts the rows", "`--columns 2-`"]);
    let shuffled = each(&|index, line| format!("{},{line}", index * 2 % 5));
    refused(format!("cell,x,y\n{shuffled}"), &plain(), &["\"cell\") counts the rows"]);
    assert!(read("0,1\n5,3\n2,2\n7,1\n4,4\n", &plain()).account().contains("pandas' header"));
    assert_eq!(data(&indexed, &plain().columns(["2-"])), expected);
    assert!(read(&indexed, &declared(Format::Points)).account().contains("looks like an id"));
    assert_eq!(data(format!("400,410\n{POINTS}"), &plain().header(true)), expected);
    assert_eq!(data(format!("0,1\n{POINTS}"), &plain().header(false)).len(), 6);
}

#[test]
fn every_text_format_reads_in_every_encoding() {
    for path in ["scc", "rivet", "table", "diagram"].into_iter().flat_map(files) {
        let Ok(text) = fs::read_to_string(&path) else { continue };
        let options = if path.ends_with("matrix.csv") { declared(Format::Matrix) } else { plain() };
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let variants: [Vec<u8>; 6] = [
            marked.clone().into(),
            text.replace('\n', "\r").into(),
            text.chars().map(|character| character as u8).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
        ];
        for variant in variants {
            assert_eq!(diagram(variant, &options), diagram(&text, &options), "{path:?}");
        }
    }
    let cyrillic =
        diagram(b"x,\xe2\xe5\xf1\n1,2\n", &plain().function("last").encoding("cp1251").unwrap());
    assert_eq!(cyrillic.axes()[0].label(), "вес");
}

#[test]
fn doubtful_tables_are_refused_by_line_and_cause() {
    for (text, parts) in [
        ("", &["empty"][..]),
        ("x,y\n", &["no rows"]),
        ("1,2,3\n4,,6\n", &["line 2", "column 2 is empty"]),
        ("1,2,3\n4,5\n7,8,9\n", &["line 2", "column 3 is empty"]),
        ("1,2\n4,5,6\n7,8\n", &["line 2", "3 cells"]),
        (",2\n3,4\n5,6\n", &["line 1", "column 1 is empty"]),
        ("x,y\n1,2\n3,abc\n", &["line 3", "column 2 (\"y\")", "\"abc\""]),
        ("abc,2\n3,4\n5,6\n", &["line 1", "\"abc\""]),
        ("1,abc\n3,4\n5,6\n", &["line 1", "\"abc\""]),
        ("1,2\n3,4\nTotal,6\n", &["line 3", "\"Total\""]),
        ("NA,NA\n3,4\n5,6\n", &["line 1", "\"NA\""]),
        ("1,2\n#N/A,4\n5,6\n", &["line 2", "#N/A"]),
        ("1,2\nnan,4\n", &["line 2", "NaN"]),
        ("1,2\ninf,4\n", &["line 2", "infinite"]),
        ("1,2,cat\n3,4,dog\n", &["line 1", "`--columns`"]),
        ("\"1,234\",5\n\"2,000\",6\n", &["line 1", "thousands"]),
        ("1,5;2\n1.500;3\n", &["line 1", "line 2", "decimal"]),
        ("0,3,4\n3,0,5\n4,5,0\n", &["symmetric", "`--format matrix`", "`--format points`"]),
        ("a,b\n0,3\n3,0\n", &["symmetric"]),
        ("PK\x03\x04", &["zip"]),
        ("\x01\x02\x03\0\0\n", &["not text"]),
    ] {
        refused(text, &plain(), parts);
    }
}

#[test]
fn a_faulty_first_row_of_names_is_no_header() {
    for value in ["n/a", "", "#DIV/0!", "２.５", "about 2.5"] {
        let edges = format!("source,target,length\nann,bob,{value}\nbob,eve,1.5\neve,ann,2\n");
        refused(edges, &plain(), &["line 2", "column 3"]);
    }
    for (text, line) in [
        ("name,x,y\nann,NA,NA\nbob,1.5,2\neve,3,4\n", "line 2"),
        ("name,x,y\nann,,\nbob,1.5,2\neve,3,4\n", "line 2"),
        ("ann,NA,NA\nbob,1.5,2\neve,3,4\n", "line 1"),
        ("x,y,z\n1,2,\"3\nmore\",1\n4,5,6\n7,8,9\n", "line 2"),
    ] {
        refused(text, &plain(), &[line]);
    }
    refused("ann,bob,\nbob,eve,1.5\n", &declared(Format::Edges), &["line 1", "column 3"]);
    for (text, rows) in [
        ("My survey\nann,1,2\nbob,3,4\n", 2),
        ("Trips, from and to\nfrom,to,length\n,,(km)\nann,bob,1\nbob,eve,2\n", 3),
        ("Walks from home to work\nx y\n1 2\n3 4\n", 2),
        ("key,value\nruns,5\nx,y\n1,2\n3,4\n", 2),
    ] {
        assert_eq!(data(text, &plain()).len(), rows, "{text}");
    }
}

#[test]
fn the_function_is_a_column_or_a_file() {
    let expected = rows("--datatype points_fn\n7.5 9 8\n0 0\n3 0\n0 4\n", &plain());
    let last = "x,y,mass\n0,0,7.5\n3,0,9\n0,4,8\n";
    for function in ["last", "mass", "Mass", "3"] {
        assert_eq!(rows(last, &plain().function(function)), expected);
    }
    assert_eq!(diagram(last, &plain().function("last")).axes()[0].label(), "mass");
    let first = ",ball,x,y\n0,7.5,0,0\n1,9,3,0\n2,8,0,4\n";
    assert_eq!(rows(first, &plain().function("first")), expected);
    assert_eq!(rows(first, &plain().function("ball")), expected);
    assert_eq!(rows("# f x y\n7.5 0 0\n9 3 0\n8 0 4\n", &plain().function("f")), expected);
    let remarked = "x,y,mass,note\n0,0,7.5,\n3,0,9,checked\n0,4,8,\n";
    assert_eq!(rows(remarked, &plain().function("last")), expected);
    refused("x,y,mass\n0,0,\n3,0,\n", &plain().function("last"), &["line 2", "\"mass\") is empty"]);
    refused(last, &plain().function("weight"), &["no column \"weight\"", "\"mass\""]);

    let points = "0,0\n3,0\n0,4\n";
    for values in ["7.5\n9\n8\n", "7.5 9 8", "f\n7,5\n9\n8\n", ",f\n0,7.5\n1,9\n2,8\n"] {
        let options = plain().function_file(scratch("values.txt", values));
        assert_eq!(rows(points, &options), expected, "{values}");
    }
    let named = "name,x,y\nc,0,0\na,3,0\nb,0,4\n";
    let with = |values| plain().function_file(scratch("indexed.txt", values));
    assert_eq!(rows(named, &with("f,note\n7.5,\n9,checked\n8,\n")), expected);
    assert_eq!(rows(named, &with("name,f\nc,7.5\na,9\nb,8\n")), expected);
    assert_eq!(rows(points, &with(",f\n4,7.5\n9,9\n11,8\n")), expected);
    for (points, values) in [(points, ",f\n0,7.5\n2,8\n1,9\n"), (named, ",f\nc,7.5\nb,8\na,9\n")] {
        let error = try_read(points, &with(values)).unwrap_err().to_string();
        assert!(error.contains("line 3") && error.contains("order of the points"), "{error}");
    }
    let short = plain().function_file(scratch("short.txt", "1\n2\n"));
    let error = try_read(points, &short).unwrap_err().to_string();
    assert!(error.ends_with("short.txt: the function has 2 values, for 3 points"), "{error}");
}

#[test]
fn matrices_are_the_same_in_every_shape() {
    let upper = vec![1.0, 2.0, 3.0, 4.0, f64::INFINITY, 6.5];
    let expected = Data::from(Distances::from_upper(4, upper).unwrap());
    let triangles = [
        "1 2 3\n4 inf\n6.5\n",
        "1\n2,4\n3,Inf,6.5\n",
        "0 1 2 3\n0 4 inf\n0 6.5\n0\n",
        "0\n1;0\n2;4;0\n3;∞;6,5;0\n",
        ",1,2,3\n,,4,inf\n,,,6.5\n,,,\n",
        ",a,b,c\nb,1,,\nc,2,4,\nd,3,inf,6.5\n",
        ",a,b,c,d\na,,1,2,3\nb,,,4,inf\nc,,,,6.5\nd,,,,\n",
    ];
    let others = [
        "0 1 2 3\n1 0 4 inf\n2 4 0 6.5\n3 inf 6.5 0\n",
        "0 1 2 3\n0 0 4 inf\n0 0 0 6.5\n0 0 0 0\n",
        "nan nan nan nan\n1 nan nan nan\n2 4 nan nan\n3 inf 6.5 nan\n",
        ",1,2,3\n1,,4,inf\n2,4,,6.5\n3,inf,6.5,\n",
        ",a,b,c,d\na,0,1,2,3\nb,1,0,4,inf\nc,2,4,0,6.5\nd,3,inf,6.5,0\n",
        ",5,7,8,9\n5,0,1,2,3\n7,1,0,4,inf\n8,2,4,0,6.5\n9,3,inf,6.5,0\n",
        "0,1,2,3\n0,1,2,3\n1,0,4,inf\n2,4,0,6.5\n3,inf,6.5,0\n",
        "1 0 1 2 3\n2 1 0 4 inf\n3 2 4 0 6.5\n4 3 inf 6.5 0\n",
        "1 2 3 4 inf 6.5\n",
        "1\n2\n3\n4\ninf\n6.5\n",
    ];
    for text in triangles.iter().chain(&others) {
        assert_eq!(data(text, &declared(Format::Matrix)), expected, "{text}");
    }
    for text in triangles {
        assert_eq!(data(text, &plain()), expected, "{text}");
    }
    assert_eq!(data("5\n", &declared(Format::Matrix)).len(), 2);
    assert_eq!(data("0\n", &declared(Format::Matrix)).len(), 1);
}

#[test]
fn bad_matrices_are_refused_by_line_and_cause() {
    for (text, parts) in [
        ("0 1 2\n1 0 3\n2 4 0\n", &["line 3", "not symmetric"][..]),
        ("1 2\n-3\n", &["line 2", "negative"]),
        ("0 1 2\n1 7 3\n2 3 0\n", &["line 2", "diagonal"]),
        ("0,1,2\n1,0,\n2,3,0\n", &["line 2", "empty"]),
        ("0 1 2\n1 0 nan\n2 nan 0\n", &["line 2", "NaN"]),
        ("0 1 2\n1 0 3\n", &["square or triangular"]),
        ("1 2 3\n4 5\n", &["square or triangular"]),
    ] {
        refused(text, &declared(Format::Matrix), parts);
    }
}

#[test]
fn edge_lists_take_numbers_or_names() {
    let path =
        || Graph::new(3, [[0, 1], [1, 2]]).unwrap().with_edge_values(1, vec![0.5, 2.0]).unwrap();
    let numbered = Data::from(path().with_names(vec![1, 4, 9]).unwrap());
    let edges = declared(Format::Edges);
    assert_eq!(data("1 4 0.5\n9 4 2\n", &edges), numbered);
    assert_eq!(data(",weight,Source,Target\n0,0.5,1,4\n1,2,9,4\n", &plain()), numbered);
    assert_eq!(data("from_id,to_id,w\n1,4,0.5\n9,4,2\n", &edges), numbered);
    assert_eq!(data("a,b,0.5\nb,New York,2\n".replace("New", "new"), &edges), path().into());
    assert_eq!(data("a b\nb c\n", &edges), Graph::new(3, [[0, 1], [1, 2]]).unwrap().into());
    assert_eq!(data("Zo\u{eb} b\nZoe\u{308} c\n", &edges).len(), 3);
    assert!(read("ann b\nAnn. c\n", &edges).account().contains("different vertices"));

    let expected = "0,0,0,inf,inf,1\n0,1,2,3,5,1\n";
    for (list, vertices) in [("a b 3 5", "b 1 2\na 0 0\n"), ("7 2 3 5", "id,x,y\n7,0,0\n2,1,2\n")] {
        let options = edges.clone().function_file(scratch("vertices.txt", vertices));
        assert_eq!(rows(list, &options), expected);
    }
    let valued = edges.clone().function_file(scratch("vertices.txt", "5\n6\n7\n"));
    let with_values = |names| {
        Data::from(
            path().with_names(names).unwrap().with_vertex_values(1, vec![5.0, 6.0, 7.0]).unwrap(),
        )
    };
    assert_eq!(data("0 1 0.5\n1 2 2\n", &valued), with_values(vec![0, 1, 2]));
    assert_eq!(data("1 2 0.5\n2 3 2\n", &valued), with_values(vec![1, 2, 3]));
    refused("0 1 1\n1 8 1\n", &valued, &["line 2", "vertex 8 has no value"]);
    refused("0 1 1\n1 1 1\n", &edges, &["line 2", "itself"]);
    refused("0 1 1\n1.5 2 1\n", &edges, &["line 2", "vertex 1.5"]);
    refused("0,1,1\nNA,2,1\n", &edges, &["line 2", "\"NA\""]);
}

#[test]
fn options_that_would_do_nothing_are_refused() {
    refused(
        bytes("scc/triangle.scc"),
        &plain().function("last"),
        &["`--function`", "chain complex"],
    );
    refused(POINTS, &plain().degree_shift(1), &["`--degree-shift`", "points"]);
    refused(bytes("diagram/version1.csv"), &plain().x_descending(true), &["saved diagram"]);
}

#[test]
fn only_edges_and_their_own_values_count() {
    let edges = declared(Format::Edges);
    let expected = data("0 1 3\n1 2 4\n", &edges);
    for text in [
        "% sym positive\n% 2 3\n0 1 3\n1 2 4\n",
        "%2 3\n0 1 3\n% 7 8\n1 2 4\n",
        "0 1 {'weight': 3, 'was': {'a': 1, 'weight': 8, 'b': 2}}\n1 2 {'weight': 4}\n",
        "0 1 {'weight': 3, 'note': \"it's, weight: 8, \", 'at': (1, 2)}\n1 2 {'weight': 4}\n",
    ] {
        assert_eq!(data(text, &edges), expected, "{text}");
    }
    assert_eq!(loaded("% fat,% sugar\n1.5,2\n", &plain()).column_names(), ["% fat", "% sugar"]);
}

#[test]
fn matrix_market_is_read_as_the_format_says() {
    let file = |kind: &str, body: &str| format!("%%MatrixMarket matrix {kind}\n{body}");
    let path = Data::from(Distances::from_entries(3, [(0, 1, 1.0), (1, 2, 1.0)]).unwrap());
    for text in [
        file("coordinate unsigned-integer symmetric", "3 3 2\n2 1 1\n3 2 1\n"),
        file("coordinate pattern symmetric", "3 3 4\n1 1\n2 1\n3 2\n3 3\n"),
    ] {
        assert_eq!(data(&text, &plain()), path, "{text}");
    }
    let column = file("array real general", "3 1\n3\n4\n5\n");
    assert_eq!(data(&column, &plain()), points(1, &[3.0, 4.0, 5.0]));
    let triangle = Distances::from_upper(3, vec![3.0, 4.0, 5.0]).unwrap();
    assert_eq!(data(&column, &declared(Format::Matrix)), triangle.into());
    let square = file("array real general", "2 2\n1\n2\n3\n4\n");
    assert_eq!(data(square, &declared(Format::Points)), points(2, &[1.0, 3.0, 2.0, 4.0]));
    let counts = file("coordinate integer general", "2 3 2\n1 3 7\n2 1 5\n");
    refused(&counts, &plain(), &["`--format points`"]);
    assert_eq!(data(counts, &declared(Format::Points)), points(3, &[0.0, 0.0, 7.0, 5.0, 0.0, 0.0]));
    refused(file("coordinate real general", "2 2 2\n1 2 1\n1 2 1\n"), &plain(), &["two entries"]);
}

#[test]
fn one_far_entry_excuses_no_fault_in_the_others() {
    let sparse = [(0, 1, 1.0), (1, 0, 2.0), (1, 2, 1.0), (2, 3, 1e9)];
    assert!(Distances::from_entries(4, sparse).unwrap_err().message().contains("not symmetric"));
    let square = [5.0, 1.0, 1e9, 1.0, 0.0, 1.0, 1e9, 1.0, 0.0];
    assert!(Distances::from_square(3, &square).unwrap_err().message().contains("to itself"));
    refused("5 1 1e9\n1 0 1\n1e9 1 0\n", &declared(Format::Matrix), &["diagonal has 5"]);
}

/// Threads scan a long table in parts, each of which meets its own words and spellings first.
#[test]
fn a_long_table_reads_as_one() {
    let name = |row: usize| match row % 3 {
        0 => format!("{row:07}"),
        _ => format!("cell {}", row * 7919 % 40_009),
    };
    let point = |row: usize| [row as f64 + 0.5, (row % 97) as f64 / 8.0];
    let line = |row: usize| format!("{};{:?};{:?}\n", name(row), point(row)[0], point(row)[1]);
    let text = format!("name;x;y\n{}", String::from_iter((0..40_000).map(line)));
    for text in [text.clone(), text.replace('.', ",")] {
        let input = loaded(&text, &plain());
        let expected = Points::new(2, (0..40_000).flat_map(point).collect()).unwrap();
        assert!(input.data() == Some(&expected.into()));
        assert!(input.row_names() == Some(&Vec::from_iter((0..40_000).map(name))));
    }
    for last in ["z;1,5;2", "z;1.5;two"] {
        let error = try_read(format!("{text}{last}\n"), &plain()).unwrap_err();
        assert_eq!(error.line(), Some(40_002), "{error}");
    }
}
