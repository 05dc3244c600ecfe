//! A fixed-length set of small numbers, for work on many rows at once.

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bits(pub Vec<u64>);

impl Bits {
    pub fn empty(length: usize) -> Bits {
        Bits(vec![0; length.div_ceil(64)])
    }

    pub fn full(length: usize) -> Bits {
        Bits((0..length).step_by(64).map(|start| u64::MAX >> (64 - (length - start).min(64))).collect())
    }

    pub fn from_fn(length: usize, mut has: impl FnMut(usize) -> bool) -> Bits {
        let mut bits = Bits::empty(length);
        (0..length).for_each(|at| bits.0[at / 64] |= u64::from(has(at)) << (at % 64));
        bits
    }

    pub fn has(&self, at: usize) -> bool {
        self.0[at / 64] >> (at % 64) & 1 == 1
    }

    pub fn set(&mut self, at: usize, to: bool) {
        self.0[at / 64] = self.0[at / 64] & !(1 << (at % 64)) | u64::from(to) << (at % 64);
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|word| *word == 0)
    }

    pub fn is_subset(&self, other: &Bits) -> bool {
        self.0.iter().zip(&other.0).all(|(x, y)| x & !y == 0)
    }

    /// The size of the intersection.
    pub fn shared(&self, other: &Bits) -> usize {
        self.0.iter().zip(&other.0).map(|(x, y)| (x & y).count_ones() as usize).sum()
    }

    fn zipped(&self, other: &Bits, combine: impl Fn(u64, u64) -> u64) -> Bits {
        Bits(self.0.iter().zip(&other.0).map(|(x, y)| combine(*x, *y)).collect())
    }

    pub fn and(&self, other: &Bits) -> Bits {
        self.zipped(other, |x, y| x & y)
    }

    pub fn or(&self, other: &Bits) -> Bits {
        self.zipped(other, |x, y| x | y)
    }

    pub fn xor(&self, other: &Bits) -> Bits {
        self.zipped(other, |x, y| x ^ y)
    }

    pub fn without(&self, other: &Bits) -> Bits {
        self.zipped(other, |x, y| x & !y)
    }

    pub fn members(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(index, word)| {
            let rest = std::iter::successors(Some(*word), |word| Some(word & word.wrapping_sub(1)));
            rest.take_while(|word| *word != 0).map(move |word| index * 64 + word.trailing_zeros() as usize)
        })
    }
}
