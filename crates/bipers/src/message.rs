//! Text for the user, whose advice on options is data that each front end spells in its own way.

use std::cell::RefCell;
use std::fmt;
use std::ops::Range;

macro_rules! settings {
    ($($setting:ident $name:literal),* $(,)?) => {
        /// An option of a job, as [`Advice`] names it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Setting {
            $(#[doc = concat!("`", $name, "`")] $setting),*
        }

        impl Setting {
            /// Every setting, so that a front end can check that it spells them all.
            pub const ALL: &[Self] = &[$(Self::$setting),*];

            /// Its name: words in lower case, joined by hyphens.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$setting => $name),*
                }
            }
        }
    };
}

settings! {
    Bandwidth "bandwidth",
    Bins "bins",
    Channels "channels",
    Cliques "cliques",
    Columns "columns",
    Cover "cover",
    Degree "degree",
    DegreeShift "degree-shift",
    Delays "delays",
    Descending "descending",
    Diagonal "diagonal",
    Directions "directions",
    DropMissing "drop-missing",
    Encoding "encoding",
    EverySimplex "every-simplex",
    Field "field",
    FillFaces "fill-faces",
    Filtration "filtration",
    Format "format",
    Function "function",
    FunctionFile "function-file",
    Grey "grey",
    Header "header",
    MaxIntervals "max-intervals",
    MaxScale "max-scale",
    Memory "memory",
    Method "method",
    MinLength "min-length",
    NoHeader "no-header",
    Objects "objects",
    PointMetric "point-metric",
    Power "power",
    PrincipalComponents "principal-components",
    Resolution "resolution",
    Sample "sample",
    Series "series",
    Show "show",
    Significance "significance",
    Size "size",
    Spectral "spectral",
    Spread "spread",
    Standardise "standardise",
    Trim "trim",
    VertexDegrees "vertex-degrees",
    Weights "weights",
    Where "where",
    Window "window",
    Wrap "wrap",
    XRange "x-range",
    YImage "y-image",
    YRange "y-range",
}

impl Setting {
    /// The advice to give this setting a value. The items of a list are parted by commas.
    pub fn to(self, value: impl fmt::Display) -> Advice {
        Advice { setting: self, value: Some(value.to_string()) }
    }

    /// The advice to turn this setting on.
    pub(crate) fn on(self) -> Advice {
        Advice { setting: self, value: None }
    }
}

/// An option that a [`Message`] names, perhaps with a value for it.
///
/// Its [`Display`](fmt::Display) form is the command line's, such as `--max-scale 2`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Advice {
    setting: Setting,
    value: Option<String>,
}

impl Advice {
    /// The option.
    pub fn setting(&self) -> Setting {
        self.setting
    }

    /// The value to give it, if one is advised.
    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--{}", self.setting.name())?;
        self.value.iter().try_for_each(|value| write!(f, " {value}"))
    }
}

/// Text that may hold [`Advice`]. Make one with [`message!`](crate::message).
///
/// Its [`Display`](fmt::Display) form spells the advice as the command line does.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    text: String,
    /// Where each stands in the text, between backticks.
    advice: Vec<(Range<usize>, Advice)>,
}

impl Message {
    /// The text, as the command line gives it.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The options that it names, in order.
    pub fn advice(&self) -> impl Iterator<Item = &Advice> {
        self.advice.iter().map(|(_, advice)| advice)
    }

    /// The text, with each piece of advice as `spell` gives it.
    pub fn spelt(&self, mut spell: impl FnMut(&Advice) -> String) -> String {
        let (mut text, mut done) = (String::new(), 0);
        for (place, advice) in &self.advice {
            text.extend([&self.text[done..place.start], &spell(advice)]);
            done = place.end;
        }
        text + &self.text[done..]
    }

    /// Advice with no backticks round it, to be copied.
    pub(crate) fn bare(advice: Advice) -> Self {
        let text = advice.to_string();
        Self { advice: vec![(0..text.len(), advice)], text }
    }

    /// The `parts`, with `separator` between them.
    pub(crate) fn join(parts: impl IntoIterator<Item: Into<Self>>, separator: &str) -> Self {
        let mut whole = Self::default();
        for (at, part) in parts.into_iter().enumerate() {
            whole.text += if at > 0 { separator } else { "" };
            whole.push(part);
        }
        whole
    }

    pub(crate) fn push(&mut self, more: impl Into<Self>) {
        let (Self { text, advice }, start) = (more.into(), self.text.len());
        self.text += &text;
        self.advice
            .extend(advice.into_iter().map(|(at, it)| (start + at.start..start + at.end, it)));
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { text, advice: Vec::new() }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<&Self> for Message {
    fn from(message: &Self) -> Self {
        message.clone()
    }
}

/// A message that is written only if it is needed.
impl<F: FnOnce() -> Self> From<F> for Message {
    fn from(write: F) -> Self {
        write()
    }
}

impl From<Advice> for Message {
    fn from(advice: Advice) -> Self {
        let text = format!("`{advice}`");
        Self { advice: vec![(1..text.len() - 1, advice)], text }
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        setting.on().into()
    }
}

/// Makes a [`Message`] as `format!` makes a string. Each `{}` takes a [`Setting`], [`Advice`],
/// another message or a string; other values are named in the text, as in `{count}`.
///
/// ```
/// use bipers::{Setting, message};
///
/// let pairs = 9;
/// let message = message!("{pairs} pairs: try {}", Setting::MaxScale.to(2));
/// assert_eq!(message.as_str(), "9 pairs: try `--max-scale 2`");
/// assert_eq!(message.spelt(|it| it.setting().name().into()), "9 pairs: try `max-scale`");
/// ```
#[macro_export]
macro_rules! message {
    ($text:literal $(, $part:expr)* $(,)?) => {{
        let draft = $crate::Draft::default();
        _ = ::std::fmt::write(&mut &draft, format_args!($text $(, draft.slot($part))*));
        draft.finish()
    }};
}

/// A message that [`message!`] is writing.
#[doc(hidden)]
#[derive(Default)]
pub struct Draft(RefCell<Message>);

impl Draft {
    /// What, when it is formatted, adds `part` with its advice.
    pub fn slot(&self, part: impl Into<Message>) -> impl fmt::Display {
        struct Slot<'a>(&'a Draft, Message);
        impl fmt::Display for Slot<'_> {
            fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.0.borrow_mut().push(&self.1);
                Ok(())
            }
        }
        Slot(self, part.into())
    }

    pub fn finish(&self) -> Message {
        self.0.take()
    }
}

impl fmt::Write for &Draft {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.borrow_mut().text += text;
        Ok(())
    }
}
