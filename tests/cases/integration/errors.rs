use anyhow::Context;
use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::{files::SimpleFile, term};

mod calc {
    oxyacc_runtime::include_generated!("calc");
}

fn evaluate(text: String) -> anyhow::Result<i64> {
    calc::parse(&text).context("bad formula")
}

fn main() -> anyhow::Result<()> {
    assert_eq!(calc::parse("6 * 7")?, 42);
    let error = evaluate("1 / 0".to_owned()).unwrap_err();
    assert_eq!(format!("{error:#}"), "bad formula: 1:1: division by zero");

    let text = "1 +\n2 ) 3";
    let error = &calc::parse(text).unwrap_err()[0];
    let label = Label::primary((), error.span());
    let diagnostic = Diagnostic::error().with_message(error.message()).with_label(label);
    let file = SimpleFile::new("input", text);
    assert!(term::emit_into_string(&Default::default(), &file, &diagnostic)?.contains("input:2:3"));
    Ok(())
}
