//! The columns of a table that are no coordinates: weights, dates, names and classes.

use super::*;

#[test]
fn weights_come_from_a_column_and_follow_their_rows() {
    let text = "x,count,y,kind\n0.5,2,1,a\n3,0,4,b\n7,1.5,2,a\n";
    for options in [plain(), plain().columns(["1-3"])] {
        for column in ["count", "2"] {
            let table = loaded(text, &options.clone().weights(column));
            assert_eq!(table.data(), Some(&points(2, &[0.5, 1.0, 3.0, 4.0, 7.0, 2.0])));
            assert_eq!(table.weights(), Some(&[2.0, 0.0, 1.5][..]));
            assert!(table.account().as_str().contains("weights from column 2 (\"count\")"));
        }
    }
    let weighted = plain().weights("count");
    let weights = |text, options: ReadOptions| loaded(text, &options).weights().unwrap().to_vec();
    assert_eq!(weights(text, weighted.clone().rows_where("kind", "a")), [2.0, 1.5]);
    let dropping = weighted.clone().drop_missing(true);
    assert_eq!(weights("x,count\n1,2\n3,NA\n4,5\n", dropping.clone()), [2.0, 5.0]);
    assert_eq!(weights(text, dropping.function_file("f").file("f", *b"NA\n1\n2\n")), [0.0, 1.5]);
    assert_eq!(loaded(text, &plain()).weights(), None);

    for (weight, cause) in [("-1", "negative"), ("inf", "finite"), ("", "empty"), ("few", "few")] {
        refused(format!("x,count\n1,2\n3,{weight}\n"), &weighted, &["line 3", "\"count\"", cause]);
    }
    refused("x,count\n1,0\n3,0\n", &weighted, &["every weight is zero"]);
    refused("from,to,count\na,b,1\n", &weighted, &["`--weights` does not apply to"]);
}

#[test]
fn weights_in_memory_are_checked() {
    let with = |weights: &[f64]| Loaded::from(points(1, &[0.0, 1.0])).with_weights(weights.into());
    assert_eq!(with(&[0.0, 2.5]).unwrap().weights(), Some(&[0.0, 2.5][..]));
    for (weights, cause) in [(&[1.0][..], "weights, not 1"), (&[1.0, f64::NAN], "point 1")] {
        assert!(with(weights).unwrap_err().message().contains(cause));
    }
    let graph = Loaded::from(data("from,to\na,b\n", &plain()));
    assert!(graph.with_weights(vec![1.0; 2]).unwrap_err().message().contains("neither"));
}

#[test]
fn dates_name_the_rows_however_they_are_spelt() {
    let expected = points(2, &[0.5, 1.0, 3.0, 4.5, 7.5, 2.0, 1.5, 6.0]);
    let rows = ["0.5,1", "3,4.5", "7.5,2", "1.5,6"];
    for form in [
        "2026-12-2#",
        "2026/12/#",
        "2#/12/2026",
        "12/2#/26",
        "2#.12.2026",
        "#. 12. 2026",
        "2#-Dec-26",
        "2# December 2026",
        "#th Dec 2026",
        "2#. März 2026",
        "\"Dec #, 2026\"",
        "\"Thursday, 2# December 2026\"",
        "Dec 202#",
        "202# Dec",
        "2026-0#",
        "0#/2026",
        "0#.2020",
        "2026Q#",
        "2026-W0#",
        "2026年12月#日",
        "2026122#",
        "20261224T10300#",
        "2026-12-24T10:30:0#.250+01:00",
        "12/24/2026 #:30 PM",
        "#:30",
        "10:30:0#.125",
    ] {
        let dates = [1, 2, 3, 4].map(|count| form.replace('#', &count.to_string()));
        let names = dates.clone().map(|date| date.replace('"', ""));
        let each = |row: fn(&str, &str) -> String| -> String {
            dates.iter().zip(rows).map(|(date, numbers)| row(date, numbers) + "\n").collect()
        };
        let first = each(|date, numbers| format!("{date},{numbers}"));
        let last = each(|date, numbers| format!("{numbers},{date}"));
        for text in [format!("when,x,y\n{first}"), format!("x,y,when\n{last}"), first, last] {
            let table = loaded(&text, &plain());
            assert_eq!(table.data(), Some(&expected), "{text}");
            assert_eq!(table.row_names(), Some(&names[..]), "{text}");
            assert!(table.account().as_str().contains("name the rows"), "{text}");
        }
    }
    let table = loaded("Date,site,x\n46380,a,1.5\n46381,b,2.5\n", &plain());
    assert_eq!(table.row_names().unwrap(), ["a", "b"]);
    assert!(table.account().as_str().contains("(\"Date\") set aside as dates"));
    for text in [
        "2026-12-24 10:30 1.5\n2026-12-24 10:31 2.5\n",
        "from,to,x\n2026-01-01,2026-01-31,1.5\n2026-02-01,2026-02-28,2.5\n",
        "day,x\n24/12/2026,1.5\nNA,2.5\n",
    ] {
        assert_eq!(data(text, &plain()), points(1, &[1.5, 2.5]), "{text}");
    }
}

