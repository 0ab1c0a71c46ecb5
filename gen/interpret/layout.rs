//! What the runtime's `Layout` has to know of the tokens, for `%indent`.

use oxyacc_runtime::format2::Role;
use oxyacc_syntax::vocabulary::{LayoutRole, SymbolId, Token, Vocabulary};

/// The role of each token.
pub fn roles(vocabulary: &Vocabulary) -> Vec<Role> {
    let role = |token: &Token| match token.layout_role {
        Some(LayoutRole::Newline) => Role::Newline,
        Some(LayoutRole::Indent) => Role::Indent,
        Some(LayoutRole::Dedent) => Role::Dedent,
        Some(LayoutRole::Open) => Role::Open,
        Some(LayoutRole::Close) => Role::Close,
        None if token.is_trivia => Role::Trivia,
        None => Role::Plain,
    };
    let mut roles: Vec<Role> = vocabulary.tokens.iter().map(role).collect();
    roles[SymbolId::END] = Role::End;
    roles
}

/// The token that the layout adds in this role.
pub fn added(roles: &[Role], role: Role) -> SymbolId {
    (roles.iter().position(|&it| it == role)).map_or(SymbolId::UNDEFINED, SymbolId::new)
}
