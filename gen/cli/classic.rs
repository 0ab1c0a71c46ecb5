//! Every flag of POSIX yacc and lex, Bison 3.8 and flex 2.6, and what it comes to in oxyacc.
//!
//! clap cannot hold these: a letter may mean one thing to yacc and another to lex, and whether it
//! takes a value may differ too. So `spelling` looks each one up here, and hands clap only oxyacc's
//! own flags. The porting guides have the same lists, with the reasons.

use Meaning::{Depends, Noted, Nothing, Own, Refused, Switch, SyntaxOnly};
use Value::{Absent, Optional, Recognized, Required};
use oxyacc_syntax::diagnostic::Warnings;

#[derive(Clone, Copy)]
pub struct Flag {
    /// With blanks between them.
    spellings: &'static str,
    pub value: Value,
    pub meaning: Meaning,
}

/// A flag never takes the name of a spec, or another flag, from the next word.
#[derive(Clone, Copy)]
pub enum Value {
    Absent,
    Required,
    /// Attached text, or else the next word if it passes the test.
    Optional(fn(&str) -> bool),
    /// Attached text or the next word, if it passes the test. Other text is more flags.
    Recognized(fn(&str) -> bool),
}

#[derive(Clone, Copy)]
pub enum Meaning {
    /// This flag of oxyacc's, with the same value.
    Own(&'static str),
    /// The `%option` that is named as the flag's last spelling.
    Switch,
    /// Bison's feature `syntax-only`, on or off.
    SyntaxOnly(bool),
    Nothing,
    /// No effect, though the user may wait for one, and so gets a note with this reason.
    Noted(&'static str),
    Refused(&'static str),
    Depends(fn(Option<&str>) -> Meaning),
}

const fn flag(spellings: &'static str, value: Value, meaning: Meaning) -> Flag {
    Flag {
        spellings,
        value,
        meaning,
    }
}

const ATTACHED: Value = Optional(|_| false);
const ATTACHED_OR_NEXT: Value = Optional(|_| true);
const ONLY_RUST: Meaning = Noted("oxyacc writes only Rust");
const NO_DATA: Meaning = Refused("oxyacc is one program, with no folder of data");

pub const YACC: &[Flag] = &[
    flag("-h --help", Absent, Own("-h")),
    flag("-V --version", Absent, Own("--version")),
    flag("--print-localedir", Absent, NO_DATA),
    flag("--print-datadir", Absent, NO_DATA),
    flag("-u --update", Absent, Refused(NO_UPDATE)),
    flag("-f", Recognized(are_features), Depends(features)),
    flag("--feature", ATTACHED, Depends(all_features_by_default)),
    flag("-W --warnings", Optional(are_warnings), Own("--warnings")),
    flag("--color", Optional(is_colour), Own("--color")),
    flag("--style", ATTACHED_OR_NEXT, Nothing),
    flag("-T --trace", ATTACHED, Nothing),
    flag("-L", Recognized(is_language), Depends(language)),
    flag("--language", Required, ONLY_RUST),
    flag("-S --skeleton", Required, Depends(skeleton)),
    flag("-t", Absent, Own("-t")),
    flag("--debug", Absent, Own("--debug")),
    flag("--locations", Absent, Nothing),
    flag("-D --define", Required, Own("--define")),
    flag("-F", Recognized(is_definition), Depends(forced_definition)),
    flag("--force-define", Required, Own("--define")),
    flag("-p --name-prefix", Required, Nothing),
    flag("-l --no-lines", Absent, Nothing),
    flag("-k --token-table", Absent, Nothing),
    flag("-y --yacc", Absent, Own("--yacc")),
    flag("--fixed-output-files", Absent, Own("--yacc")),
    flag("-d", Absent, Own("-d")),
    flag("-H --header --defines", ATTACHED, Depends(header)),
    flag("-r --report", Required, Own("--report")),
    flag("--report-file", Required, Own("--report-file")),
    flag("-v --verbose", Absent, Own("--verbose")),
    flag("-b --file-prefix", Required, Own("--file-prefix")),
    flag("-o --output --output-file", Required, Own("--output")),
    flag("-g --graph", ATTACHED_OR_NEXT, Own("--graph")),
    flag("--html", ATTACHED_OR_NEXT, Own("--html")),
    flag("-x --xml", ATTACHED, Refused(NO_XML)),
    flag("-M --file-prefix-map", Required, Nothing),
];
const NO_UPDATE: &str = "oxyacc never changes a spec; `oxyacc check` names the old spellings";
const NO_XML: &str = "there is no XML report; `--html` and `-v` give the same facts";

pub const LEX: &[Flag] = &[
    flag("-h -? --help", Absent, Own("-h")),
    flag("-V --version", Absent, Own("--version")),
    flag("-o --outfile", Required, Own("--output")),
    flag("-t", Absent, Own("-t")),
    flag("--stdout", Absent, Own("--stdout")),
    flag("-v --verbose", Absent, Own("--verbose")),
    flag("-n", Absent, Own("-n")),
    flag("-w --nowarn", Absent, Own("--nowarn")),
    flag("-d", Absent, Own("-d")),
    flag("--debug", Absent, Own("--debug")),
    flag("-D", Required, Own("--define")),
    flag("-i --case-insensitive", Absent, Switch),
    flag("-s --nodefault", Absent, Switch),
    flag("-8 --8bit", Absent, Switch),
    flag("-l --lex-compat", Absent, Switch),
    flag("-X --posix-compat", Absent, Switch),
    flag("--default", Absent, Switch),
    flag("--nodebug", Absent, Switch),
    flag("--warn", Absent, Switch),
    flag("--main", Absent, Switch),
    flag("--nomain", Absent, Switch),
    flag("--reject", Absent, Switch),
    flag("--noreject", Absent, Switch),
    flag("--yylineno", Absent, Switch),
    flag("--noyylineno", Absent, Switch),
    flag("--yywrap", Absent, Switch),
    flag("--noyywrap", Absent, Switch),
    // flex's `-b` and `-p` have no value, but for oxyacc they may have yacc's.
    flag("-b", ATTACHED_OR_NEXT, Depends(prefix_or_backup)),
    flag("-p", ATTACHED_OR_NEXT, Nothing),
    flag("-C", Optional(is_compression), Nothing),
    flag("-P --prefix", Required, Nothing),
    flag("--yyclass", Required, Nothing),
    flag("--preproc", Required, Nothing),
    flag("--header-file", ATTACHED, Depends(header)),
    flag(
        "--tables-file",
        ATTACHED,
        Noted("the tables are in the code"),
    ),
    flag("--backup-file", Required, Noted("`-v` reports on the DFA")),
    flag("-S --skel", Required, Depends(skeleton)),
    flag("-+ --c++", Absent, ONLY_RUST),
    flag(SHAPING_FLEXS_C, Absent, Nothing),
];
const SHAPING_FLEXS_C: &str = "-7 -B -c -F -f -I -L -R -T --7bit --align --noalign \
    --always-interactive --array --backup --batch --bison-bridge --bison-locations --ecs --noecs \
    --fast --full --hex --interactive --meta-ecs --nometa-ecs --never-interactive \
    --noansi-definitions --noansi-prototypes --noline --nounistd --nounput --perf-report --pointer --read --reentrant \
    --noreentrant --stack --stdinit --nostdinit --tables-verify --trace --unsafe-no-m4-sect3-escape \
    --yymore --noyymore --noyy_pop_state --noyy_push_state --noyy_top_state --noyy_scan_buffer \
    --noyy_scan_bytes --noyy_scan_string --noyyget_column --noyyget_extra --noyyget_in --noyyget_leng \
    --noyyget_lineno --noyyget_lloc --noyyget_lval --noyyget_out --noyyget_text --noyyset_column \
    --noyyset_extra --noyyset_in --noyyset_lineno --noyyset_lloc --noyyset_lval --noyyset_out";

impl Flag {
    pub fn spellings(&self) -> impl DoubleEndedIterator<Item = &'static str> + use<> {
        self.spellings.split(' ')
    }
}

/// For `--help` and the man page: the flags that are none of oxyacc's own, under their headings.
pub fn summary() -> [(&'static str, Vec<&'static str>); 3] {
    let mut groups = [
        (
            "flex's flags that act as the %option of that name",
            Vec::new(),
        ),
        (
            "Flags of Bison and flex that have no effect in Rust",
            Vec::new(),
        ),
        ("Flags of Bison that are refused", Vec::new()),
    ];
    for flag in YACC.iter().chain(LEX) {
        let group = match flag.meaning {
            Switch => &mut groups[0].1,
            Nothing | Noted(_) => &mut groups[1].1,
            Depends(on) if matches!(on(None), Nothing | Noted(_)) => &mut groups[1].1,
            Refused(_) => &mut groups[2].1,
            _ => continue,
        };
        // A letter may be the other tool's as well, so only long names are listed.
        for name in flag.spellings().filter(|name| name.starts_with("--")) {
            if !group.contains(&name) {
                group.push(name);
            }
        }
    }
    groups
}

const FEATURES: &str =
    "all none caret fixit syntax-only diagnostics-show-caret diagnostics-parseable-fixits";

/// A feature's name, and whether it is turned on. Three letters abbreviate it, since fewer may be
/// flex's flags after flex's `-f`.
fn feature(word: &str) -> Option<(&'static str, bool)> {
    let start = word.strip_prefix("no-").unwrap_or(word);
    let mut names = FEATURES.split(' ');
    let name = names.find(|name| start.len() >= 3 && name.starts_with(start))?;
    Some((name, start == word))
}

fn are_features(list: &str) -> bool {
    list.starts_with("no-") || list.split(',').any(|word| feature(word).is_some())
}

fn features(list: Option<&str>) -> Meaning {
    let mut meaning = Nothing;
    for word in list.into_iter().flat_map(|list| list.split(',')) {
        meaning = match feature(word) {
            Some(("syntax-only" | "all", is_on)) => SyntaxOnly(is_on),
            Some(("none", is_on)) => SyntaxOnly(!is_on),
            Some(_) => meaning,
            None => return Refused("the features are caret, fixit, syntax-only, all and none"),
        };
    }
    meaning
}

fn all_features_by_default(list: Option<&str>) -> Meaning {
    features(list.or(Some("all")))
}

fn are_warnings(list: &str) -> bool {
    Warnings::default().set(list).is_ok()
}

fn is_colour(word: &str) -> bool {
    matches!(word, "auto" | "always" | "never")
}

fn is_compression(word: &str) -> bool {
    word.chars().all(|letter| "aefFmr".contains(letter))
}

fn is_language(word: &str) -> bool {
    ["c", "c++", "d", "java", "rust"].contains(&&*word.to_ascii_lowercase())
}

fn language(name: Option<&str>) -> Meaning {
    match name {
        Some(name) if !name.eq_ignore_ascii_case("rust") => ONLY_RUST,
        _ => Nothing,
    }
}

/// Tells Bison's `-Fapi.pure` from flex's `-F` with more flags after it.
fn is_definition(word: &str) -> bool {
    let families = ["api.", "cex.", "lr.", "parse.", "locations"];
    word.contains('=') || families.iter().any(|start| word.starts_with(start))
}

fn forced_definition(definition: Option<&str>) -> Meaning {
    definition.map_or(Nothing, |_| Own("--define"))
}

fn prefix_or_backup(prefix: Option<&str>) -> Meaning {
    prefix.map_or(Nothing, |_| Own("--file-prefix"))
}

fn header(file: Option<&str>) -> Meaning {
    file.map_or(Nothing, |_| {
        Noted("`Token` is in the module, so no header is written")
    })
}

fn skeleton(file: Option<&str>) -> Meaning {
    let name = file.and_then(|path| path.rsplit(std::path::is_separator).next());
    match name.is_some_and(|name| name.starts_with("glr")) {
        true => {
            Refused("no skeleton chooses the algorithm; a grammar asks for GLR by `%glr-parser`")
        }
        false => Noted("oxyacc has no skeletons"),
    }
}
