//! Any bytes are cmdlets or a reason, in bounded time and memory.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for cmdlet in pwsh_modules::cmdlets_in(bytes).unwrap_or_default() {
        let signature = &cmdlet.signature;
        assert!(signature.default_set.is_none_or(|it| signature.sets().contains(&it)));
        signature.sets().for_each(|set| drop(signature.syntax(&cmdlet.name, set)));
    }
});
