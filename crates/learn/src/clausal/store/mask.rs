//! One bit for each row of a table.

use std::ops::{BitAnd, BitOr, BitXor, Not};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mask<const WORDS: usize>(pub [u64; WORDS]);

impl<const WORDS: usize> Mask<WORDS> {
    pub const ROWS: usize = 64 * WORDS;
    pub const NONE: Self = Mask([0; WORDS]);

    pub fn of(rows: impl IntoIterator<Item = usize>) -> Self {
        let mut mask = Self::NONE;
        rows.into_iter().for_each(|row| mask.0[row / 64] |= 1 << (row % 64));
        mask
    }

    #[inline]
    pub fn has(&self, row: usize) -> bool {
        self.0[row / 64] >> (row % 64) & 1 == 1
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|word| *word == 0)
    }

    #[inline]
    pub fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    #[inline]
    pub fn is_within(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(mine, theirs)| mine & !theirs == 0)
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(mine, theirs)| mine & theirs != 0)
    }

    /// Itself if `truth`, else its complement.
    #[inline]
    pub fn signed(self, truth: bool) -> Self {
        if truth { self } else { !self }
    }

    pub fn rows(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().enumerate().flat_map(|(at, word)| {
            let rest = std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)));
            rest.take_while(|word| *word != 0).map(move |word| 64 * at + word.trailing_zeros() as usize)
        })
    }
}

macro_rules! wordwise {
    ($($name:ident $method:ident),*) => {$(
        impl<const WORDS: usize> $name for Mask<WORDS> {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                Mask(std::array::from_fn(|at| self.0[at].$method(other.0[at])))
            }
        }
    )*};
}

wordwise!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl<const WORDS: usize> Not for Mask<WORDS> {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Mask(std::array::from_fn(|at| !self.0[at]))
    }
}
