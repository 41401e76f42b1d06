//! Options: how they are set, and chosen by name.

use std::fmt::Display;

use crate::{Error, Result};

/// Declares an enum from a table, with a row for each variant: its documentation and its name. One
/// row may be marked `@default`.
///
/// After `Enum: Type`, each row has a value of that type, which `row` returns. After `=> name`, each
/// ends in an expression, and `name!(value)` is that of a value's row. Its paths are resolved where
/// that is called, so the table imports none of the code that depends on its enum.
macro_rules! table {
    ($(#[$meta:meta])* $table:ident $(: $type:ty)? => $dispatch:ident {
        $($(#[doc = $doc:literal])* $variant:ident $name:literal $(: $row:expr)? => $work:expr),* $(,)?
    }) => {
        table!($(#[$meta])* $table { $($(#[doc = $doc])* $variant $name),* });
        table!(@rows $table $($type)? { $($($variant $row,)?)* });
        macro_rules! $dispatch {
            ($value:expr) => { match $value { $($table::$variant => $work),* } };
        }
    };
    (@rows $table:ident {}) => {};
    (@rows $table:ident $type:ty { $($variant:ident $row:expr,)* }) => {
        impl $table {
            pub(crate) fn row(self) -> &'static $type {
                match self { $(Self::$variant => const { &$row }),* }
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

/// Declares the methods of a builder that each assign one field.
macro_rules! setters {
    ($($(#[$meta:meta])* $name:ident($($value:ident: $type:ty),*)
        => $field:ident $([$at:literal])? = $new:expr;)*) => {$(
        $(#[$meta])*
        #[must_use]
        pub fn $name(mut self, $($value: $type),*) -> Self {
            self.$field$([$at])? = $new;
            self
        }
    )*};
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
