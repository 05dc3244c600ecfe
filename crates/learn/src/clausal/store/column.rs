//! The values of one term on 64 rows.
//!
//! Machine arithmetic may be wrong on huge numbers. That only misleads the search: whatever it finds is checked
//! against the answers by the exact evaluator.

use logic::{Int, Op, Relation};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Column {
    pub values: [i32; 64],
    pub defined: u64,
}

/// Where one column is below another, where they are equal, and where both are defined.
#[derive(Clone, Copy)]
pub struct Order {
    below: u64,
    equal: u64,
    defined: u64,
}

impl Order {
    pub fn meets(self, relation: Relation) -> u64 {
        let rows = match relation {
            Relation::Eq => self.equal,
            Relation::Ne => !self.equal,
            Relation::Lt => self.below,
            Relation::Le => self.below | self.equal,
            Relation::Gt => !(self.below | self.equal),
            Relation::Ge => !self.below,
        };
        rows & self.defined
    }
}

pub fn narrowed(n: &Int) -> i32 {
    n.small().and_then(|n| n.try_into().ok()).unwrap_or(if n.is_negative() { i32::MIN } else { i32::MAX })
}

/// Bytes first and bits after, because that shape compiles to vector instructions.
#[inline]
fn rows_where(test: impl Fn(usize) -> bool) -> u64 {
    let bytes: [u8; 64] = std::array::from_fn(|row| test(row).into());
    let gathered = bytes
        .as_chunks::<8>()
        .0
        .iter()
        .map(|eight| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56);
    gathered.enumerate().fold(0, |word, (at, byte)| word | byte << (8 * at))
}

impl Column {
    pub fn constant(n: i32) -> Column {
        Column { values: [n; 64], defined: !0 }
    }

    pub fn of(rows: usize, mut value: impl FnMut(usize) -> Option<i32>) -> Column {
        let mut column = Column { values: [0; 64], defined: 0 };
        for row in 0..rows {
            if let Some(n) = value(row) {
                column.values[row] = n;
                column.defined |= 1 << row;
            }
        }
        column
    }

    pub fn get(&self, row: usize) -> Option<i32> {
        (self.defined >> row & 1 == 1).then_some(self.values[row])
    }

    pub fn map(&self, change: impl Fn(i32) -> i32) -> Column {
        Column { values: self.values.map(change), defined: self.defined }
    }

    #[inline]
    fn zip(&self, other: &Column, join: impl Fn(i32, i32) -> i32) -> Column {
        let values = std::array::from_fn(|row| join(self.values[row], other.values[row]));
        Column { values, defined: self.defined & other.defined }
    }

    /// Only the first `rows` rows matter, which spares slow divisions.
    pub fn arith(&self, operator: Op, other: &Column, rows: usize) -> Column {
        match operator {
            Op::Add => self.zip(other, i32::wrapping_add),
            Op::Sub => self.zip(other, i32::wrapping_sub),
            Op::Mul => self.zip(other, i32::wrapping_mul),
            Op::Min => self.zip(other, i32::min),
            Op::Max => self.zip(other, i32::max),
            Op::Div => Column::of(rows, |row| self.get(row)?.checked_div_euclid(other.get(row)?)),
            _ => Column::of(rows, |row| self.get(row)?.checked_rem_euclid(other.get(row)?)),
        }
    }

    pub fn equal(&self, other: &Column) -> u64 {
        rows_where(|row| self.values[row] == other.values[row]) & self.defined & other.defined
    }

    pub fn order(&self, other: &Column) -> Order {
        let below = rows_where(|row| self.values[row] < other.values[row]);
        Order { below, equal: self.equal(other), defined: self.defined & other.defined }
    }
}
