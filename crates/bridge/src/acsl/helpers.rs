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
    CHAR_BIT CHAR_MAX CHAR_MIN INT_MAX INT_MIN LLONG_MAX LLONG_MIN LONG_MAX LONG_MIN SCHAR_MAX SCHAR_MIN SHRT_MAX \
    SHRT_MIN UCHAR_MAX UINT_MAX ULLONG_MAX ULONG_MAX USHRT_MAX \
    NULL i386 linux main max_align_t offsetof ptrdiff_t size_t unix wchar_t \
    admit allocates assert assigns assumes axiom axiomatic behavior behaviors boolean breaks check complete continues \
    contract decreases disjoint ensures exits frees function ghost global impact import inductive integer invariant \
    lemma let logic loop model module pragma predicate reads real requires returns set sign slice terminates type variant \
    atan2 atan2f exp expf fmod fmodf log log10 log10f logf pow powf sqrt sqrtf \
    Here Init L L1 L2 LoopCurrent LoopEntry Old Post Pre cell_index count count_chars ediv emod perm perm_chars sum";

/// Functions of the C library. A prototype of one of these names does not compile beside the standard headers.
pub const C_LIBRARY: &str = "abort abs acos asctime asin atan atexit atof atoi atol atoll bsearch calloc cbrt ceil clearerr \
    clock copysign cos cosh ctime difftime div erf exit fabs fclose fdim feof ferror fflush ffs fgetc fgets floor fma fmax \
    fmin fopen fprintf fputc fputs fread free freopen frexp fscanf fseek ftell fwrite getc getchar getenv gets gmtime hypot \
    index isalnum isalpha isascii isblank iscntrl isdigit isfinite isgraph isgreater isinf isless islower isnan isnormal \
    isprint ispunct isspace isupper isxdigit labs ldexp ldiv llabs lldiv localtime log2 longjmp lround malloc memchr memcmp \
    memcpy memmove memset mktime modf nan perror printf putc putchar puts qsort raise rand random realloc remainder remove \
    rename rewind rindex rint round scanf setbuf setjmp signal signbit sin sinh snprintf sprintf srand sscanf strcat strchr \
    strcmp strcoll strcpy strcspn strdup strerror strftime strlen strncat strncmp strncpy strndup strnlen strpbrk strrchr \
    strspn strstr strtod strtok strtol strtoul swab system tan tanh time tmpfile toascii tolower toupper trunc ungetc";

/// Those that are `int f(int)`, and so agree with a theory from an `int` to an `int`.
pub const ON_INTS: [&str; 3] = ["abs", "ffs", "toascii"];

/// ACSL's `/` and `%` round towards zero, as C's do.
const HELPERS: &[(&str, &str)] = &[
    ("emod", "logic integer $emod(integer x, integer y) =\n  x % y < 0 ? x % y + \\abs(y) : x % y;"),
    ("ediv", "logic integer $ediv(integer x, integer y) =\n  (x - $emod(x, y)) / y;"),
    ("sum", "logic integer $sum{L}(int *a, integer n) =\n  n <= 0 ? 0 : $sum(a, n - 1) + a[n - 1];"),
    (
        "count",
        "logic integer $count{L}(int *a, integer n, integer v) =\n  n <= 0 ? 0 : $count(a, n - 1, v) + (a[n - 1] == v ? 1 : 0);",
    ),
    (
        "count_chars",
        "logic integer $count_chars{L}(char *s, integer n, integer c) =\n  \
         n <= 0 ? 0 : $count_chars(s, n - 1, c) + ((unsigned char)s[n - 1] == c ? 1 : 0);",
    ),
    (
        "perm",
        "predicate $perm{L1, L2}(int *a, integer m, int *b, integer n) =\n  \
         m == n && (\\forall integer v; $count{L1}(a, m, v) == $count{L2}(b, n, v));",
    ),
    (
        "perm_chars",
        "predicate $perm_chars{L1, L2}(char *s, integer m, char *t, integer n) =\n  \
         m == n && (\\forall integer c; $count_chars{L1}(s, m, c) == $count_chars{L2}(t, n, c));",
    ),
];
