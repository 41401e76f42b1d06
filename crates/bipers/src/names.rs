//! Options that are chosen by name.

use std::fmt::Display;

use crate::{Error, Result};

/// Declares an enum from a table, with a row for each variant: its documentation, its name and,
/// if the enum is followed by a type, a value of that type which `row` returns. A row may
/// be marked `@default`.
macro_rules! table {
    ($(#[$meta:meta])* $table:ident: $type:ty {
        $($(#[doc = $doc:literal])* $variant:ident $name:literal $row:expr),* $(,)?
    }) => {
        table!($(#[$meta])* $table { $($(#[doc = $doc])* $variant $name),* });

        impl $table {
            pub(crate) fn row(self) -> &'static $type {
                match self {
                    $(Self::$variant => const { &$row }),*
                }
            }
        }
    };
    ($(#[$meta:meta])* $table:ident {
        $($(#[doc = $doc:literal])* $(@$default:ident)? $variant:ident $name:literal),* $(,)?
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $table {
            $($(#[doc = $doc])* $(#[$default])? $variant),*
        }

        impl $table {
            /// Every choice that there is.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// What it is, for a help text.
            pub fn about(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!($($doc),*).trim_start()),*
                }
            }
        }

        impl ::std::fmt::Display for $table {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(match self {
                    $(Self::$variant => $name),*
                })
            }
        }
    };
}

/// The one of `all` that is spelt so. If there is none, the error says that there is no `what`.
pub(crate) fn choose<T: Copy + Display>(
    all: &[T],
    spelling: &str,
    what: impl Display,
) -> Result<T> {
    all.iter().copied().find(|known| known.to_string() == spelling).ok_or_else(|| {
        let names: Vec<String> = all.iter().map(T::to_string).collect();
        Error::argument(format!("there is no {what}: choose from {}", names.join(", ")))
    })
}

/// The items as in "a, b and c".
pub(crate) fn listed(items: impl IntoIterator<Item: Display>) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
