//! Checks that each attribute of each node of any tree has exactly one equation.

use super::{AttributeGrammar, Occurrence};
use oxyacc_syntax::diagnostic::Diagnostic;

impl AttributeGrammar {
    /// The errors for missing, doubled and misplaced equations. `spell` writes an occurrence in the
    /// production with that index as the user would.
    pub fn check_equations(&self, spell: &dyn Fn(usize, Occurrence) -> String) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for index in 0..self.productions.len() {
            self.check_production(index, &|it| spell(index, it), &mut errors);
        }
        for &start in &self.starts {
            let symbol = &self.symbols[start];
            for attribute in &symbol.attributes {
                if attribute.is_inherited {
                    let message = format!(
                        "the start symbol `{}` inherits `{}`, which has no equation at the root",
                        symbol.name, attribute.name
                    );
                    let note = "add a start symbol above it, whose rule defines the attribute";
                    errors.push(Diagnostic::error(attribute.place, message).note(note));
                }
            }
        }
        errors
    }

    fn check_production(
        &self,
        index: usize,
        spell: &dyn Fn(Occurrence) -> String,
        errors: &mut Vec<Diagnostic>,
    ) {
        let production = &self.productions[index];
        let vertices = self.vertices(production);
        let mut defined = vec![None; vertices.count];
        for equation in &production.equations {
            let (target, place) = (equation.defines, equation.place.unwrap_or(production.place));
            if !self.is_output(production, target) {
                let reason = match target.position {
                    0 => "it is inherited, so the rule above defines it",
                    _ => "it is synthesized, so it comes from below",
                };
                let message = format!("this rule cannot define `{}`: {reason}", spell(target));
                errors.push(Diagnostic::error(place, message));
            } else if let Some(first) = defined[vertices.of(target)] {
                let message = format!("`{}` is defined twice in this rule", spell(target));
                errors.push(Diagnostic::error(place, message).label(first, "the first equation"));
            } else {
                defined[vertices.of(target)] = Some(place);
            }
        }
        for position in 0..production.symbols.len() {
            let symbol = &self.symbols[production.symbols[position]];
            for attribute in 0..symbol.attributes.len() {
                let occurrence = Occurrence {
                    position,
                    attribute,
                };
                if self.is_output(production, occurrence)
                    && defined[vertices.of(occurrence)].is_none()
                {
                    let message = format!("the equation for `{}` is missing", spell(occurrence));
                    let label = match position {
                        0 => "synthesized, so each rule for its symbol defines it",
                        _ => "inherited, so each rule that uses its symbol defines it",
                    };
                    let declared = symbol.attributes[attribute].place;
                    errors
                        .push(Diagnostic::error(production.place, message).label(declared, label));
                }
            }
        }
    }
}
