//! Unbounded integers that stay machine words while they fit.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{Euclid, ToPrimitive};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

/// `Big` never holds a value that fits `Small`, so derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Arc<BigInt>),
}

impl Int {
    pub const ZERO: Int = Int(Repr::Small(0));

    pub fn small(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(n) => Some(n),
            Repr::Big(_) => None,
        }
    }

    pub fn index(&self) -> Option<usize> {
        usize::try_from(self.small()?).ok()
    }

    pub fn is_negative(&self) -> bool {
        *self < Int::ZERO
    }

    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(n) => u64::from(64 - n.unsigned_abs().leading_zeros()),
            Repr::Big(n) => n.bits(),
        }
    }

    pub fn plus(&self, other: &Int) -> Int {
        self.combine(other, i64::checked_add, |x, y| x + y)
    }

    pub fn minus(&self, other: &Int) -> Int {
        self.combine(other, i64::checked_sub, |x, y| x - y)
    }

    pub fn times(&self, other: &Int) -> Int {
        self.combine(other, i64::checked_mul, |x, y| x * y)
    }

    /// Euclidean, as in SMT-LIB. `None` for a zero divisor.
    pub fn quotient(&self, other: &Int) -> Option<Int> {
        (*other != Int::ZERO).then(|| self.combine(other, i64::checked_div_euclid, |x, y| x.div_euclid(&y)))
    }

    /// Never negative. `None` for a zero divisor.
    pub fn remainder(&self, other: &Int) -> Option<Int> {
        (*other != Int::ZERO).then(|| self.combine(other, i64::checked_rem_euclid, |x, y| x.rem_euclid(&y)))
    }

    pub fn negated(&self) -> Int {
        Int::ZERO.minus(self)
    }

    pub fn abs(&self) -> Int {
        if self.is_negative() { self.negated() } else { self.clone() }
    }

    #[inline]
    fn combine(&self, other: &Int, small: fn(i64, i64) -> Option<i64>, big: fn(BigInt, BigInt) -> BigInt) -> Int {
        if let (Repr::Small(x), Repr::Small(y)) = (&self.0, &other.0)
            && let Some(n) = small(*x, *y)
        {
            return n.into();
        }
        big(self.big(), other.big()).into()
    }

    fn big(&self) -> BigInt {
        match &self.0 {
            Repr::Small(n) => BigInt::from(*n),
            Repr::Big(n) => (**n).clone(),
        }
    }
}

impl From<i64> for Int {
    fn from(n: i64) -> Int {
        Int(Repr::Small(n))
    }
}

impl From<BigInt> for Int {
    fn from(n: BigInt) -> Int {
        n.to_i64().map_or_else(|| Int(Repr::Big(Arc::new(n))), Int::from)
    }
}

impl FromStr for Int {
    type Err = ();

    fn from_str(text: &str) -> Result<Int, ()> {
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        if digits.len() > crate::limits::DIGITS || !digits.bytes().all(|b| b.is_ascii_digit()) {
            return Err(());
        }
        text.parse::<i64>().map(Int::from).or_else(|_| text.parse::<BigInt>().map(Int::from).map_err(drop))
    }
}

impl Ord for Int {
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(x), Repr::Small(y)) => x.cmp(y),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Int {
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Repr::Small(n) => n.fmt(f),
            Repr::Big(n) => n.fmt(f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
