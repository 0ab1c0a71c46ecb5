//! A *script* is the code of an action or an attribute, with each `$` and `@` resolved.

use super::Checker;
use super::drafts::Draft;
use super::symbols::Key;
use crate::Origin;
use oxyacc_syntax::code::rust_tokens;
use oxyacc_syntax::code::types::place_in;
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::mentions::{self, Mention, Mentioned};
use oxyacc_syntax::spec::yacc::syntax::Block;
use oxyacc_syntax::util::index::index_type;

/// How far `$-n` may reach.
const MAX_DEPTH: usize = 100;
/// How far back in its rule an embedded action may reach.
const MAX_REACH: usize = 1000;

index_type!(ScriptId);

#[derive(Debug, Default)]
pub struct Script {
    /// The text before each reference, and after the last.
    pub texts: Vec<String>,
    pub references: Vec<Reference>,
    /// Whether the generator wrote it.
    pub is_supplied: bool,
    pub place: Place,
}

impl Script {
    /// Code of the generator's own, with a value between each two of `texts`.
    pub fn supplied(texts: &[&str], targets: &[Target], place: Place) -> Self {
        let reference = |&target| Reference {
            target,
            is_span: false,
            tag: None,
            place,
        };
        Self {
            texts: texts.iter().map(|&text| text.to_owned()).collect(),
            references: targets.iter().map(reference).collect(),
            is_supplied: true,
            place,
        }
    }

    /// Whether it surely neither assigns `$$` nor ends in an expression.
    pub fn sets_no_value(&self) -> bool {
        let tail = rust_tokens(self.texts.last().map_or("", String::as_str));
        let ends_bare = tail
            .last()
            .map_or(self.references.is_empty(), |it| it.text == ";");
        ends_bare && self.values().all(|it| it.target != Target::Own)
    }

    /// The references to values, not spans.
    pub fn values(&self) -> impl Iterator<Item = &Reference> {
        self.references.iter().filter(|it| !it.is_span)
    }
}

#[derive(Debug)]
pub struct Reference {
    pub target: Target,
    pub is_span: bool,
    pub tag: Option<Code>,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// `$$`.
    Own,
    Member(usize),
    /// The symbol this far below the rule's own: `$0` is 1.
    Below(usize),
    /// The inherited attribute this far below the rule's own symbols.
    Attribute(usize),
}

/// Where in its rule a script runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    Member(usize),
    End,
}

impl<'a> Checker<'a> {
    pub(super) fn initial_script(&mut self, block: &Block) -> ScriptId {
        self.read_script(block, None, |_, mention, place| match mention.what {
            Mentioned::Own => Ok(Target::Own),
            _ => Err(Diagnostic::warning(
                Category::Other,
                place,
                "an initial action has no symbols to refer to",
            )),
        })
    }

    /// Code that the generator supplies has the place of what it stands for.
    pub(super) fn script(
        &mut self,
        block: &Block,
        draft: &Draft<'_>,
        site: Site,
        supplied_at: Option<Place>,
    ) -> ScriptId {
        self.read_script(block, supplied_at, |checker, mention, place| {
            let attributes = &checker.symbols[draft.lhs].attributes;
            let names: Vec<&str> = attributes.iter().rev().map(|it| &*it.name).collect();
            let view = View {
                draft,
                site,
                attributes: &names,
                suggestion_limit: checker.suggestion_limit(),
                written: &block.code.text[mention.range.clone()],
                place,
            };
            view.target(mention)
        })
    }

