//! Flags, file names and exit statuses.

use crate::support::Scratch;

#[test]
fn wrong_usage_is_status_2() {
    let scratch = Scratch::new();
    scratch.oxyacc(&[]).exits(2);
    scratch.oxyacc(&["notes.txt"]).exits(2).says("grammar (.y");
    scratch.oxyacc(&["a.y", "-Wnonsense"]).exits(2);
    scratch.oxyacc(&["a.y"]).exits(1).says("cannot read `a.y`");
}
