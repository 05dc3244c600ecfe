//! Reads and cuts of arrays. Few short terms land inside an array, so one that does costs less as an index.

use logic::{Op, Sort, Term};

use super::column::{Column, Role, UNDEFINED, Varies, arithmetic};
use super::costs::{self, Cost};
use super::hints::Hints;
use super::solve::Line;
use super::terms::{Budget, listed};

const MOST_ARRAYS: usize = 4;
const MOST_CUTS: usize = 6;

/// Further leaves for a scope with these: each array's size and last index, its cells at likely places, and its parts.
pub fn reads(leaves: &[Column], hints: &Hints, effort: usize) -> Vec<Column> {
    let is_plain_array =
        |leaf: &&Column| leaf.sort.is_array() && leaf.cost <= costs::VARIABLE + 1 && leaf.varies != Varies::Never;
    let mut arrays: Vec<&Column> = leaves.iter().filter(is_plain_array).collect();
    arrays.sort_by_key(|array| array.cost);
    arrays.truncate(MOST_ARRAYS);
    if arrays.is_empty() {
        return Vec::new();
    }
    let mut found = Vec::new();
    for array in arrays.iter().filter(|array| array.varies == Varies::Here) {
        let size = Column::applied(Op::Size, &[array], array.cost + 1, Role::Position);
        let keys: Vec<i64> = size.keys.iter().map(|size| arithmetic(Op::Sub, *size, 1)).collect();
        found.push(Column::of_keys(
            size.term.binary(Op::Sub, Term::int(1)),
            size.cost + 1,
            size.role,
            size.varies,
            keys,
        ));
        found.push(size);
    }
    let is_position =
        |leaf: &&Column| leaf.is_number() && matches!(leaf.role, Role::Plain | Role::Position) && leaf.cost <= 4;
    let seeds: Vec<Column> = leaves.iter().chain(&found).filter(is_position).cloned().collect();
    let mut positions = listed(seeds, hints, Budget { arithmetic: 12 * effort, others: 0 });
    positions.retain(|position| !position.term.any(&|part| part.op().is_some_and(|op| costs::operator(op) > Some(3))));
    let is_index = |leaf: &&Column| {
        leaf.varies == Varies::Here && matches!(leaf.term.form(), logic::Form::Local(_)) && leaf.role == Role::Position
    };
    let index = leaves.iter().find(is_index).filter(|_| effort > 20);
    if let Some(index) = index {
        // Strides, and parents in a tree: the lines through the index with small coefficients.
        let strides = (2..=4).flat_map(|k| {
            (-1..=k).flat_map(move |offset| {
                [Line { factor: k, offset, divisor: 1 }, Line { factor: 1, offset: offset.min(1), divisor: k }]
            })
        });
        for line in strides {
            let keys: Vec<i64> = index.keys.iter().map(|key| line.at(*key)).collect();
            if positions.iter().take(effort / 2).all(|known| *known.keys != *keys) {
                let cost = index.cost + line.cost(hints) - Cost::from(line.offset != 0);
                positions.insert(
                    positions.partition_point(|known| known.cost <= cost).min(effort / 2),
                    Column::of_keys(line.term(&index.term), cost, Role::Position, Varies::Here, keys),
                );
            }
        }
    }
    for array in &arrays {
        let sizes: Vec<i64> =
            (0..array.keys.len()).map(|at| array.cells(at).map_or(UNDEFINED, |cells| cells.len() as i64)).collect();
        let is_here = |position: &&Column| position.varies.max(array.varies) == Varies::Here;
        let inside = |position: &Column, slack: i64| {
            position.keys.iter().zip(&sizes).filter(|(at, size)| (0..**size + slack).contains(*at)).count()
        };
        let filled = sizes.iter().filter(|size| **size > 0).count();
        let role = Role::of(array.term.sort(), Role::Cell);
        let shifts = |position: &&Column| !position.term.applies(Op::Min) && !position.term.applies(Op::Max);
        for position in positions
            .iter()
            .filter(is_here)
            .filter(shifts)
            .filter(|position| 4 * inside(position, 0) > filled)
            .take(effort)
        {
            found.push(Column::applied(Op::Cell, &[array, position], array.cost + discounted(position.cost), role));
        }
        found.extend(index.iter().flat_map(|index| around(array, index, leaves)));
        let cuts = positions
            .iter()
            .filter(is_here)
            .filter(|position| !position.term.is_int(0) && 2 * inside(position, 1) > filled);
        for position in cuts.take(MOST_CUTS + effort / 50) {
            let cost = array.cost + 1 + discounted(position.cost);
            found.extend([Op::Take, Op::Drop].map(|op| Column::applied(op, &[array, position], cost, role)));
        }
    }
    found
}

