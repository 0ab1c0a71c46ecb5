//! The macros in whose calls the items of a generated file stand.
//!
//! Such a file is also read by `include!`, where it can have no inner attribute. One attribute on
//! a macro's call keeps rustfmt away from all that is inside, and the macro repeats the lint
//! exceptions on each item. The items keep their own places, for messages and for debuggers.

/// oxyacc's own items, after their lint exceptions.
#[macro_export]
#[doc(hidden)]
macro_rules! generated_items {
    (#![allow $lints:tt] $($item:item)*) => { $(#[allow $lints] $item)* };
}

/// The functions that hold actions. Only the lints that the code around an action raises are off.
#[macro_export]
#[doc(hidden)]
macro_rules! action_items {
    ($($item:item)*) => {$(
        #[allow(
            non_snake_case, redundant_semicolons, unreachable_code, unreachable_patterns, unused_assignments,
            unused_braces, unused_labels, unused_macros, unused_parens, clippy::blocks_in_conditions,
            clippy::boxed_local, clippy::collapsible_match, clippy::complexity, clippy::just_underscores_and_digits,
            clippy::used_underscore_binding,
            clippy::no_effect_underscore_binding, clippy::diverging_sub_expression, clippy::let_and_return,
            clippy::let_unit_value, clippy::needless_late_init, clippy::needless_return, clippy::never_loop,
            clippy::ptr_arg, clippy::unused_unit
        )]
        $item
    )*};
}

/// The alias of a value type, which stands among the user's items.
#[macro_export]
#[doc(hidden)]
macro_rules! type_alias {
    ($alias:item) => {
        #[allow(unused, nonstandard_style, type_alias_bounds, clippy::all)]
        $alias
    };
}

/// The items of the specs, as they are.
#[macro_export]
#[doc(hidden)]
macro_rules! user_items {
    ($($code:tt)*) => { $($code)* };
}
