//! serde_json is the oracle.

use json::Value;
use std::borrow::Cow;
use std::process::Command;

#[path = "../../../gen/syntax/util/random.rs"]
mod random;

/// `None` for a number too large for serde_json.
fn convert(value: Value<'_>) -> Option<serde_json::Value> {
    Some(match value {
        Value::Null => serde_json::Value::Null,
        Value::Bool(value) => value.into(),
        Value::Number(text) => serde_json::Value::Number(text.parse().ok()?),
        Value::String(text) => text.into(),
        Value::Array(values) => values.into_iter().map(convert).collect::<Option<_>>()?,
        Value::Object(members) => (members.into_iter())
            .map(|(key, value)| Some((key, convert(value)?)))
            .collect::<Option<_>>()?,
    })
}

/// Tells whether the text is JSON.
fn agree(text: &str) -> bool {
    let ours = json::parse(text).ok().and_then(convert);
    assert_eq!(ours, serde_json::from_str(text).ok(), "{text}");
    ours.is_some()
}

#[test]
fn agrees_on_the_output_of_cargo_metadata() {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--format-version=1", "--offline", "--no-deps"]);
    let text = String::from_utf8(cargo.output().unwrap().stdout).unwrap();
    assert!(text.contains("oxyacc-runtime") && agree(&text));
}

#[test]
fn agrees_on_damaged_documents() {
    let whole =
        r#"{"a": [0, -1.5e+3, true, false, null, {}], "é\u00e9\ud834\udd1e": "\"\\\/\b\f\n\r\t"}"#;
    assert!(agree(whole));
    let (characters, mut random): (Vec<char>, _) = (whole.chars().collect(), random::Random(1));
    let mut accepted = 0;
    for _ in 0..5000 {
        let mut text = characters.clone();
        let at = random.below(text.len());
        let new = if random.one_in(4) {
            '\n'
        } else {
            *random.pick(&characters)
        };
        match random.below(3) {
            0 => drop(text.remove(at)),
            1 => text.insert(at, new),
            _ => text[at] = new,
        }
        accepted += usize::from(agree(&String::from_iter(text)));
    }
    assert!((500..4500).contains(&accepted), "{accepted}");
}

#[test]
fn strings_without_escapes_are_borrowed() {
    assert!(matches!(
        json::parse(r#""é""#),
        Ok(Value::String(Cow::Borrowed("é")))
    ));
}

#[test]
fn deep_nesting_is_an_error_and_no_overflow() {
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    assert!(json::parse(&nested(400)).is_ok());
    assert!(json::parse(&nested(1_000_000)).is_err());
}
