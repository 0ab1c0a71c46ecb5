//! The generated JSON parser accepts what serde_json does.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let ours = json::parse(text).map_err(|errors| errors.render("fuzz", text));
    // Reading values, serde_json has limits of its own. Skipping them, it lets lone surrogates pass.
    if serde_json::from_str::<serde_json::Value>(text).is_ok() {
        assert!(ours.is_ok());
    }
    if serde_json::from_str::<serde::de::IgnoredAny>(text).is_err() {
        assert!(ours.is_err());
    }
});
