//! The built-in library: the `def`s in `library/`, which every theory can call.

use std::sync::LazyLock;

use include_dir::{Dir, include_dir};

use crate::parse::File;

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/library");

/// Marks a library file among a theory's sources. No path that a user writes starts this way.
const PREFIX: &str = "<library>/";

pub struct Entry {
    pub name: String,
    /// The comment above the definition.
    pub summary: String,
    /// The definition as written, from `def` to `;`.
    pub definition: String,
    key: String,
}

impl Entry {
    /// `sorted(int[] a)`
    pub fn signature(&self) -> &str {
        self.definition["def ".len()..].split(" =").next().unwrap_or_default()
    }
}

pub fn entries() -> &'static [Entry] {
    static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
        let mut entries = Vec::new();
        for file in FILES.files() {
            let (key, text) = (format!("{PREFIX}{}", file.path().display()), file.contents_utf8().unwrap_or(""));
            let Ok(outline) = File::outline(&key, text) else { continue };
            for item in &outline.items {
                let start = text[..item.span.start].rfind('\n').map_or(0, |at| at + 1);
                let end = outline.token(outline.statement_end(item.body, false) - 1).span.end;
                let mut comment: Vec<&str> =
                    text[..start].lines().rev().map_while(|line| line.strip_prefix("// ")).collect();
                comment.reverse();
                let (name, definition) = (item.name.clone(), text[start..end].to_string());
                entries.push(Entry { name, summary: comment.join(" "), definition, key: key.clone() });
            }
        }
        entries
    });
    &ENTRIES
}

pub(crate) fn is_key(key: &str) -> bool {
    key.starts_with(PREFIX)
}

/// The key of the file that defines `name`.
pub fn key_of(name: &str) -> Option<String> {
    let name = name.replace('-', "_");
    entries().iter().find(|entry| entry.name == name).map(|entry| entry.key.clone())
}