/// What lies around the index: its neighbours and the steps to them, a window that starts there, and shifts that wrap.
fn around(array: &Column, index: &Column, leaves: &[Column]) -> Vec<Column> {
    let role = Role::of(array.term.sort(), Role::Cell);
    let cell = |position: &Column, cost: Cost| Column::applied(Op::Cell, &[array, position], cost, role);
    let position = |op: Op, x: &Column, y: &Column| Column::applied(op, &[x, y], 0, Role::Position);
    let one = Column::of_keys(Term::int(1), 0, Role::Plain, Varies::Never, vec![1; index.keys.len()]);
    let size = Column::applied(Op::Size, &[array], 0, Role::Position);
    let [next, last] = [Op::Add, Op::Sub].map(|op| cell(&position(op, index, &one), array.cost + 1));
    let mut found = Vec::new();
    if next.is_number() && role == Role::Cell {
        let step = Column::applied(Op::Sub, &[&next, &cell(index, 0)], next.cost + 2, role);
        found.extend([Column::applied(Op::Abs, &[&step], step.cost + 2, role), step]);
    }
    found.extend([next, last]);
    let is_length = |leaf: &&Column| {
        let is_named = leaf.term.var().is_some() && leaf.role == Role::Plain && leaf.is_number();
        is_named || leaf.term.operands(Op::Size).is_some_and(|of| of[0].var().is_some() && of[0] != array.term)
    };
    for length in leaves.iter().filter(is_length).take(3) {
        let end = position(Op::Add, index, length);
        found.push(Column::applied(Op::Slice, &[array, index, &end], array.cost + length.cost, role));
    }
    for shift in leaves.iter().filter(is_length).filter(|length| length.term.var().is_some()).take(2).chain([&one]) {
        let wrapped = |op| cell(&position(Op::Mod, &position(op, index, shift), &size), array.cost + 6);
        found.extend([Op::Add, Op::Sub].map(wrapped));
    }
    found
}

/// What each map holds for the cell that a binder is at.
pub fn lookups(leaves: &[Column]) -> Vec<Column> {
    let Some(key) = leaves.iter().find(|leaf| leaf.varies == Varies::Here && leaf.cost == costs::OWN_CELL) else {
        return Vec::new();
    };
    let takes_it = |map: &&Column| matches!(map.sort, Sort::Map(_)) && *map.sort.cell(0).cell(0) == key.sort;
    let value = |map: &Column| {
        let value = Column::applied(Op::Lookup, &[map, key], map.cost + 1, Role::Cell);
        Column { role: Role::of(value.term.sort(), Role::Cell), ..value }
    };
    leaves.iter().filter(|map| map.term.var().is_some()).filter(takes_it).map(value).collect()
}

/// Under two binders: how far apart their cells are, and the stretch of an array from one index to the other.
pub fn between(leaves: &[Column]) -> Vec<Column> {
    let both = |test: &dyn Fn(&Column) -> bool| {
        let of = |varies: Varies| leaves.iter().find(|leaf| leaf.varies == varies && test(leaf));
        of(Varies::Outside).zip(of(Varies::Here))
    };
    let mut found = Vec::new();
    if let Some((x, y)) = both(&|leaf| leaf.cost == costs::OWN_CELL && leaf.is_number() && leaf.role == Role::Cell) {
        let distance = Column::applied(Op::Sub, &[x, y], 4, Role::Cell);
        found.push(Column::applied(Op::Abs, &[&distance], 4, Role::Cell));
    }
    let is_index = |leaf: &Column| leaf.role == Role::Position && matches!(leaf.term.form(), logic::Form::Local(_));
    let own_cell = leaves.iter().find(|leaf| leaf.varies == Varies::Here && leaf.cost == costs::OWN_CELL);
    let read = own_cell.and_then(|cell| cell.term.operands(Op::Cell));
    let array = read.and_then(|read| leaves.iter().find(|leaf| leaf.term == read[0] && leaf.term.var().is_some()));
    if let Some((array, (first, last))) = array.zip(both(&is_index)).filter(|(array, _)| array.sort.is_number_array()) {
        let one = Column::of_keys(Term::int(1), 0, Role::Plain, Varies::Never, vec![1; last.keys.len()]);
        let end = Column::applied(Op::Add, &[last, &one], 0, Role::Position);
        let stretch = Column::applied(Op::Slice, &[array, first, &end], 4, array.role);
        found.extend((!array.is_char()).then(|| Column::applied(Op::Sum, &[&stretch], 4, Role::Cell)));
    }
    found
}

fn discounted(cost: Cost) -> Cost {
    (cost * 3).div_ceil(5).saturating_sub(1).max(1)
}
