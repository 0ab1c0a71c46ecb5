//! Each grammar of `tests/cases/parsers/` has a function `check` that asserts how it behaves.

use crate::support::{Crate, ROOT, checkout_file};
use std::path::Path;

#[test]
fn every_case_holds_as_tables_and_as_direct_code() {
    let folder = "tests/cases/parsers";
    let files = std::fs::read_dir(Path::new(ROOT).join(folder)).unwrap();
    let mut names: Vec<String> = files
        .map(|file| file.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    let (mut krate, mut checks) = (Crate::new(), String::new());
    for stem in names.iter().filter_map(|name| name.strip_suffix(".y")) {
        let specs = [format!("{stem}.y"), format!("{stem}.l")]
            .into_iter()
            .filter(|name| names.contains(name));
        let specs: Vec<_> = specs
            .map(|name| (checkout_file(&format!("{folder}/{name}")), name))
            .collect();
        let specs: Vec<_> = specs
            .iter()
            .map(|(text, name)| (name.as_str(), text.as_str()))
            .collect();
        for shape in ["tables", "direct"] {
            let module = format!("{stem}_{shape}");
            krate
                .generate(&module, &specs, &[&format!("-Dparse.code={shape}")])
                .ok();
            checks += &format!(
                "println!(\"{{}}\", std::panic::catch_unwind({module}::check).is_ok());\n"
            );
        }
    }
    let main = format!(
        "pub fn main() {{\n{checks}}}\n{}",
        checkout_file(&format!("{folder}/helpers.rs"))
    );
    krate.clippy(&main).ok();
    krate.edition = "2021";
    krate.flags.push("-Dwarnings");
    let results = krate.compile(&main).run(&[], b"").ok().quiet().stdout;
    assert!(checks.lines().count() > 20 && results == "true\n".repeat(checks.lines().count()));
}