pub(crate) fn text(key: &str) -> Option<&'static str> {
    FILES.get_file(key.strip_prefix(PREFIX)?)?.contents_utf8()
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use fastrand::Rng;

    use super::entries;
    use crate::testing::predicate_for;
    use logic::{Behavior, Value};

    fn slice(a: &[i64], lo: i64, hi: i64) -> Option<&[i64]> {
        a.get(usize::try_from(lo).ok()?..usize::try_from(hi).ok()?)
    }

    fn changed(a: &[i64], change: impl FnOnce(&mut [i64])) -> Vec<i64> {
        let mut copy = a.to_vec();
        change(&mut copy);
        copy
    }

    /// What each entry means, by the standard library. The arguments are the arrays `a` and `b`, then the integers.
    fn expected(name: &str, a: &[i64], b: &[i64], n: &[i64]) -> bool {
        let index = |found: Option<usize>| found.map(|at| at as i64);
        let is_heap = |holds: fn(&i64, &i64) -> bool| {
            (0..a.len()).all(|at| a.iter().skip(2 * at + 1).take(2).all(|child| holds(&a[at], child)))
        };
        match name {
            "sorted" => a.is_sorted(),
            "strictly_sorted" => a.iter().collect::<BTreeSet<_>>().into_iter().eq(a),
            "descending" => a.iter().rev().is_sorted(),
            "partitioned" => slice(a, 0, n[0]).is_some_and(|low| {
                low.iter().max().is_none_or(|m| *m <= n[1]) && a[low.len()..].iter().min().is_none_or(|m| *m >= n[1])
            }),
            "max_heap" => is_heap(i64::ge),
            "min_heap" => is_heap(i64::le),
            "contains" => a.contains(&n[0]),
            "first_index" => index(a.iter().position(|cell| *cell == n[0])) == Some(n[1]),
            "last_index" => index(a.iter().rposition(|cell| *cell == n[0])) == Some(n[1]),
            "distinct" => a.iter().collect::<BTreeSet<_>>().len() == a.len(),
            "all_equal" => a.iter().min() == a.iter().max(),
            "filled" => a == vec![n[0]; a.len()],
            "all_within" => a.iter().all(|cell| (n[0]..=n[1]).contains(cell)),
            "min_of" => a.iter().min() == Some(&n[0]),
            "max_of" => a.iter().max() == Some(&n[0]),
            "equal" => a == b,
            "equal_outside" => slice(a, n[0], n[1])
                .zip(slice(b, n[0], n[1]))
                .is_some_and(|(_, part)| changed(a, |a| a[n[0] as usize..n[1] as usize].copy_from_slice(part)) == b),
            "permutation" => changed(a, <[i64]>::sort) == changed(b, <[i64]>::sort),
            "swapped" => {
                n.iter().all(|at| (0..a.len() as i64).contains(at))
                    && changed(a, |a| a.swap(n[0] as usize, n[1] as usize)) == b
            }
            "reversed" => a.iter().rev().eq(b),
            "palindrome" => a.iter().rev().eq(a),
            "prefix" => b.starts_with(a),
            "suffix" => b.ends_with(a),
            "occurs_at" => slice(b, n[0], b.len() as i64).is_some_and(|rest| rest.starts_with(a)),
            "occurs_in" => (0..=b.len()).any(|from| b[from..].starts_with(a)),
            "subset" => a.iter().collect::<BTreeSet<_>>().is_subset(&b.iter().collect()),
            _ => {
                let whole = name.strip_suffix("_in").unwrap_or_else(|| panic!("`{name}` has no reference"));
                let keeps_the_rest = matches!(whole, "permutation" | "reversed");
                let parts = slice(a, n[0], n[1]).zip(slice(b, n[0], n[1]));
                parts.is_some_and(|(a, b)| expected(whole, a, b, &n[2..]))
                    && (!keeps_the_rest || expected("equal_outside", a, b, n))
            }
        }
    }

    #[test]
    fn every_entry_agrees_with_an_independent_implementation() {
        let mut rng = Rng::with_seed(1);
        for entry in entries() {
            let theory = predicate_for(entry);
            let (slots, formula) = (theory.slots(), theory.specification.post());
            let array_count = slots.iter().filter(|var| var.sort.is_array()).count();
            let mut verdicts = BTreeMap::new();
            for _ in 0..6000 {
                let (size, values) = (rng.usize(0..7), rng.i64(1..6));
                let a: Vec<i64> = (0..size).map(|_| rng.i64(0..values)).collect();
                let b = match rng.usize(0..3) {
                    _ if array_count == 1 => a.clone(),
                    0 => changed(&a, |a| rng.shuffle(a)),
                    _ => (0..rng.usize(0..7)).map(|_| rng.i64(0..values)).collect(),
                };
                let numbers: Vec<i64> = (array_count..slots.len()).map(|_| rng.i64(-1..=size as i64 + 1)).collect();
                let arrays = [&a, &b].into_iter().take(array_count).map(|cells| Value::array(cells.clone()));
                let behavior = Behavior(arrays.chain(numbers.iter().copied().map(Value::int)).collect());
                let verdict = expected(&entry.name, &a, &b, &numbers);
                assert_eq!(formula.truth(&behavior), Some(verdict), "{} on {}", entry.name, theory.describe(&behavior));
                *verdicts.entry(verdict).or_insert(0) += 1;
            }
            assert!(verdicts.len() == 2 && verdicts.values().all(|count| *count > 50), "{}: {verdicts:?}", entry.name);
        }
    }

    #[test]
    fn the_manual_lists_every_entry_with_its_summary() {
        let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/library.md")).unwrap();
        for entry in entries() {
            let row = format!("| `{}` | {} |", entry.signature(), entry.summary);
            assert!(!entry.summary.is_empty() && manual.contains(&row), "docs/library.md lacks\n{row}");
        }
    }
}
