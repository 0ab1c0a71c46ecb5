//! Edits of a spec that leave its meaning alone.
//!
//! Cases mark their actions with `«` and `»`, so that finding them needs none of oxyacc's readers.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mutation {
    None,
    /// The nth of the spellings that `¦` separates, for the actions that have so many.
    Spelling(usize),
    Block,
    DeadIf,
    UnusedLet,
    Macro,
    RenamedTypes,
    /// The five above at once.
    All,
}

pub const SINGLE: [Mutation; 5] = [
    Mutation::Block,
    Mutation::DeadIf,
    Mutation::UnusedLet,
    Mutation::Macro,
    Mutation::RenamedTypes,
];

/// The most spellings that an action of this spec has.
pub fn spellings(spec: &str) -> usize {
    let counts = spec.split('«').map(|part| part.matches('¦').count() + 1);
    counts.max().unwrap_or(1)
}

impl Mutation {
    fn includes(self, single: Self) -> bool {
        self == single || self == Self::All
    }

    /// `role` tells the names that are added to a grammar from those added to its lexer.
    pub fn apply(self, spec: &str, role: &str) -> String {
        let mut parts = spec.split('«');
        let mut text = parts.next().unwrap().to_owned();
        for part in parts {
            let (action, rest) = part.split_once('»').expect("an action ends in »");
            text += &format!("{{ {} }}{rest}", self.action(action, role));
        }
        let mut items = String::new();
        if self.includes(Self::Macro) {
            items +=
                &format!("macro_rules! {role}_does {{ ($($code:tt)*) => {{ {{ $($code)* }} }} }} ");
        }
        if self.includes(Self::RenamedTypes) {
            text = rename_types(&text, role, &mut items);
        }
        if items.is_empty() {
            return text;
        }
        format!("%{{\n{items}\n%}}\n{text}")
    }

    fn action(self, action: &str, role: &str) -> String {
        let spellings: Vec<&str> = action.split('¦').collect();
        let mut code = match self {
            Self::Spelling(n) if n < spellings.len() => spellings[n],
            _ => spellings[0],
        }
        .to_owned();
        if self.includes(Self::Macro) {
            code = format!("{role}_does! {{ {code} }}");
        }
        if self.includes(Self::Block) {
            code = format!("{{ {code} }}");
        }
        if self.includes(Self::DeadIf) {
            code = format!("if 1 > 2 {{ unreachable!() }} {code}");
        }
        if self.includes(Self::UnusedLet) {
            code = format!("let _unused = [0u8; 2].len(); {code}");
        }
        code
    }
}

/// Gives each declared type that has no lifetime an alias, with a name that would mislead a guess.
fn rename_types(spec: &str, role: &str, items: &mut String) -> String {
    let (mut text, mut types) = (String::new(), Vec::new());
    for line in spec.split_inclusive('\n') {
        let is_declaration = line.starts_with("%type <") || line.starts_with("%token <");
        let tag = (line.split_once('<')).and_then(|(_, rest)| Some(rest.split_once("> ")?.0));
        match tag.filter(|tag| is_declaration && !tag.contains(['&', '\''])) {
            Some(tag) => {
                let index = types
                    .iter()
                    .position(|it| *it == tag)
                    .unwrap_or(types.len());
                let alias = format!("Of_{role}_{index}_Result");
                if index == types.len() {
                    types.push(tag);
                    *items += &format!("type {alias} = {tag}; ");
                }
                text += &line.replacen(&format!("<{tag}>"), &format!("<{alias}>"), 1);
            }
            None => text += line,
        }
    }
    text
}
