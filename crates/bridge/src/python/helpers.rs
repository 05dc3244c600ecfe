//! Python's words, and the functions that an export may come with.

use crate::Format;
use crate::shared::module::Target;
use crate::shared::ranges::with_narrow_ranges;

pub const TARGET: Target = Target {
    format: Format::Python,
    reserved: "False None True and as assert async await break class continue def del elif else except \
        finally for from global if import in is lambda nonlocal not or pass raise return try while with yield \
        __debug__ __builtins__ annotations builtins Sequence _code _codes _div",
    helpers: HELPERS,
    adapt: |_, body| with_narrow_ranges(&body),
};

/// Only an exported function may have one of these names.
pub const BUILT_INS: &str = "abs all any bool int isinstance len max min ord range sorted str sum";

/// What the `icontract` and `hypothesis` exports import.
pub const TESTING_MODULES: &str = "copy functools hypothesis icontract st";

/// icontract gives these a meaning among a condition's parameters.
pub const ICONTRACT_WORDS: &str = "result OLD _ARGS _KWARGS self";

/// `builtins.` is dropped wherever nothing hides the name after it.
const HELPERS: &[(&str, &str)] = &[
    ("Sequence", "from collections.abc import Sequence"),
    ("Collection", "from collections.abc import Collection as $Collection\n"),
    ("Mapping", "from collections.abc import Mapping as $Mapping\n"),
    ("gcd", "from math import gcd as $gcd\n"),
    ("prod", "from math import prod as $prod\n"),
    ("countOf", "from operator import countOf as $countOf\n"),
    ("local", "from threading import local as $local\n"),
    (
        "_code",
        "def $_code(text: builtins.str | builtins.int) -> builtins.int:
    return builtins.ord(text) if builtins.isinstance(text, builtins.str) else text
",
    ),
    (
        "_codes",
        "def $_codes(text: builtins.str | $Sequence[builtins.int]) -> $Sequence[builtins.int]:
    return [builtins.ord(c) for c in text] if builtins.isinstance(text, builtins.str) else text
",
    ),
    (
        "_div",
        r#"def $_div(x: builtins.int, y: builtins.int) -> builtins.int:
    """Euclidean division: the remainder is never negative."""
    return x // y if y > 0 else -(x // -y)
"#,
    ),
    (
        "_entries",
        "def $_entries(given):
    return given.items() if builtins.isinstance(given, $Mapping) else given
",
    ),
    (
        "_set",
        r#"def $_set(members):
    """A set is the ascending tuple of its members."""
    return builtins.tuple(builtins.sorted({*members}))
"#,
    ),
    (
        "_map",
        r#"def $_map(entries):
    """A map is the ascending tuple of its entries. The last entry for a key wins."""
    return builtins.tuple(builtins.sorted(builtins.dict(entries).items()))
"#,
    ),
    (
        "_Calls",
        r#"class $_Calls($local):
    """The results of recursive calls, kept until the outermost one returns."""

    known = None
    depth = 0

    class TooDeep(builtins.Exception):
        """Carries a call that must be worked out first, on an empty stack."""


$_calls = $_Calls()
"#,
    ),
    (
        "_recursive",
        r#"def $_recursive(function):
    """Shares repeated calls, and recurses deeper than Python's stack allows."""

    def call(*arguments):
        key = (function, arguments)
        if $_calls.known is None:
            $_calls.known, waiting = {}, [key]
            try:
                while waiting:
                    if builtins.len(waiting) > 4000:
                        raise builtins.RecursionError(f"{function.__name__} does not end")
                    try:
                        $_calls.depth = 0
                        $_calls.known[waiting[-1]] = waiting[-1][0](*waiting[-1][1])
                        waiting.pop()
                    except $_Calls.TooDeep as deeper:
                        waiting.append(deeper.args)
                return $_calls.known[key]
            finally:
                $_calls.known = None
        if key not in $_calls.known:
            if $_calls.depth == 24:
                raise $_Calls.TooDeep(*key)
            $_calls.depth += 1
            $_calls.known[key] = function(*arguments)
            $_calls.depth -= 1
        return $_calls.known[key]

    return call
"#,
    ),
    (
        "_integers",
        r#"def $_integers(least, most, reach=None):
    """Half of them are small, so that cells repeat and indices fit."""
    hypothesis.assume(least is None or most is None or least <= most)
    centre = 0 if least is None else builtins.max(0, least)
    centre = centre if most is None else builtins.min(centre, most)

    def within(distance):
        low, high = centre - distance, centre + distance
        return st.integers(
            low if least is None else builtins.max(low, least), high if most is None else builtins.min(high, most)
        )

    return within(4) | (within(reach) if reach else st.integers(least, most))
"#,
    ),
    (
        "_characters",
        r#"def $_characters():
    return st.sampled_from(" 0Aab") | st.characters(max_codepoint=127) | st.characters()
"#,
    ),
    (
        "_sizes",
        r#"def $_sizes(least, most):
    least = builtins.max(least or 0, 0)
    hypothesis.assume(most is None or least <= most)
    return {"min_size": least, "max_size": most}
"#,
    ),
    (
        "_often_sorted",
        r#"def $_often_sorted(lists):
    ascending = lists.map(builtins.sorted)
    return ascending | ascending.map(lambda cells: cells[::-1]) | lists
"#,
    ),
    (
        "_hashable",
        r#"def $_hashable(value):
    if builtins.isinstance(value, builtins.dict):
        value = builtins.list(value.items())
    if builtins.isinstance(value, (builtins.list, builtins.set, builtins.tuple)):
        return builtins.tuple($_hashable(cell) for cell in value)
    return value
"#,
    ),
];
