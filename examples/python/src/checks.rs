//! The rules of Python's syntax that the grammar leaves open: what can be a target, and the order
//! of arguments and parameters.

use crate::ast::{self, Argument, ArgumentPattern, EntryPattern, Parameter};
use crate::{Node, SyntaxKind as Kind};

/// The node at fault, and why.
type Checked<'t> = Result<(), (Node<'t>, &'static str)>;

pub fn check_all(root: Node<'_>) -> Checked<'_> {
    for node in root.nodes() {
        check(node)?;
    }
    Ok(())
}

/// Checks one node, but not those below it.
#[inline(always)]
fn check(node: Node<'_>) -> Checked<'_> {
    macro_rules! by_kind {
        ($($kind:ident($it:ident) => $check:expr,)*) => {
            match node.kind() {
                $(Kind::$kind => ast::$kind::cast(node).map_or(Ok(()), |$it| $check),)*
                _ => Ok(()),
            }
        };
    }
    by_kind! {
        Assign(it) => it.targets().try_for_each(|it| target(it.syntax(), Use::Unpack)),
        AugmentedAssign(it) => target(it.target().syntax(), Use::Update),
        AnnotatedAssign(it) => target(it.target().syntax(), Use::Update),
        Delete(it) => it.targets().try_for_each(|it| target(it.syntax(), Use::Delete)),
        For(it) => target(it.target().syntax(), Use::Unpack),
        Clause(it) => target(it.target().syntax(), Use::Unpack),
        WithItem(it) => it.target().map_or(Ok(()), |it| target(it.syntax(), Use::Unpack)),
        Arguments(it) => arguments(it),
        Parameters(it) => parameters(it),
        Field(it) => field(it),
        AsPattern(it) => capture(it.name()),
        RestPattern(it) => capture(it.name()),
        MappingPattern(it) => mapping_pattern(it),
        ClassPattern(it) => class_pattern(it),
    }
}

fn refuse_if<'t>(is_wrong: bool, node: Node<'t>, message: &'static str) -> Checked<'t> {
    if is_wrong {
        Err((node, message))
    } else {
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Unpack,
    Update,
    Delete,
}

fn target(whole: Node<'_>, usage: Use) -> Checked<'_> {
    let (mut next, mut pending) = (Some(whole), Vec::new());
    while let Some(node) = next {
        match (node.kind(), usage) {
            (Kind::Name | Kind::Attribute | Kind::Subscript, _) => {}
            (Kind::Parenthesized, _)
            | (Kind::Tuple | Kind::List, Use::Unpack | Use::Delete)
            | (Kind::Starred, Use::Unpack) => {
                pending.extend(node.children().rev().filter(|it| !it.is_token()));
            }
            (_, Use::Unpack) => return Err((node, "this cannot be assigned to")),
            (_, Use::Update) => {
                return Err((node, "this must be a name, an attribute or a subscript"));
            }
            (_, Use::Delete) => return Err((node, "this cannot be deleted")),
        }
        next = pending.pop();
    }
    Ok(())
}

fn arguments(arguments: ast::Arguments<'_>) -> Checked<'_> {
    let (mut has_keyword, mut has_mapping) = (false, false);
    for argument in arguments.items() {
        let node = argument.syntax();
        match argument {
            Argument::Keyword(_) => has_keyword = true,
            Argument::DoubleStarred(_) => has_mapping = true,
            _ if has_mapping => return Err((node, "only keyword arguments can follow `**`")),
            Argument::Starred(_) => {}
            _ => refuse_if(
                has_keyword,
                node,
                "a positional argument cannot follow a keyword",
            )?,
        }
    }
    Ok(())
}

fn parameters(parameters: ast::Parameters<'_>) -> Checked<'_> {
    let (mut has_default, mut has_slash, mut has_star) = (false, false, false);
    let mut items = parameters.items().enumerate().peekable();
    while let Some((index, parameter)) = items.next() {
        let (node, next) = (parameter.syntax(), items.peek().map(|&(_, next)| next));
        match parameter {
            Parameter::NamedParameter(_) if has_star => {}
            Parameter::NamedParameter(it) if it.default().is_some() => has_default = true,
            Parameter::NamedParameter(_) => {
                refuse_if(
                    has_default,
                    node,
                    "this needs a default, like the one before it",
                )?;
            }
            Parameter::PositionalOnlyMarker(_) => {
                let is_wrong = index == 0 || has_slash || has_star;
                refuse_if(
                    is_wrong,
                    node,
                    "`/` comes once, after a parameter and before `*`",
                )?;
                has_slash = true;
            }
            Parameter::KeywordOnlyMarker(_)
                if !matches!(next, Some(Parameter::NamedParameter(_))) =>
            {
                return Err((node, "a named parameter must follow a bare `*`"));
            }
            Parameter::KeywordOnlyMarker(_) | Parameter::RestParameter(_) => {
                refuse_if(has_star, node, "`*` can come only once")?;
                has_star = true;
            }
            Parameter::KeywordsParameter(_) => {
                refuse_if(next.is_some(), node, "`**` must be last")?
            }
        }
    }
    Ok(())
}

fn field(field: ast::Field<'_>) -> Checked<'_> {
    let (node, value) = (field.syntax(), field.value().syntax());
    refuse_if(
        value.text().contains('\\'),
        value,
        "a field cannot hold a backslash",
    )?;
    let around = node
        .ancestors()
        .take_while(|it| it.kind() != Kind::Formatted);
    let depth = around.filter(|it| it.kind() == Kind::Field).count();
    refuse_if(depth > 1, node, "fields nest only two deep")
}

fn capture(name: Node<'_>) -> Checked<'_> {
    refuse_if(name.text() == "_", name, "`_` cannot capture here")
}

fn mapping_pattern(pattern: ast::MappingPattern<'_>) -> Checked<'_> {
    pattern.entries().rev().skip(1).try_for_each(|entry| {
        let is_rest = matches!(entry, EntryPattern::RestPattern(_));
        refuse_if(is_rest, entry.syntax(), "`**` must be last")
    })
}

fn class_pattern(pattern: ast::ClassPattern<'_>) -> Checked<'_> {
    let is_keyword = |it: &ArgumentPattern<'_>| matches!(it, ArgumentPattern::KeywordPattern(_));
    let mut keywords = pattern.arguments().skip_while(|it| !is_keyword(it));
    let message = "a positional pattern cannot follow a keyword";
    keywords.try_for_each(|it| refuse_if(!is_keyword(&it), it.syntax(), message))
}
