//! One bit for each point of a scope. It is `Copy` and lives on the stack, as the search makes millions.

use std::ops::{BitAnd, BitOr, Not, Range};

const WORDS: usize = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Mask([u64; WORDS]);

impl Mask {
    pub const POINTS: usize = 64 * WORDS;
    pub const NONE: Mask = Mask([0; WORDS]);

    pub fn of(points: impl IntoIterator<Item = usize>) -> Mask {
        let mut mask = Mask::NONE;
        points.into_iter().for_each(|point| mask.set(point));
        mask
    }

    pub fn wherever(keys: &[i64], test: impl Fn(i64) -> bool) -> Mask {
        Mask::pairwise(keys, keys, |key, _| test(key))
    }

    #[inline]
    pub fn pairwise(xs: &[i64], ys: &[i64], test: impl Fn(i64, i64) -> bool) -> Mask {
        let mut mask = Mask::NONE;
        for (word, (xs, ys)) in mask.0.iter_mut().zip(xs.chunks(64).zip(ys.chunks(64))) {
            *word = xs.iter().zip(ys).rev().fold(0, |bits, (x, y)| bits << 1 | u64::from(test(*x, *y)));
        }
        mask
    }

    #[inline]
    pub fn set(&mut self, point: usize) {
        self.0[point / 64] |= 1 << (point % 64);
    }

    #[inline]
    pub fn has(&self, point: usize) -> bool {
        self.0[point / 64] >> (point % 64) & 1 == 1
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|word| *word == 0)
    }

    #[inline]
    pub fn count(&self) -> u32 {
        self.0.iter().filter(|word| **word != 0).map(|word| word.count_ones()).sum()
    }

    #[inline]
    pub fn is_within(&self, other: &Mask) -> bool {
        self.0.iter().zip(&other.0).all(|(mine, theirs)| mine & !theirs == 0)
    }

    #[inline]
    pub fn meets(&self, other: &Mask) -> bool {
        self.0.iter().zip(&other.0).any(|(mine, theirs)| mine & theirs != 0)
    }

    /// The bits of `span`, which is at most 64 long, from the lowest up.
    #[inline]
    pub fn bits(&self, span: &Range<usize>) -> u64 {
        if span.is_empty() {
            return 0;
        }
        let (word, offset) = (span.start / 64, span.start % 64);
        let both = u128::from(self.0[word]) | u128::from(self.0.get(word + 1).copied().unwrap_or(0)) << 64;
        (both >> offset) as u64 & u64::MAX >> (64 - span.len())
    }

    pub fn fingerprint(&self) -> u64 {
        self.0
            .iter()
            .enumerate()
            .filter(|(_, word)| **word != 0)
            .fold(0, |hash, (at, word)| mixed(hash ^ at as u64, *word))
    }

    pub fn points(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().enumerate().flat_map(|(at, word)| ones(word).map(move |bit| 64 * at + bit))
    }
}

pub fn ones(word: u64) -> impl Iterator<Item = usize> {
    let rest = std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)));
    rest.take_while(|word| *word != 0).map(|word| word.trailing_zeros() as usize)
}

/// One step of a hash whose 64 bits stand in for the thing hashed. A collision only hides a candidate.
#[inline]
pub fn mixed(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word ^ 0x2545_F491_4F6C_DD1D) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
}

macro_rules! wordwise {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Mask {
            type Output = Mask;

            #[inline]
            fn $method(self, other: Mask) -> Mask {
                Mask(std::array::from_fn(|at| self.0[at].$method(other.0[at])))
            }
        }
    )*};
}

wordwise!(BitAnd bitand, BitOr bitor);

impl Not for Mask {
    type Output = Mask;

    #[inline]
    fn not(self) -> Mask {
        Mask(self.0.map(|word| !word))
    }
}
