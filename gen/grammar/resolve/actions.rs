//! Resolves each `$` and `@` in the code of an action or an attribute.
//!
//! The rest of the code stays text. A mention that cannot be resolved is reported and stays text
//! too, so a broken action keeps its other references.

use super::symbols::Symbols;
use crate::model::{Action, Attribute, AttributeIndex, Reference, Target};
use crate::reporter::Reporter;
use oxyacc_syntax::code::types::part_of;
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::mentions::{self, Mention, Mentioned};
use oxyacc_syntax::spec::yacc::syntax::{Block, Element, Part};
use oxyacc_syntax::util::text::first_char;

/// The greatest `n` of `$-n`.
const MAX_DEPTH: usize = 100;
/// How far back in its rule a mid-rule action or an attribute may reach.
const MAX_REACH: usize = 1000;

type Resolved = Result<Target, Diagnostic>;

/// Where in its rule code runs.
#[derive(Clone, Copy)]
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
    pub code: &'a Code,
    pub site: Site,
    /// Those that are declared for the left-hand side.
    pub inherited: &'a [AttributeIndex],
    pub attributes: &'a [Attribute],
    /// Whether the left-hand side may also inherit from what is in it, which only expansion tells.
    pub may_inherit_more: bool,
    pub reporter: &'a Reporter,
}

/// An initial action has no `view`.
pub fn read(block: &Block, view: Option<&View<'_>>, symbols: &Symbols<'_>) -> Action {
    const ALONE: &str = "an initial action has no symbols to refer to";
    let (code, mut action, mut copied) = (&block.code, Action::default(), 0);
    let reporter = view.map_or(symbols.reporter, |it| it.reporter);
    (action.place, action.is_predicate) = (code.place, block.is_predicate);
    for mention in &mentions::find(&code.text, block.dialect) {
        let written = part_of(code, mention.range.clone());
        let target = match (view, mention.what) {
            (Some(view), _) => view.target(mention, &written),
            (None, Mentioned::Own) => Ok(Target::Own),
            _ => Err(Diagnostic::warning(Category::Other, written.place, ALONE)),
        };
        let Ok(target) = target.map_err(|fault| reporter.push(fault)) else {
            continue;
        };
        (action.texts).push(code.text[copied..mention.range.start].to_owned());
        copied = mention.range.end;
        let tag = mention.tag.clone();
        action.references.push(Reference {
            spelling: match &tag {
                Some(tag) => format!("${}", &code.text[tag.end + 1..copied]),
                None => written.text,
            },
            target,
            is_span: mention.is_span,
            claimed_type: tag.map(|tag| symbols.tags.resolve(&part_of(code, tag), &[])),
            place: written.place,
        });
    }
    action.texts.push(code.text[copied..].to_owned());
    action
}

/// Whether the value of a mid-rule action is set or used. It warns if it is only one of these.
pub fn has_value(action: &Action, is_used: bool, place: Place, reporter: &Reporter) -> bool {
    let is_set = action.value_of(Target::Own).is_some();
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
        Some(some) => Some(*some.iter().find(|&&it| all[it].name == name)?),
        None => (all.iter().position(|it| it.name == name)).map(AttributeIndex::new),
    }
}

fn fault(written: &Code, what: &str) -> Diagnostic {
    Diagnostic::error(written.place, format!("`{}` {what}", written.text))
}

fn past_limit(limit: usize) -> String {
    format!("reaches past the limit of {limit} symbols")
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
    fn target(&self, mention: &Mention<'_>, written: &Code) -> Resolved {
        let is_attribute = matches!(self.site, Site::With(_));
        match mention.what {
            Mentioned::Own if is_attribute && !mention.is_span => Err(circle(written)),
            Mentioned::Own => Ok(Target::Own),
            Mentioned::Number(number @ 1..) => self.member(number as usize - 1, written),
            Mentioned::Number(number) => match number.unsigned_abs() as usize {
                depth @ ..=MAX_DEPTH => Ok(Target::Below(depth + 1)),
                _ => Err(fault(written, &past_limit(MAX_DEPTH))),
            },
            Mentioned::Name(name) => self.named(name, written),
            Mentioned::Nothing => {
                let message = format!("stray `{}`", written.text);
                Err(Diagnostic::warning(Category::Other, written.place, message))
            }
        }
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
            Site::MidRule(at) | Site::With(at) if index + MAX_REACH < at => &past_limit(MAX_REACH),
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
    fn named(&self, name: &str, written: &Code) -> Resolved {
        let attribute = find_attribute(name, Some(self.inherited), self.attributes);
        // `%with {n: $n}` passes the attribute on, whatever else has that name.
        if let (Some(own), Site::With(_)) = (attribute, self.site)
            && written.text == self.code.text
        {
            return Ok(Target::Attribute(own));
        }
        let (mut reachable, mut first_fault) = (Vec::new(), None);
        let mut add = |meaning: Resolved| match meaning {
            Ok(target) => reachable.push(target),
            Err(fault) => _ = first_fault.get_or_insert(fault),
        };
        for (index, member) in self.members.iter().enumerate() {
            if name_of(member) == Some(name) {
                add(match self.site {
                    Site::MidRule(at) if at == index => Ok(Target::Own),
                    _ => self.member(index, written),
                });
            }
        }
        if let Some(attribute) = attribute {
            add(Ok(Target::Attribute(attribute)));
        }
        if self.lhs_name == Some(name) {
            let too_early = "is the rule's own value, which a mid-rule action cannot reach";
            add(match self.site {
                Site::End => Ok(Target::Own),
                Site::With(_) => Err(circle(written)),
                Site::MidRule(_) => Err(fault(written, too_early)),
            });
        }
        match reachable[..] {
            [target] => Ok(target),
            [] => match (find_attribute(name, None, self.attributes), first_fault) {
                (Some(attribute), _) if self.may_inherit_more => Ok(Target::Attribute(attribute)),
                (_, Some(fault)) => Err(fault),
                _ => Err(self.unknown(name, written)),
            },
            _ => Err(self.ambiguous(name, &reachable, written)),
        }
    }

    fn ambiguous(&self, name: &str, meanings: &[Target], written: &Code) -> Diagnostic {
        let mut error = fault(written, "is ambiguous");
        for &target in meanings {
            error = match target {
                Target::Member(at) => error.label(self.members[at].place, "it may be this"),
                Target::Own => error.note("it may be the left-hand side"),
                _ => error.note("it may be the inherited attribute"),
            };
        }
        error.note(format!("tell them apart with names, as in `{name}[left]`"))
    }

    fn unknown(&self, name: &str, written: &Code) -> Diagnostic {
        let (code, mut known) = (self.code, Vec::new());
        for member in self.members {
            known.extend_from_slice(name_of(member).as_slice());
        }
        for &attribute in self.inherited {
            known.push(&self.attributes[attribute].name);
        }
        known.extend_from_slice(self.lhs_name.as_slice());
        let error = fault(written, "names no symbol of this rule");
        let mut place = written.place;
        place.end -= u32::from(written.text.ends_with(']'));
        place.start = place.end - name.len() as u32;
        for whole in &known {
            if let Some(rest) = whole.strip_prefix(name)
                && matches!(first_char(rest), '.' | '-')
            {
                let error = error.note("a name with `.` or `-` needs brackets");
                if !code.text[(place.end - code.place.start) as usize..].starts_with(rest) {
                    return error;
                }
                place.end += rest.len() as u32;
                return error.write(place, &format!("[{whole}]"));
            }
        }
        error.suggest_at(&[place], self.reporter.nearest(name, &known))
    }
}
