//! Resolves each `$` and `@` in the code of an action or an attribute.
//!
//! The rest of the code stays text. A mention that cannot be resolved is reported and stays text
//! too, so a broken action keeps its other references.

use super::tags::Tags;
use crate::model::{Action, Attribute, AttributeIndex, Reference, Target};
use crate::reporter::Reporter;
use oxyacc_syntax::code::types::part_of;
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::mentions::{self, Mention, Mentioned};
use oxyacc_syntax::spec::yacc::syntax::{Block, Element, Part};
use oxyacc_syntax::util::iter::{Gather, PushAll};

/// The greatest `n` of `$-n`.
const MAX_DEPTH: usize = 100;
/// How far back in its rule a mid-rule action or an attribute may reach.
const MAX_REACH: usize = 1000;

type Resolved = Result<Target, Diagnostic>;

/// Where in its rule code runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    /// It is the member with this index.
    MidRule(usize),
    /// It computes an attribute of the member with this index.
    With(usize),
    End,
}

/// A rule as one piece of its code sees it.
pub struct View<'a> {
    /// A group has none.
    pub lhs_name: Option<&'a str>,
    pub members: &'a [Element],
    pub site: Site,
    /// Those that are declared for the left-hand side.
    pub inherited: &'a [AttributeIndex],
    pub attributes: &'a [Attribute],
    /// Whether the left-hand side may also inherit from what is in it, which only expansion tells.
    pub may_inherit_more: bool,
    pub reporter: &'a Reporter,
}