#[test]
fn a_column_that_looks_like_classes_gets_a_hint() {
    let account = |header: &str, row: fn(usize) -> String, options: ReadOptions| {
        let rows: String = (0..30).map(|at| row(at) + "\n").collect();
        read(format!("{header}\n{rows}"), &options).account()
    };
    let markers = |at| format!("{at}.5,{},{}.25,{}", at % 2, at * 7 % 30, at % 3);
    let hint = account("x,CD8,y,stage", markers, plain());
    assert!(hint.contains("column 2 (\"CD8\"), column 4 (\"stage\") look like classes"), "{hint}");
    assert!(hint.contains("`--columns 1,3`"), "{hint}");
    assert!(!account("x,CD8,y,stage", markers, plain().columns(["1-4"])).contains("classes"));

    let scores = |at| format!("{},{},{}", at % 5, at % 7, at % 3);
    assert!(!account("a,b,c", scores, plain()).contains("classes"));
    let hint = account("a,b,True_Labels", scores, plain());
    assert!(hint.contains("(\"True_Labels\") looks like") && hint.contains("`--columns 1-2`"));
    let hint = account("Year,x", |at| format!("{}.5,{}.25", 1990 + at, at % 7), plain());
    assert!(hint.contains("(\"Year\") looks like times") && hint.contains("`--columns 2`"));
    assert!(!account("x,target", |at| format!("{at}.5,{at}.25"), plain()).contains("classes"));
}

#[test]
fn any_text_can_be_a_name() {
    let expected = points(2, &[0.5, 1.0, 3.0, 4.5, 7.5, 2.0]);
    for names in [
        ["Alien", "1917", "Brazil"],
        ["1917", "2.10", "Up"],
        ["007", "1e3", "3D7"],
        ["4T1_0", "4T1_1", "10x_2"],
        ["10A", "10B", "3C"],
        ["3a", "3b", "4a"],
        ["a;1;b", "c;2;d", "e;3;f"],
        ["a|b", "c|d", "e|f"],
        ["Lot # 5", "Lot # 6", "Lot 7"],
        ["pipe 5\" wide", "\"Big\" Al", "6\""],
        ["Lee, Ann", "Roe, Bo", "1,5"],
    ] {
        for mark in [",", ";", "\t"] {
            let cells = names.map(|name| match name.contains('"') || name.contains(mark) {
                true => format!("\"{}\"", name.replace('"', "\"\"")),
                false => name.into(),
            });
            let each = |row: &dyn Fn(&str, String) -> String| -> String {
                let numbers = ["0.5,1", "3,4.5", "7.5,2"].map(|it| it.replace(',', mark));
                cells.iter().zip(numbers).map(|(name, numbers)| row(name, numbers)).collect()
            };
            let first = each(&|name, numbers| format!("\n{name}{mark}{numbers}"));
            let last = each(&|name, numbers| format!("\n{numbers}{mark}{name}"));
            for (header, rows) in [("name,x,y", first), ("x,y,Name", last)] {
                let text = header.replace(',', mark) + &rows;
                let table = loaded(&text, &plain());
                assert_eq!(table.data(), Some(&expected), "{text}");
                assert_eq!(table.row_names().unwrap(), names, "{text}");
            }
        }
    }
    for text in [
        "film,x,y\n1917,0.5,1\nAlien,3,4.5\nUp,7.5,2\n",
        "Alien,0.5,1\nUp,3,4.5\n1917,7.5,2\n",
        "4T1_0 0.5 1\n4T1_1 3 4.5\n4T1_2 7.5 2\n",
        "version;x;y\n2.0;0,5;1\nnew;3;4,5\nold;7,5;2\n",
        "gene,12,24\nabc,0.5,1\ndef,3,4.5\nghi,7.5,2\n",
        "Rows,3,4\nname,x,y\nann,0.5,1\nbob,3,4.5\neve,7.5,2\n",
        "Rows,3\nwho,x,y\n,mm,mm\nann,0.5,1\nbob,3,4.5\neve,7.5,2\n",
    ] {
        assert_eq!(data(text, &plain()), expected, "{text}");
    }
    assert_eq!(loaded("who,x,y\n,mm,mm\nann,1,2\n", &plain()).column_names(), ["x", "y"]);
}

