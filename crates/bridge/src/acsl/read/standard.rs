//! The integer types and limits of the standard headers, on a machine where `long` has 64 bits and `char` a sign.

use logic::Sort;

pub const HEADERS: &str = "assert ctype errno float inttypes limits math stdarg stdbool stddef stdint stdio stdlib \
    string sys/types time";

/// For each prefix of a `_MIN` and a `_MAX`, its sort.
const LIMITS: &str = "CHAR:i8 SCHAR:i8 UCHAR:u8 SHRT:i16 USHRT:u16 INT:i32 UINT:u32 LONG:i64 ULONG:u64 LLONG:i64 \
    ULLONG:u64 INT8:i8 INT16:i16 INT32:i32 INT64:i64 UINT8:u8 UINT16:u16 UINT32:u32 UINT64:u64 SIZE:usize SSIZE:isize \
    PTRDIFF:isize INTPTR:isize UINTPTR:usize INTMAX:i64 UINTMAX:u64";

pub fn macros() -> String {
    let mut text = "#define __FRAMAC__ 1\n#define __STDC__ 1\n#define CHAR_BIT 8\n#define NULL \\null\n".to_string();
    for (prefix, sort) in LIMITS.split_whitespace().filter_map(|entry| entry.split_once(':')) {
        let Some((least, most)) = Sort::named(sort).and_then(|sort| sort.least().zip(sort.most())) else { continue };
        text += &format!("#define {prefix}_MAX {most}\n");
        if least.is_negative() {
            text += &format!("#define {prefix}_MIN ({least})\n");
        }
    }
    text
}

pub fn sort_of(name: &str) -> Option<Sort> {
    let exact = |prefix: &str, letter: &str| {
        Sort::named(&format!("{letter}{}", name.strip_prefix(prefix)?.strip_suffix("_t")?))
    };
    match name {
        "bool" | "_Bool" | "boolean" => Some(Sort::Bool),
        "integer" => Some(Sort::Int),
        "size_t" | "uintptr_t" => Sort::named("usize"),
        "ssize_t" | "ptrdiff_t" | "intptr_t" => Sort::named("isize"),
        "intmax_t" => Sort::named("i64"),
        "uintmax_t" => Sort::named("u64"),
        _ => exact("int", "i").or_else(|| exact("uint", "u")).filter(Sort::has_range),
    }
}