    fn read_script(
        &mut self,
        block: &Block,
        supplied_at: Option<Place>,
        resolve: impl Fn(&Self, &Mention<'_>, Place) -> Result<Target, Diagnostic>,
    ) -> ScriptId {
        let Block { code, dialect } = block;
        let mut script = Script {
            is_supplied: supplied_at.is_some(),
            place: supplied_at.unwrap_or(code.place),
            ..Script::default()
        };
        let mut copied = 0;
        for mention in mentions::find(&code.text, *dialect) {
            let place = supplied_at.unwrap_or_else(|| place_in(code, mention.range.clone()));
            let target = match resolve(self, &mention, place) {
                Ok(target) => target,
                Err(diagnostic) => {
                    self.found.push(diagnostic);
                    continue;
                }
            };
            let tag = mention.tag.map(|range| Code {
                text: code.text[range.clone()].to_owned(),
                place: place_in(code, range),
            });
            self.declared.has_tags |= tag.is_some();
            (script.texts).push(code.text[copied..mention.range.start].to_owned());
            copied = mention.range.end;
            script.references.push(Reference {
                target,
                is_span: mention.is_span,
                tag,
                place,
            });
        }
        script.texts.push(code.text[copied..].to_owned());
        self.add_script(script)
    }

    pub(super) fn add_script(&mut self, script: Script) -> ScriptId {
        self.scripts.push(script);
        ScriptId::new(self.scripts.len() - 1)
    }

    /// The scripts of a draft, each with the symbol whose value it computes.
    pub(super) fn scripts_of<'s>(
        &'s self,
        draft: &'s Draft<'_>,
    ) -> impl Iterator<Item = (&'s Script, Key)> {
        let embedded = draft.members.iter().map(|it| (it.script, it.symbol));
        (embedded.chain([(draft.action, draft.lhs)]))
            .filter_map(|(script, owner)| Some((&self.scripts[script?], owner)))
    }

    /// Bison calls a mid-rule action `@N`, not `$@N`, if its value is set or used.
    pub(super) fn name_mid_rule_values(&mut self, draft: &Draft<'_>) {
        if draft.members.iter().all(|member| member.script.is_none()) {
            return;
        }
        let mut is_used = vec![false; draft.members.len()];
        for reference in self
            .scripts_of(draft)
            .flat_map(|(script, _)| script.values())
        {
            if let Target::Member(index) = reference.target {
                is_used[index] = true;
            }
        }
        for (member, is_used) in draft.members.iter().zip(is_used) {
            let info = &mut self.symbols[member.symbol];
            let Some(script) = member
                .script
                .filter(|_| info.origin == Origin::MidRuleAction)
            else {
                continue;
            };
            let script = &self.scripts[script];
            let is_set = script.values().any(|it| it.target == Target::Own);
            if is_set || is_used {
                info.name.remove(0);
            }
            let fault = match (is_set, is_used) {
                (true, false) => "the value of this mid-rule action is never used",
                (false, true) if script.sets_no_value() => {
                    "this mid-rule action sets no value, but it is used"
                }
                _ => continue,
            };
            self.warn(Category::MidruleValues, member.place, fault);
        }
    }
}

/// A rule as one mention in one of its scripts sees it.
struct View<'v> {
    draft: &'v Draft<'v>,
    site: Site,
    /// The nearest on the stack first.
    attributes: &'v [&'v str],
    written: &'v str,
    suggestion_limit: usize,
    place: Place,
}