fn read(
    block: &Block,
    tags: &Tags,
    reporter: &Reporter,
    resolve: &dyn Fn(&Mention<'_>, &Code) -> Resolved,
) -> Action {
    let (code, mut copied) = (&block.code, 0);
    let mut action = Action {
        place: code.place,
        is_predicate: block.is_predicate,
        ..Action::default()
    };
    for mention in mentions::find(&code.text, block.dialect) {
        let written = part_of(code, mention.range.clone());
        let Ok(target) = resolve(&mention, &written).map_err(|fault| reporter.push(fault)) else {
            continue;
        };
        (action.texts).push(code.text[copied..mention.range.start].to_owned());
        copied = mention.range.end;
        action.references.push(Reference {
            spelling: match &mention.tag {
                Some(tag) => format!("${}", &code.text[tag.end + 1..copied]),
                None => written.text,
            },
            target,
            is_span: mention.is_span,
            claimed_type: (mention.tag).map(|tag| tags.resolve(&part_of(code, tag), &[])),
            place: written.place,
        });
    }
    action.texts.push(code.text[copied..].to_owned());
    action
}

pub fn initial(block: &Block, tags: &Tags, reporter: &Reporter) -> Action {
    let message = "an initial action has no symbols to refer to";
    read(
        block,
        tags,
        reporter,
        &|mention, written| match mention.what {
            Mentioned::Own => Ok(Target::Own),
            _ => Err(Diagnostic::warning(Category::Other, written.place, message)),
        },
    )
}

/// Whether the value of a mid-rule action is set or used. It warns if it is only one of these.
pub fn has_value(action: &Action, is_used: bool, place: Place, reporter: &Reporter) -> bool {
    let is_set = action.values().any(|it| it.target == Target::Own);
    let fault = match (is_set, is_used) {
        (true, false) => "the value of this mid-rule action is never used",
        (false, true) if action.sets_no_value() => {
            "this mid-rule action sets no value, but it is used"
        }
        _ => return is_used,
    };
    reporter.push(Diagnostic::warning(Category::MidruleValues, place, fault));
    true
}

/// The first with this name among some attributes, or among all.
pub fn find_attribute(
    name: &str,
    among: Option<&[AttributeIndex]>,
    all: &[Attribute],
) -> Option<AttributeIndex> {
    match among {
        Some(some) => some.iter().copied().find(|&it| all[it].name == name),
        None => (all.iter().position(|it| it.name == name)).map(AttributeIndex::new),
    }
}

fn fault(written: &Code, what: &str) -> Diagnostic {
    Diagnostic::error(written.place, format!("`{}` {what}", written.text))
}

fn circle(written: &Code) -> Diagnostic {
    fault(written, "is a circular dependency")
        .note("it is computed from the symbol that this attribute is for")
}

fn name_of(member: &Element) -> Option<&str> {
    match (&member.label, &member.part) {
        (Some(label), _) => Some(&label.text),
        (None, Part::Term(term)) => term.name(),
        (None, Part::Action { .. }) => None,
    }
}

impl View<'_> {
    pub fn resolve(&self, block: &Block, tags: &Tags) -> Action {
        let is_attribute = matches!(self.site, Site::With(_));
        read(
            block,
            tags,
            self.reporter,
            &|mention, written| match mention.what {
                Mentioned::Own if is_attribute && !mention.is_span => Err(circle(written)),
                Mentioned::Own => Ok(Target::Own),
                Mentioned::Number(number @ 1..) => self.member(number as usize - 1, written),
                Mentioned::Number(number) => match number.unsigned_abs() as usize {
                    depth @ ..=MAX_DEPTH => Ok(Target::Below(depth + 1)),
                    _ => Err(fault(
                        written,
                        &format!("reaches past the limit of {MAX_DEPTH} symbols"),
                    )),
                },
                // `%with {n: $n}` passes the attribute on, whatever else has that name.
                Mentioned::Name(name) if is_attribute && written.text == block.code.text => {
                    let own = find_attribute(name, Some(self.inherited), self.attributes);
                    own.map_or_else(
                        || self.named(name, written, &block.code),
                        |it| Ok(Target::Attribute(it)),
                    )
                }
                Mentioned::Name(name) => self.named(name, written, &block.code),
                Mentioned::Nothing => {
                    let message = format!("stray `{}`", written.text);
                    Err(Diagnostic::warning(Category::Other, written.place, message))
                }
            },
        )
    }

    fn member(&self, index: usize, written: &Code) -> Resolved {
        let Some(member) = self.members.get(index) else {
            let count = self.members.len();
            let plural = if count == 1 { "" } else { "s" };
            let what = format!("is out of range: the rule has {count} symbol{plural}");
            return Err(fault(written, &what));
        };
        let reason = match self.site {
            Site::End => return Ok(Target::Member(index)),
            Site::MidRule(at) | Site::With(at) if index + MAX_REACH < at => {
                &format!("reaches past the limit of {MAX_REACH} symbols")
            }
            Site::MidRule(at) | Site::With(at) if index < at => return Ok(Target::Member(index)),
            Site::With(at) if index == at => return Err(circle(written)),
            Site::With(_) => {
                "is to the right: an inherited attribute can depend only on what is to its left"
            }
            Site::MidRule(at) if index == at => {
                "is this mid-rule action itself, whose value is `$$`"
            }
            Site::MidRule(_) => "comes after this mid-rule action, so it is not there yet",
        };
        Err(fault(written, reason).label(member.place, ""))
    }

    /// As in Bison, only the symbols that the code can reach make a name ambiguous.
    fn named(&self, name: &str, written: &Code, code: &Code) -> Resolved {
        let mut meanings: Vec<Resolved> = Vec::new();
        for (index, member) in self.members.iter().enumerate() {
            if name_of(member) == Some(name) {
                meanings.push(match self.site == Site::MidRule(index) {
                    true => Ok(Target::Own),
                    false => self.member(index, written),
                });
            }
        }
        let attribute = |among| find_attribute(name, among, self.attributes).map(Target::Attribute);
        meanings.push_all(attribute(Some(self.inherited)).map(Ok));
        if self.lhs_name == Some(name) {
            meanings.push(match self.site {
                Site::End => Ok(Target::Own),
                Site::With(_) => Err(circle(written)),
                Site::MidRule(_) => Err(fault(
                    written,
                    "is the rule's own value, which a mid-rule action cannot reach",
                )),
            });
        }
        let reachable = meanings.iter().flatten().copied().collect_vec();
        match reachable[..] {
            [target] => Ok(target),
            [] => (attribute(None).filter(|_| self.may_inherit_more).map(Ok))
                .or(meanings.into_iter().next())
                .unwrap_or_else(|| Err(self.unknown(name, written, code))),
            _ => {
                let mut error = fault(written, "is ambiguous");
                for target in reachable {
                    error = match target {
                        Target::Member(at) => error.label(self.members[at].place, "it may be this"),
                        Target::Own => error.note("it may be the left-hand side"),
                        _ => error.note("it may be the inherited attribute"),
                    };
                }
                Err(error.note(format!("tell them apart with names, as in `{name}[left]`")))
            }
        }
    }

    fn unknown(&self, name: &str, written: &Code, code: &Code) -> Diagnostic {
        let mut known = self.members.iter().filter_map(name_of).collect_vec();
        for &attribute in self.inherited {
            known.push(&self.attributes[attribute].name);
        }
        known.push_all(self.lhs_name);
        let mut known = known.iter().copied();
        let error = fault(written, "names no symbol of this rule");
        let start = written.text.rfind(name).unwrap_or(0);
        let place = part_of(written, start..start + name.len()).place;
        let (text, offset) = (&code.text, (place.start - code.place.start) as usize);
        let is_cut =
            |it: &&str| (it.strip_prefix(name)).is_some_and(|it| it.starts_with(['.', '-']));
        match known.clone().find(is_cut) {
            Some(whole) => {
                let error = error.note("a name with `.` or `-` needs brackets");
                match text[offset + name.len()..].starts_with(&whole[name.len()..]) {
                    true => error.write(
                        Place {
                            end: place.start + whole.len() as u32,
                            ..place
                        },
                        &format!("[{whole}]"),
                    ),
                    false => error,
                }
            }
            None => error.suggest_at(&[place], self.reporter.nearest(name, &mut known)),
        }
    }
}