#[test]
fn numbers_with_a_fault_are_not_taken_for_names() {
    for cells in
        [["12kg", "3kg", "4kg"], ["ND", "ND", "4"], ["$1.5", "$2", "$3"], ["5%", "6%", "7%"]]
    {
        let [a, b, c] = cells;
        refused(format!("x,mass\n1.5,{a}\n2,{b}\n3,{c}\n"), &plain(), &["line 2", "`--columns`"]);
    }
}

#[test]
fn all_under_a_header_is_data() {
    for text in [
        "date,value\n2026-01-01,about 3\n2026-01-02,4\n2026-01-03,5\n",
        "name,x,y\nann,lost,lost\nbob,1,2\neve,3,4\n",
        "who,mass\nann,about 3\nbob,4\neve,5\n",
    ] {
        refused(text, &plain(), &["line 2", "column 2"]);
    }
    assert_eq!(data("x,y\n0,1\n0.5,1.5\n2.5,0.5\n3.5,1.5\n1.5,2.5\n", &plain()).len(), 5);
}

#[test]
fn rows_are_chosen_by_the_spelling_of_an_id() {
    let chosen = |ids: [&str; 3], id: &str| {
        let rows = ids.map(|id| format!("{}{id}\n", "1.5,".repeat(20))).concat();
        let table = loaded(&rows, &plain().header(false).rows_where("21", id));
        Vec::from_iter((0..table.data().unwrap().len()).map(|point| table.row(point)))
    };
    let (one, other) = ("720575940600000001", "720575940600000002");
    assert_eq!(chosen([one, other, one], one), [0, 2]);
    assert_eq!(chosen(["1", "2.0", "2"], "2.00"), [1, 2]);
    assert_eq!(chosen(["Zo\u{eb}", "Zoe", "Zoe\u{308}"], "Zo\u{eb}"), [0, 2]);
    refused(format!("id,x\n{one},1.5\n"), &plain().rows_where("id", other), &["no row has"]);
    for (value, other) in [("007", "7"), ("CD8", "cd8")] {
        let text = format!("kind,x\n{value},1.5\n{other},2.5\n");
        let table = loaded(&text, &plain().rows_where("kind", value));
        assert_eq!(table.data(), Some(&points(1, &[1.5])));
        assert!(table.account().as_str().contains(&format!("rows with \"{other}\"")));
    }
}

#[test]
fn the_times_of_a_series_are_no_coordinates() {
    for text in [
        "year,month,sold\n2025,11,4\n2025,12,9\n2026,1,2\n2026,2,5\n",
        "volts,Time (s)\n4,0.1\n9,0.25\n2,0.3\n5,0.7\n",
        "1700 4\n1701 9\n1702 2\n1703 5\n",
        "lap,time\n1,4\n2,9\n3,2\n4,5\n",
    ] {
        let source = Source::path("input").reading(plain().file("input", text.as_bytes()));
        let series =
            source.recipe(build::Recipe::new().series(true)).load(&Context::new()).unwrap();
        assert_eq!(series.data(), Some(&points(1, &[4.0, 9.0, 2.0, 5.0])), "{text}");
        assert!(series.account().as_str().contains("name the rows"), "{text}");
        assert_ne!(loaded(text, &plain()).data(), series.data(), "{text}");
    }
}
