//! libFuzzer's entry point for the targets in `src/fuzz/`. `SPECWRIGHT_FUZZ_TARGET` names the one to run.

#![no_main]

use std::sync::LazyLock;

static TARGET: LazyLock<String> =
    LazyLock::new(|| std::env::var("SPECWRIGHT_FUZZ_TARGET").expect("SPECWRIGHT_FUZZ_TARGET names a target"));

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    specwright::fuzz::refusal(&TARGET, input);
});
