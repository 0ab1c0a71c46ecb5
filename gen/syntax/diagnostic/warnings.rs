//! `-W`: which warnings are shown, and which of them are errors.

use super::{Category, Diagnostic, Diagnostics, Severity};

impl Category {
    const ALL: &[Self] = &[
        Self::ConflictsSr,
        Self::ConflictsRr,
        Self::Contextual,
        Self::DanglingAlias,
        Self::Deprecated,
        Self::EmptyRule,
        Self::MidruleValues,
        Self::Precedence,
        Self::Yacc,
        Self::Other,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::ConflictsSr => "conflicts-sr",
            Self::ConflictsRr => "conflicts-rr",
            Self::Contextual => "contextual",
            Self::DanglingAlias => "dangling-alias",
            Self::Deprecated => "deprecated",
            Self::EmptyRule => "empty-rule",
            Self::MidruleValues => "midrule-values",
            Self::Precedence => "precedence",
            Self::Yacc => "yacc",
            Self::Other => "other",
        }
    }

    const fn bit(self) -> u32 {
        1 << self as u32
    }
}

/// The sets are masks of `Category::bit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Warnings {
    enabled: u32,
    /// `-Werror`.
    all_are_errors: bool,
    /// `-Werror=CATEGORY` and `-Wno-error=CATEGORY`, which win over `-Werror` in any order.
    errors: u32,
    never_errors: u32,
}

/// Stands beside the categories, for the search for examples of conflicts.
const COUNTEREXAMPLES: u32 = 1 << 31;

impl Default for Warnings {
    fn default() -> Self {
        let conflicts = Category::ConflictsSr.bit() | Category::ConflictsRr.bit() | COUNTEREXAMPLES;
        Self {
            enabled: conflicts
                | Category::Contextual.bit()
                | Category::Deprecated.bit()
                | Category::Other.bit(),
            all_are_errors: false,
            errors: 0,
            never_errors: 0,
        }
    }
}

impl Warnings {
    /// Follows the argument of one `-W`, such as `all,no-empty-rule,error=conflicts-rr`.
    pub fn set(&mut self, list: &str) -> Result<(), String> {
        for word in list.split(',') {
            let rest = word.strip_prefix("no-").unwrap_or(word);
            let is_on = rest.len() == word.len();
            match (rest, rest.strip_prefix("error=")) {
                ("error", _) => self.all_are_errors = is_on,
                ("none", _) if is_on => self.enabled = 0,
                ("none", _) => self.enabled |= mask("everything")?,
                (_, Some(name)) => self.set_errors(mask(name)?, is_on),
                (name, None) if is_on => self.enabled |= mask(name)?,
                (name, None) => self.enabled &= !mask(name)?,
            }
        }
        Ok(())
    }

    fn set_errors(&mut self, mask: u32, is_on: bool) {
        if is_on {
            self.enabled |= mask;
            self.errors |= mask;
            self.never_errors &= !mask;
        } else {
            self.never_errors |= mask;
        }
    }

    pub fn is_enabled(&self, category: Category) -> bool {
        self.enabled & category.bit() != 0
    }

    /// False after `-Wno-counterexamples` or `-Wnone`.
    pub fn wants_counterexamples(&self) -> bool {
        self.enabled & COUNTEREXAMPLES != 0
    }

    fn is_error(&self, category: Category) -> bool {
        (self.all_are_errors || self.errors & category.bit() != 0)
            && self.never_errors & category.bit() == 0
    }

    /// Leaves errors, enabled warnings and notes, and makes errors of what is to be one.
    pub fn apply(&self, diagnostics: &mut Diagnostics, is_generating: bool) {
        diagnostics.list.retain_mut(|diagnostic: &mut Diagnostic| {
            match diagnostic.severity {
                Severity::Error => {}
                Severity::GenerationError if is_generating => diagnostic.severity = Severity::Error,
                Severity::GenerationError => return false,
                Severity::Note => return self.enabled != 0,
                Severity::Warning(category) if !self.is_enabled(category) => return false,
                Severity::Warning(category) if self.is_error(category) => {
                    diagnostic.severity = Severity::Error;
                    diagnostic.message += &format!(" [-Werror={}]", category.name());
                }
                Severity::Warning(_) => {}
            }
            true
        });
        super::fix::drop_overlapping(&mut diagnostics.list);
    }
}

/// As in Bison, a name may be cut short while no other starts so.
fn mask(start: &str) -> Result<u32, String> {
    const CATEGORIES: u32 = 2 * Category::Other.bit() - 1;
    const ALL: u32 = CATEGORIES & !Category::DanglingAlias.bit() & !Category::Yacc.bit();
    let (mut fitting, mut found) = (0, 0);
    let mut offer = |name: &str, mask| {
        if name.starts_with(start) {
            (fitting, found) = (fitting + 1, mask);
        }
    };
    let mut names = String::new();
    for category in Category::ALL {
        offer(category.name(), category.bit());
        names += &format!("{}, ", category.name());
    }
    offer("all", ALL);
    offer("counterexamples", COUNTEREXAMPLES);
    match start {
        _ if fitting == 1 => Ok(found),
        "everything" => Ok(CATEGORIES | COUNTEREXAMPLES),
        "cex" => Ok(COUNTEREXAMPLES),
        _ => Err(format!(
            "`{start}` is no category of warnings; they are {names}counterexamples, all and none"
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_combine_as_in_bison() {
        let (hidden, shown, fatal) = ((false, false), (true, false), (true, true));
        for (flags, category, expected) in [
            ("other", Category::Precedence, hidden),
            ("all", Category::Precedence, shown),
            ("all", Category::Yacc, hidden),
            ("all,no-empty-rule", Category::EmptyRule, hidden),
            ("none", Category::ConflictsSr, hidden),
            ("none,conflicts-rr", Category::ConflictsRr, shown),
            ("error", Category::Other, fatal),
            ("error", Category::Yacc, hidden),
            ("error=yacc", Category::Yacc, fatal),
            ("error=yacc", Category::Other, shown),
            ("no-error=other,error", Category::Other, shown),
            ("error=other,no-error", Category::Other, fatal),
            ("no-error=yacc", Category::Yacc, hidden),
        ] {
            let mut warnings = Warnings::default();
            warnings.set(flags).unwrap();
            let mut diagnostics = Diagnostics::default();
            diagnostics.push(Diagnostic::new(Severity::Warning(category), ""));
            warnings.apply(&mut diagnostics, true);
            let found = (!diagnostics.list.is_empty(), diagnostics.has_errors());
            assert_eq!(found, expected, "-W{flags} on {category:?}");
        }
    }
}
