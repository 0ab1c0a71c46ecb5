//! Writes what the runtime's `Layout` has to know of the tokens, for `%indent`.

use crate::Context;
use crate::text::Append;
use oxyacc_syntax::vocabulary::{LayoutRole, SymbolId};

/// The arguments that `Asked::expects_at` has before the emitted tokens.
pub const AT_MATCH: &str = "yy_layout.at(yy, YY_ROLES)";

/// Roles are given by token, which the compiler can join with the action that returns it. A lexer
/// that `asks` the parser needs them by kind too.
pub fn items(context: &Context<'_>, asks: bool) -> String {
    let (mut roles, mut added) = (String::new(), String::new());
    let mut by_kind = vec!["Plain".to_owned(); context.vocabulary.tokens.len()];
    by_kind[SymbolId::END] = "End".to_owned();
    for (id, variant) in context.token.iter() {
        let token = &context.vocabulary.tokens[id];
        let role = match token.layout_role {
            Some(role) => format!("{role:?}"),
            None if token.is_trivia => "Trivia".to_owned(),
            None => continue,
        };
        writeln!(roles, "Token::{variant} {{ .. }} => yyrt::Role::{role},");
        let value = token.value.map_or("", |_| "(yyrt::Default::default())");
        let made = format!("Token::{variant}{value},\n");
        match token.layout_role {
            Some(LayoutRole::Newline) => write!(added, "_ => {made}"),
            Some(LayoutRole::Indent | LayoutRole::Dedent) => {
                added.insert_str(0, &format!("yyrt::Role::{role} => {made}"))
            }
            _ => {}
        }
        by_kind[id] = role;
    }
    let (generics, token) = (&context.token.generics.declare, &context.token.rust_type);
    let mut items = format!(
        "#[inline(always)]\nfn yy_role{generics}(yy_token: &{token}) -> yyrt::Role {{\n\
         match yy_token {{\n{roles}_ => yyrt::Role::Plain,\n}}\n}}\n\n\
         #[inline(always)]\nfn yy_added{generics}(yy_role: yyrt::Role) -> {token} {{\n\
         match yy_role {{\n{added}}}\n}}\n"
    );
    if asks {
        let list = by_kind.join(", yyrt::Role::");
        writeln!(
            items,
            "\nstatic YY_ROLES: &[yyrt::Role] = &[yyrt::Role::{list}];"
        );
    }
    items
}
