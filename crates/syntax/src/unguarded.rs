//! Quantifiers with no range that the rule for reads out of range decides, whatever the arrays hold.

use logic::{Form, Name, Op, Term};

/// The guard that `body` lacks, if giving `name` a range left an array that it reads there unread.
///
/// `forall i. a[i] >= 0` is false because `a[-1] >= 0` is, so its `bound` form has no read of `a` at all.
pub fn reads_lost(name: &Name, body: &Term, bound: &Term) -> Option<Term> {
    let reads = |formula: &Term, is_wanted: &dyn Fn(&Term) -> bool| {
        let mut reads: Vec<Term> = Vec::new();
        formula.inlined().visit(&mut |part| match part.form() {
            Form::Apply(Op::Cell | Op::Lookup, [_, index]) if is_wanted(index) => reads.push(part.clone()),
            _ => {}
        });
        reads
    };
    let (written, kept) = (reads(body, &|index| index.mentions(name)), reads(bound, &|_| true));
    let others = reads(body, &|index| !index.mentions(name));
    let is_kept =
        |read: &Term| kept.iter().any(|other| other.children()[0] == read.children()[0] && !others.contains(other));
    let guard =
        |read: &Term| read.op().map(|op| op.requirement(&read.children().into_iter().cloned().collect::<Vec<_>>()));
    let mut guards: Vec<Term> = written.iter().filter(|read| !is_kept(read)).filter_map(guard).collect();
    guards.dedup();
    (!guards.is_empty()).then(|| Term::and(guards))
}
