//! Unbounded integers that stay machine words while they fit.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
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

    #[inline]
    pub fn small(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(n) => Some(n),
            Repr::Big(_) => None,
        }
    }

    #[inline]
    pub fn index(&self) -> Option<usize> {
        usize::try_from(self.small()?).ok()
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        *self < Int::ZERO
    }

    #[inline]
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(n) => u64::from(64 - n.unsigned_abs().leading_zeros()),
            Repr::Big(n) => n.bits(),
        }
    }

    #[inline]
    pub fn plus(&self, other: &Int) -> Int {
        self.combine(other, i64::checked_add, |x, y| x + y)
    }

    #[inline]
    pub fn minus(&self, other: &Int) -> Int {
        self.combine(other, i64::checked_sub, |x, y| x - y)
    }

    #[inline]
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

    /// Towards zero, as in C. `None` for a zero divisor.
    pub fn truncated_quotient(&self, other: &Int) -> Option<Int> {
        (*other != Int::ZERO).then(|| self.combine(other, i64::checked_div, |x, y| x / y))
    }

    /// With the sign of `self`, as in C. `None` for a zero divisor.
    pub fn truncated_remainder(&self, other: &Int) -> Option<Int> {
        (*other != Int::ZERO).then(|| self.combine(other, i64::checked_rem, |x, y| x % y))
    }

    pub fn gcd(&self, other: &Int) -> Int {
        let small = |x: i64, y: i64| x.unsigned_abs().gcd(&y.unsigned_abs()).try_into().ok();
        self.combine(other, small, |x, y| x.gcd(&y))
    }

    /// `None` for a negative exponent. The caller keeps the result within what memory can hold.
    pub fn power(&self, exponent: &Int) -> Option<Int> {
        // The powers of -1, 0 and 1 depend only on the exponent's parity, however large it is.
        let is_odd = exponent.remainder(&2.into())? != Int::ZERO;
        let exponent = match exponent.index().and_then(|n| u32::try_from(n).ok()) {
            None if self.bits() <= 1 && !exponent.is_negative() => 2 + u32::from(is_odd),
            exponent => exponent?,
        };
        Some(
            self.small()
                .and_then(|n| n.checked_pow(exponent))
                .map_or_else(|| self.big().pow(exponent).into(), Int::from),
        )
    }

    pub fn power_of_two(exponent: u32) -> Int {
        (BigInt::from(1) << exponent).into()
    }

    /// `None` for a negative shift. The caller keeps the result within what memory can hold.
    pub fn shifted_left(&self, by: &Int) -> Option<Int> {
        if *self == Int::ZERO && !by.is_negative() {
            return Some(Int::ZERO);
        }
        Some(self.times(&Int::from(2).power(by)?))
    }

    /// Rounds down. `None` for a negative shift.
    pub fn shifted_right(&self, by: &Int) -> Option<Int> {
        let by = (!by.is_negative()).then(|| by.index().unwrap_or(usize::MAX).min(self.bits() as usize))?;
        Some(self.small().map_or_else(|| (self.big() >> by).into(), |n| (n >> by.min(63)).into()))
    }

    pub fn bit_and(&self, other: &Int) -> Int {
        self.combine(other, |x, y| Some(x & y), |x, y| x & y)
    }

    pub fn bit_or(&self, other: &Int) -> Int {
        self.combine(other, |x, y| Some(x | y), |x, y| x | y)
    }

    pub fn bit_xor(&self, other: &Int) -> Int {
        self.combine(other, |x, y| Some(x ^ y), |x, y| x ^ y)
    }

    /// The character with this code point, if there is one.
    pub fn character(&self) -> Option<char> {
        char::from_u32(self.index()?.try_into().ok()?)
    }

    /// Digits in base 2, 8 or 16, with no sign.
    pub fn from_digits(digits: &str, radix: u32) -> Result<Int, NotAnInteger> {
        let is_plain = digits.len() <= crate::limits::DIGITS && digits.chars().all(|c| c.is_digit(radix));
        is_plain.then(|| BigInt::parse_bytes(digits.as_bytes(), radix)).flatten().map(Int::from).ok_or(NotAnInteger)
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
    #[inline]
    fn from(n: i64) -> Int {
        Int(Repr::Small(n))
    }
}

impl From<BigInt> for Int {
    fn from(n: BigInt) -> Int {
        n.to_i64().map_or_else(|| Int(Repr::Big(Arc::new(n))), Int::from)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("not an integer of at most {} digits", crate::limits::DIGITS)]
pub struct NotAnInteger;

impl FromStr for Int {
    type Err = NotAnInteger;

    fn from_str(text: &str) -> Result<Int, NotAnInteger> {
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        if digits.len() > crate::limits::DIGITS || !digits.bytes().all(|b| b.is_ascii_digit()) {
            return Err(NotAnInteger);
        }
        text.parse::<i64>().map(Int::from).or_else(|_| text.parse::<BigInt>().map(Int::from).map_err(|_| NotAnInteger))
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(x), Repr::Small(y)) => x.cmp(y),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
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
