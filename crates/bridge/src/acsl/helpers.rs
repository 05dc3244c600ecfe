//! The words of C and ACSL, and the functions that an export may come with.

use super::rewriting::expressible;
use crate::Format;
use crate::shared::idioms::with_all_pairs;
use crate::shared::lowering::well_founded;
use crate::shared::module::Target;

pub const TARGET: Target = Target {
    format: Format::Acsl,
    reserved: RESERVED,
    helpers: HELPERS,
    adapt: |def, body| expressible(&with_all_pairs(&well_founded(def, body))),
};

const RESERVED: &str = "alignas alignof asm auto bool break case char const constexpr continue default do double else enum \
    extern false float for goto if inline int long nullptr register restrict return short signed sizeof static \
    static_assert struct switch thread_local true typedef typeof union unsigned void volatile while \
    NULL i386 linux main max_align_t offsetof ptrdiff_t size_t unix wchar_t \
    admit allocates assert assigns assumes axiom axiomatic behavior behaviors boolean breaks check complete continues \
    contract decreases disjoint ensures exits frees function ghost global impact import inductive integer invariant \
    lemma let logic loop model module pragma predicate reads real requires returns set sign slice terminates type variant \
    atan2 atan2f exp expf fmod fmodf log log10 log10f logf pow powf sqrt sqrtf \
    Here Init L L1 L2 LoopCurrent LoopEntry Old Post Pre cell_index count count_chars ediv emod perm perm_chars sum";

/// ACSL's `/` and `%` round towards zero, as C's do.
const HELPERS: &[(&str, &str)] = &[
    ("emod", "logic integer emod(integer x, integer y) =\n  x % y < 0 ? x % y + \\abs(y) : x % y;"),
    ("ediv", "logic integer ediv(integer x, integer y) =\n  (x - $emod(x, y)) / y;"),
    ("sum", "logic integer sum{L}(int *a, integer n) =\n  n <= 0 ? 0 : sum(a, n - 1) + a[n - 1];"),
    (
        "count",
        "logic integer count{L}(int *a, integer n, integer v) =\n  n <= 0 ? 0 : count(a, n - 1, v) + (a[n - 1] == v ? 1 : 0);",
    ),
    (
        "count_chars",
        "logic integer count_chars{L}(char *s, integer n, integer c) =\n  \
         n <= 0 ? 0 : count_chars(s, n - 1, c) + (s[n - 1] == c ? 1 : 0);",
    ),
    (
        "perm",
        "predicate perm{L1, L2}(int *a, integer m, int *b, integer n) =\n  \
         m == n && (\\forall integer v; $count{L1}(a, m, v) == count{L2}(b, n, v));",
    ),
    (
        "perm_chars",
        "predicate perm_chars{L1, L2}(char *s, integer m, char *t, integer n) =\n  \
         m == n && (\\forall integer c; $count_chars{L1}(s, m, c) == count_chars{L2}(t, n, c));",
    ),
];