impl View<'_> {
    fn fault(&self, what: &str) -> Diagnostic {
        Diagnostic::error(self.place, format!("`{}` {what}", self.written))
    }

    /// The index of the symbol whose attribute the script computes.
    fn heir(&self) -> Option<usize> {
        let (Site::Member(at), members) = (self.site, &self.draft.members) else {
            return None;
        };
        (at..members.len())
            .find(|&it| !members[it].is_marker)
            .filter(|&it| it != at)
    }

    fn circle(&self) -> Diagnostic {
        let fault = self.fault("is a circular dependency");
        fault.note("it is computed from the symbol that this attribute is for")
    }

    fn target(&self, mention: &Mention<'_>) -> Result<Target, Diagnostic> {
        match mention.what {
            Mentioned::Own if self.heir().is_some() && !mention.is_span => Err(self.circle()),
            Mentioned::Own => Ok(Target::Own),
            Mentioned::Number(number @ 1..) => match self.draft.numbered.get(number as usize - 1) {
                Some(&index) => self.member(index),
                None => {
                    let count = self.draft.numbered.len();
                    let plural = if count == 1 { "" } else { "s" };
                    Err(self.fault(&format!(
                        "is out of range: the rule has {count} symbol{plural}"
                    )))
                }
            },
            Mentioned::Number(number) => match number.unsigned_abs() as usize {
                depth @ ..MAX_DEPTH => Ok(Target::Below(depth + 1)),
                _ => Err(self.fault(&format!("reaches past the limit of {MAX_DEPTH} symbols"))),
            },
            Mentioned::Name(name) => self.named(name),
            Mentioned::Nothing => {
                let message = format!("stray `{}`", self.written);
                Err(Diagnostic::warning(Category::Other, self.place, message))
            }
        }
    }

    fn member(&self, index: usize) -> Result<Target, Diagnostic> {
        let (Site::Member(at), member) = (self.site, &self.draft.members[index]) else {
            return Ok(Target::Member(index));
        };
        let reason = match self.heir() {
            _ if index + MAX_REACH < at => {
                &format!("reaches past the limit of {MAX_REACH} symbols")
            }
            _ if index < at => return Ok(Target::Member(index)),
            Some(heir) if heir == index => return Err(self.circle()),
            Some(_) => {
                "is to the right: an inherited attribute can depend only on what is to its left"
            }
            None if index == at => "is this mid-rule action itself, whose value is `$$`",
            None => "comes after this mid-rule action, so it is not there yet",
        };
        Err(self.fault(reason).label(member.place, ""))
    }

    fn attribute(&self, name: &str) -> Option<Target> {
        let depth = self.attributes.iter().position(|&it| it == name)?;
        Some(Target::Attribute(depth + 1))
    }

    /// As in Bison, only the symbols that the script can reach make a name ambiguous.
    fn named(&self, name: &str) -> Result<Target, Diagnostic> {
        let members = self.draft.members.iter().enumerate();
        let namesakes = members.filter(|(_, member)| member.name == Some(name));
        let mut meanings: Vec<Result<Target, Diagnostic>> = namesakes
            .map(|(index, _)| match self.site == Site::Member(index) {
                true => Ok(Target::Own),
                false => self.member(index),
            })
            .chain(self.attribute(name).map(Ok))
            .collect();
        if self.draft.lhs_name == name {
            meanings.push(match (self.site, self.heir()) {
                (Site::End, _) => Ok(Target::Own),
                (_, Some(_)) => Err(self.circle()),
                _ => {
                    Err(self.fault("is the rule's own value, which a mid-rule action cannot reach"))
                }
            });
        }
        let reachable: Vec<Target> = meanings.iter().flatten().copied().collect();
        match reachable[..] {
            [] => (meanings.into_iter().next()).unwrap_or_else(|| Err(self.unknown(name))),
            [target] => Ok(target),
            _ => {
                let mut fault = self.fault("is ambiguous");
                for target in reachable {
                    match target {
                        Target::Member(at) => {
                            fault = fault.label(self.draft.members[at].place, "it may be this")
                        }
                        Target::Own => fault = fault.note("it may be the left-hand side"),
                        _ => fault = fault.note("it may be the inherited attribute"),
                    }
                }
                Err(fault.note(format!("tell them apart with names, as in `{name}[left]`")))
            }
        }
    }

    fn unknown(&self, name: &str) -> Diagnostic {
        let members = self.draft.members.iter().filter_map(|member| member.name);
        let known = members.chain(self.attributes.iter().copied());
        let known = known
            .chain([self.draft.lhs_name])
            .take(self.suggestion_limit);
        let fault = self.fault("names no symbol of this rule");
        let is_cut =
            |it: &&str| (it.strip_prefix(name)).is_some_and(|it| it.starts_with(['.', '-']));
        match known.clone().find(is_cut) {
            Some(whole) => fault.note(format!(
                "a name with `.` or `-` needs brackets: `$[{whole}]`"
            )),
            None => fault.suggest(name, known),
        }
    }
}
