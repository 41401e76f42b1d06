//! Grades and grids, as they are typed on the command line.

use std::ffi::OsString;

use bipers::{Grade, Grid, Window};

fn number(text: &str) -> Result<f64, String> {
    let value = text.trim().parse().ok().filter(|value: &f64| !value.is_nan());
    value.ok_or_else(|| format!("\"{}\" is not a number", text.trim()))
}

/// `X,Y`.
pub fn grade(text: &str) -> Result<Grade, String> {
    let (x, y) =
        text.split_once(',').ok_or("give a grade as X,Y, with no blank after the comma")?;
    Ok(Grade::new(number(x)?, number(y)?))
}

/// `X0,Y0,X1,Y1`.
pub fn window(text: &str) -> Result<Window, String> {
    match text.split(',').map(number).collect::<Result<Vec<_>, _>>().as_deref() {
        Ok(&[a, b, c, d]) => {
            Window::new(Grade::new(a, b), Grade::new(c, d)).map_err(|it| it.to_string())
        }
        _ => Err("give the lower left and the upper right corner, as in 0,0,2,1.5".into()),
    }
}

/// The values on one axis of a grid.
#[derive(Clone)]
pub struct Ticks(pub Vec<f64>);

/// `A,B,C`, or `LOW:HIGH:COUNT` for evenly spaced values.
pub fn ticks(text: &str) -> Result<Ticks, String> {
    let [low, high, count] = text.split(':').collect::<Vec<_>>()[..] else {
        let values = text.split(',').map(number).collect::<Result<_, _>>();
        return values.map(Ticks).map_err(|cause| format!("{cause}; give A,B,C or LOW:HIGH:COUNT"));
    };
    let count =
        count.parse().map_err(|_| format!("the count \"{count}\" is not a whole number"))?;
    let (low, high) = (Grade::new(number(low)?, 0.0), Grade::new(number(high)?, 0.0));
    let grid = Grid::regular(low, high, count, 1).map_err(
        |_| "LOW:HIGH:COUNT needs finite ends, LOW at most HIGH, and a count from 1 to 1,000,000",
    )?;
    Ok(Ticks(grid.xs().to_vec()))
}

/// The arguments, with a blank put before each point of a `--path` that starts with a minus sign.
///
/// In a list of no fixed length, clap would take `-1,2` for a flag, or else every later flag for a point.
pub fn shield_path(arguments: impl Iterator<Item = OsString>) -> impl Iterator<Item = OsString> {
    let mut in_path = false;
    arguments.map(move |argument| {
        let text = argument.to_string_lossy();
        let is_point = in_path && grade(&text).is_ok();
        in_path = is_point || text == "--path";
        if is_point && text.starts_with('-') { format!(" {text}").into() } else { argument }
    })
}
