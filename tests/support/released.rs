//! Macros for the library crates' `released` tests. Each compiles only while an item keeps its released shape.

/// The struct can be built from exactly these fields.
macro_rules! fields {
    ($name:ident { $($field:ident: $type:ty),* $(,)? }) => {
        let _ = |$($field: $type),*| $name { $($field),* };
    };
}

/// The enum has exactly these variants, so that a `match` needs no further arm.
macro_rules! variants {
    ($name:ident {
        $($variant:ident $(($($type:ty),*))? $({ $($field:ident: $field_type:ty),* })?),* $(,)?
    }) => {
        let _ = |value: $name| match value {
            $($name::$variant $(($(variants!(@any $type)),*))? $({ $($field: _),* })? => {
                $(let _: fn($($type),*) -> $name = $name::$variant;)?
                $(let _ = |$($field: $field_type),*| $name::$variant { $($field),* };)?
            })*
        };
    };
    (@any $type:ty) => { _ };
}

/// The type implements these traits.
macro_rules! implements {
    ($type:ty: $($bound:path),*) => {{
        fn check<T: ?Sized $(+ $bound)*>() {}
        check::<$type>();
    }};
}

/// The auto traits of plain data.
pub trait Plain: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe {}

impl<T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe> Plain for T {}
