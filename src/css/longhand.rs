//! The longhand properties and their values, generated from the table.

use std::sync::Arc;

use super::parse::{
    ValueInput, align, comma_list, content, effects, font, grid, image, layout, length, number, paint, text,
};
use super::property_table;
use super::values::*;
use crate::geom::{Px, Sides, Size};

macro_rules! parser {
    () => {
        ValueInput::take
    };
    ($parser:path) => {
        $parser
    };
}

macro_rules! longhands {
    ($($group:ident (inherited: $inherited:literal) {
        $($(#[$doc:meta])* $getter:ident $name:ident: $type:ty = $initial:expr $(=> $parser:path)?;)+
    })+) => { pastey::paste! {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum LonghandId { $($([<$name:camel>],)+)+ }

        /// A property with its computed value.
        #[derive(Clone, Debug)]
        pub enum Longhand { $($([<$name:camel>]($type),)+)+ }

        /// Each property's name with `_` for `-`, its group, and whether it is inherited.
        const ROWS: &[(&str, &str, bool)] = &[$($((stringify!($name), stringify!($group), $inherited),)+)+];

        impl LonghandId {
            pub const ALL: &[LonghandId] = &[$($(LonghandId::[<$name:camel>],)+)+];

            pub fn parse(self, input: &mut ValueInput) -> Option<Longhand> {
                input.attempt(|input| match self {
                    $($(LonghandId::[<$name:camel>] => parser!($($parser)?)(input).map(Longhand::[<$name:camel>]),)+)+
                })
            }
        }

        impl Longhand {
            pub fn id(&self) -> LonghandId {
                match self { $($(Longhand::[<$name:camel>](_) => LonghandId::[<$name:camel>],)+)+ }
            }
        }
    }};
}

property_table!(longhands);

impl LonghandId {
    pub const COUNT: usize = ROWS.len();

    pub fn name(self) -> String {
        ROWS[self as usize].0.replace('_', "-")
    }

    /// The name of its group in the table.
    pub fn group(self) -> &'static str {
        ROWS[self as usize].1
    }

    pub fn is_inherited(self) -> bool {
        ROWS[self as usize].2
    }
}
