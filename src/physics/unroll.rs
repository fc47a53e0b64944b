//! Loops over the values of a record, written out before the optimiser sees them.
//!
//! A kernel inlines hundreds of these short loops into one function. Left as loops, they take LLVM
//! a third of the kernels' build time to unroll.

/// `for $index in 0..$count`, for a constant count of at most 32.
#[macro_export]
macro_rules! unrolled {
    (for $index:ident in 0..$count:expr => $body:block) => {
        $crate::unrolled!(@each $index, $count, $body, 32:
            0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31)
    };
    (for component $index:ident in 0..$count:expr => $body:block) => {
        $crate::unrolled!(@each $index, $count, $body, 3: 0 1 2)
    };
    (@each $index:ident, $count:expr, $body:block, $most:literal: $($value:literal)*) => {{
        const { assert!($count <= $most) };
        $(if const { $value < $count } {
            let $index: usize = $value;
            $body
        })*
    }};
}
