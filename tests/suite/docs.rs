//! The README shows what is tested, and links lead somewhere.

use crate::support::{Crate, OXYACC, ROOT, checkout_file, run};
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

#[test]
fn the_first_project_of_the_tutorial_runs() {
    let page = checkout_file("docs/tutorial.md");
    let block = |language| {
        let mut blocks = page.split("```").skip(1).step_by(2);
        blocks.find_map(|it| it.strip_prefix(language)).unwrap()
    };
    let mut krate = Crate::new();
    let specs = [("mini.y", block("yacc\n")), ("mini.l", block("lex\n"))];
    assert_eq!(krate.generate("mini", &specs, &[]).ok().stderr, "");
    // The crate declares the module itself.
    let (_module, main) = block("rust\n").split_once("\n\n").unwrap();
    let printed = krate.compile(main).run(&[], b"").ok().stdout;
    assert_eq!(printed, "three\ntimes\ntimes\ntimes\n");
}

#[test]
fn links_lead_to_files_and_headings() {
    let docs = std::fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    let pages = docs
        .map(|entry| entry.unwrap().path())
        .chain([Path::new(ROOT).join("README.md")]);
    let (mut count, mut broken) = (0, Vec::new());
    for page in pages.filter(|path| path.extension().is_some_and(|ending| ending == "md")) {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text
            .split("```")
            .step_by(2)
            .flat_map(|it| it.split('`').step_by(2))
            .collect();
        for link in prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next())
        {
            count += 1;
            if !link.contains("://") && !leads_somewhere(&page, link) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(count > 30 && broken.is_empty(), "{broken:#?}");
}

fn leads_somewhere(page: &Path, link: &str) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() {
        page.to_owned()
    } else {
        page.with_file_name(file)
    };
    let anchor_of = |heading: &str| {
        let words = heading
            .trim_start_matches('#')
            .trim()
            .to_lowercase()
            .replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    let has_anchor = |text: String| {
        text.lines()
            .any(|line| line.starts_with('#') && anchor_of(line) == anchor)
    };
    target.exists() && (anchor.is_empty() || std::fs::read_to_string(target).is_ok_and(has_anchor))
}
