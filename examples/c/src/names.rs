//! Which identifiers are typedef names: the parser writes it, and the lexer reads it.

use crate::ast::{Declaration, Declarator, Declared, Derivation, List, Specifier, Typed};
use bumpalo::Bump;
use std::collections::HashMap;

const FINGERPRINTS: usize = 1 << 14;

/// A hash with no loop, of the length and three bytes. A name is never empty.
fn fingerprint(name: &str) -> usize {
    let (bytes, length) = (name.as_bytes(), name.len());
    let sample = [bytes[0], bytes[length / 2], bytes[length - 1], length as u8];
    (u32::from_le_bytes(sample).wrapping_mul(0x9e37_79b1) >> 18) as usize
}

pub struct Names<'a> {
    /// The typedefs in scope and the declarations that may hide one, oldest first.
    entries: Vec<Entry<'a>>,
    latest: HashMap<&'a str, usize>,
    /// Whether a typedef has had each [`fingerprint`]. This spares most names the look-up.
    may_be_type: Box<[bool; FINGERPRINTS]>,
    /// Where the scopes of the `if`, `for` and such statements inside the nearest braces begin.
    first_in_statement: Option<usize>,
    /// Whether no identifier has come since a statement ended. The parser has to see the next
    /// token to know that no `else` follows, and only then closes those scopes.
    is_after_statement: bool,
}

struct Entry<'a> {
    name: &'a str,
    is_type: bool,
    hides: Option<usize>,
}

/// What to go back to when a scope closes. It waits on the parser's stack.
pub struct Scope {
    entries: usize,
    first_in_statement: Option<usize>,
}

impl<'a> Names<'a> {
    pub fn new() -> Self {
        let mut names = Self {
            entries: Vec::new(),
            latest: HashMap::new(),
            may_be_type: Box::new([false; FINGERPRINTS]),
            first_in_statement: None,
            is_after_statement: false,
        };
        let va_lists = [
            "__builtin_va_list",
            "__builtin_ms_va_list",
            "__builtin_sysv_va_list",
        ];
        for name in va_lists.into_iter().chain(["__int128_t", "__uint128_t"]) {
            names.add(name, true);
        }
        names
    }

    /// For the lexer, at each identifier.
    pub fn is_type(&mut self, name: &str) -> bool {
        let are_closing = std::mem::take(&mut self.is_after_statement);
        if !self.may_be_type[fingerprint(name)] {
            return false;
        }
        let closing_from = self.first_in_statement.filter(|_| are_closing);
        let mut found = self.latest.get(name).copied();
        while let Some(index) = found
            && closing_from.is_some_and(|first| index >= first)
        {
            found = self.entries[index].hides;
        }
        found.is_some_and(|index| self.entries[index].is_type)
    }

    fn add(&mut self, name: &'a str, is_type: bool) {
        let may_be_type = &mut self.may_be_type[fingerprint(name)];
        *may_be_type |= is_type;
        if !*may_be_type {
            return;
        }
        let hides = self.latest.insert(name, self.entries.len());
        self.entries.push(Entry {
            name,
            is_type,
            hides,
        });
    }

    pub fn add_value(&mut self, name: Option<&'a str>) {
        if let Some(name) = name {
            self.add(name, false);
        }
    }

    /// Adds a declarator to a declaration, and its name to the scope.
    pub fn declare(
        &mut self,
        arena: &'a Bump,
        mut declaration: Declaration<'a>,
        declarator: Declarator<'a>,
        asm_label: List<'a, &'a str>,
    ) -> Declaration<'a> {
        if let Some(name) = declarator.name {
            self.add(name, declaration.is_typedef());
        }
        let declared = Declared {
            declarator,
            asm_label,
            initializer: None,
        };
        declaration.declared = declaration.declared.push(arena, declared);
        declaration
    }

    /// Opens the scope of a block or a prototype.
    pub fn open(&mut self) -> Scope {
        Scope {
            entries: self.entries.len(),
            first_in_statement: self.first_in_statement.take(),
        }
    }

    /// Opens the scope that a selection or an iteration has without braces.
    pub fn open_statement(&mut self) -> Scope {
        let scope = self.open();
        self.first_in_statement = scope.first_in_statement.or(Some(scope.entries));
        scope
    }

    /// Declares a function, and opens the scope of its body with what its prototype declared.
    pub fn open_function(&mut self, declarator: &Declarator<'a>) -> Scope {
        self.add_value(declarator.name);
        let scope = self.open();
        if let Some(Derivation::Function(list) | Derivation::VariadicFunction(list)) =
            declarator.derivations.backwards().last()
        {
            list.backwards()
                .for_each(|parameter| self.add_parameter(parameter));
        }
        scope
    }

    fn add_parameter(&mut self, Typed(specifiers, declarator): &Typed<'a>) {
        for specifier in specifiers.backwards() {
            if let Specifier::Enum(list) = specifier {
                list.enumerators
                    .backwards()
                    .for_each(|one| self.add(one.0, false));
            }
        }
        self.add_value(declarator.name);
    }

    pub fn end_statement(&mut self) {
        self.is_after_statement = true;
    }

    pub fn close(&mut self, scope: Scope) {
        for entry in self.entries.drain(scope.entries..).rev() {
            match entry.hides {
                Some(older) => self.latest.insert(entry.name, older),
                None => self.latest.remove(entry.name),
            };
        }
        self.first_in_statement = scope.first_in_statement;
        self.is_after_statement = false;
    }
}
