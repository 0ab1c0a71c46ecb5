//! The README shows what is tested, and links lead somewhere.

use crate::support::{OXYACC, ROOT, checkout_file, run};
use std::path::Path;
use std::process::Command;

#[test]
fn the_readme_shows_the_tested_project_and_real_messages() {
    let (readme, folder) = (checkout_file("README.md"), "tests/cases/first-page");
    for file in ["build.rs", "src/calc.l", "src/calc.y", "src/main.rs"] {
        assert!(
            readme.contains(&checkout_file(&format!("{folder}/{file}"))),
            "{file}"
        );
    }
    let said = |arguments: &[&str]| {
        let mut command = Command::new(OXYACC);
        run(
            command
                .current_dir(Path::new(ROOT).join(folder))
                .args(arguments),
            b"",
        )
        .stderr
    };
    let warnings = said(&["check", "if.y"]);
    let (conflict, _) = warnings.split_once("\n\n").unwrap();
    assert!(readme.contains(conflict), "{conflict}");
    let error = said(&["run", "src/calc.y", "src/calc.l", "--text", "2 + )"]);
    assert!(
        readme.contains(&error[error.find("1:5").unwrap()..error.find('\n').unwrap()]),
        "{error}"
    );
}
