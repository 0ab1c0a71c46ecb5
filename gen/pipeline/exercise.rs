//! The way in for fuzzers.

use super::{Details, Host, Options, Pipeline, Specs, Wanted};
use oxyacc_report::render::render;
use std::path::Path;

struct OneFile<'a>(&'a str, &'a [u8]);

impl Host for OneFile<'_> {
    fn read(&mut self, path: &Path) -> Result<Vec<u8>, String> {
        let bytes = (path == Path::new(self.0)).then(|| self.1.to_vec());
        bytes.ok_or_else(|| "there is no such file".to_owned())
    }
}

/// Runs every pass on a spec, with its actions and without. Tells whether the second gave code.
pub fn exercise(name: &str, bytes: &[u8]) -> bool {
    let specs = Specs::new(&[name.into()]).expect("the name of a spec");
    let mut has_code = false;
    for no_actions in [false, true] {
        let mut options = Options {
            no_actions,
            ..Options::default()
        };
        options.warnings.set("everything").expect("a category");
        let wanted = Wanted {
            code: true,
            report: no_actions,
            details: Details::default(),
            html: no_actions,
            graph: no_actions,
        };
        let mut host = OneFile(name, bytes);
        let mut pipeline = Pipeline::new(&options, &mut host);
        let module = pipeline.run(&specs, wanted).module;
        let said = render(&pipeline.diagnostics.list, &pipeline.sources, false);
        assert_eq!(
            module.is_none(),
            pipeline.diagnostics.has_errors(),
            "{said}"
        );
        has_code =
            module.is_some_and(|module| !module.split_files(&pipeline.sources, "m").is_empty());
    }
    has_code
}

#[cfg(test)]
mod tests {
    use super::exercise;
    use oxyacc_syntax::util::random::Random;

    #[test]
    fn what_the_fuzzer_found() {
        assert!(exercise("nul.y", b"%type <A\0\0B> s\n%%\ns: 'a' { f() };"));
        let guessed = "%%\n[0-9]+ é{ return NUM(yytext.parse()?); }\n[-+] { return yyt }\n";
        assert!(exercise("wide.l", guessed.as_bytes()));
    }

    #[test]
    fn damaged_specs_give_code_or_an_error() {
        let mut random = Random(1);
        for (name, spec) in [
            ("calc.y", include_str!("../../examples/calc/src/calc.y")),
            ("calc.l", include_str!("../../examples/calc/src/calc.l")),
            ("json.y", include_str!("../../examples/json/src/json.y")),
            ("json.l", include_str!("../../examples/json/src/json.l")),
        ] {
            let mut accepted = 0;
            for _ in 0..100 {
                let mut bytes = spec.as_bytes().to_vec();
                for _ in 0..=random.below(2) {
                    let [to, from] = [(); 2].map(|()| random.below(bytes.len() - 8));
                    let piece = bytes[from..from + random.below(8)].to_vec();
                    bytes.splice(to..to + random.below(8), piece);
                }
                accepted += usize::from(exercise(name, &bytes));
            }
            assert!((5..100).contains(&accepted), "{name}: {accepted}");
        }
    }
}
