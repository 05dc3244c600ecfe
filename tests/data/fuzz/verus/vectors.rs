use vstd::prelude::*;

verus! {

spec fn total(s: Seq<i32>) -> int
    decreases s.len(),
{
    if s.len() == 0 { 0 } else { total(s.drop_last()) + s.last() }
}

/// Finds the key.
fn find(a: &Vec<i32>, key: i32) -> (r: Option<usize>)
    requires
        total(a@) < 100,
    ensures
        match r {
            Some(i) => i < a.len() && a[i as int] == key,
            None => forall|i: int| 0 <= i < a.len() ==> a[i] != key,
        },
{
    None
}

fn append(a: &mut Vec<u8>, x: u8)
    ensures
        a@ == old(a)@.push(x),
{
}

}
