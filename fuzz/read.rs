//! Any bytes are read or refused, and what is read is the same after it is written and read again.

#![no_main]

use bipers::build::Data;
use bipers::io::{self, Content, Format, ReadOptions, SccOptions};
use bipers::{Context, Field};

/// The options that the first byte of a case stands for.
fn options(choice: u8) -> ReadOptions {
    let options = ReadOptions::new();
    match choice % 24 {
        1 => options.format(Format::Points),
        2 => options.format(Format::Matrix),
        3 => options.format(Format::MatrixFn),
        4 => options.format(Format::Edges),
        5 => options.format(Format::Image),
        6 => options.format(Format::Firep),
        7 => options.format(Format::Diagram),
        8 => options.function("last"),
        9 => options.function("first").header(true),
        10 => options.columns(["3", "1-2"]).format(Format::Matrix),
        11 => options.channels(1, 0),
        12 => options.fill_faces(true).x_descending(true),
        13 => options.degree_shift(-1),
        14 => options.degree_shift(2),
        15 => options.mesh(true).columns(["1", "3"]),
        16 => options.drop_missing(true).function("last"),
        17 => options.rows_where("1", "C"),
        18 => options.format(Format::Phylip),
        19 => options.format(Format::Off),
        20 => options.format(Format::Xyz),
        21 => options.format(Format::Pdb),
        22 => options.weights("last").drop_missing(true),
        23 => options.grey(true),
        _ => options,
    }
}

fn check(case: &[u8]) {
    let Some((&choice, bytes)) = case.split_first() else { return };
    let context = Context::new().with_memory_budget(4 << 20);
    let read = |bytes: &[u8], options: &ReadOptions, context: &Context| {
        io::read(bytes, "case", options, context).map(io::Input::into_content)
    };
    let read_back = |bytes: &[u8]| read(bytes, &ReadOptions::new(), &Context::new()).unwrap();
    let mut written = Vec::new();
    match read(bytes, &options(choice), &context) {
        Ok(Content::Diagram(diagram)) => {
            io::write_json(&diagram, &mut written).unwrap();
            assert!(matches!(read_back(&written), Content::Diagram(again) if again == diagram));
        }
        Ok(Content::Complex(complex)) => {
            let signed = SccOptions::new().field(Field::new(3).unwrap());
            io::write_scc(&complex, &signed, &mut written).unwrap();
            assert!(
                matches!(read_back(&written), Content::Complex(again) if again.len() == complex.len())
            );
            _ = bipers::diagram(&complex, &bipers::Options::new(), &context);
        }
        Ok(Content::Data(mesh @ Data::Mesh(_), recipe)) => {
            if let Ok(complex) = bipers::build::complex(&mesh, &recipe, &context) {
                let odd = bipers::Options::new().field(Field::new(3).unwrap());
                let fault = bipers::diagram(&complex, &odd, &context).err().map(|it| it.kind());
                assert!(matches!(fault, None | Some(bipers::ErrorKind::Limit)));
            }
        }
        Ok(_) => {}
        Err(error) => assert!(!error.to_string().contains('\n'), "{error}"),
    }
}

libfuzzer_sys::fuzz_target!(
    init: rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap(),
    |case: &[u8]| check(case)
);
