//! Lets rustc decide what a grammar's action does, where that depends on a type.
//!
//! Two rules of the language carry it all. A method call takes an inherent method if its `impl`
//! applies, and a trait's method if not, so a call can test a type. And the code after a call that
//! returns an empty type is dead to the checks of moves and of initialization, so a branch that the
//! type rules out may use a value that is gone. Nothing is left of either in optimized code.
//!
//! A test sees a type parameter only through its bounds, and does not see lifetimes. Generated code
//! uses the macros at the end, which say what the methods are for.

#![allow(missing_docs, missing_debug_implementations)]

use crate::fault::Fault;
use core::marker::PhantomData;

/// The rule's type.
pub struct Type<T>(PhantomData<fn() -> T>);

/// A value of the type `U`, which an action gave where the rule's type is `T`.
pub struct Given<T, U>(U, PhantomData<fn() -> T>);

/// Marks the branch that a test has ruled out.
pub enum Never {}

/// Marks the branch that a test has chosen, such as that of a tail whose type is `()`.
pub struct Unit;

/// Ends the branch, for rustc, if `marker` is [`Never`].
pub fn enter<M>(marker: M) -> M {
    marker
}

impl Never {
    /// Stands in for [`Unit::default`], without its bound.
    pub fn default<T>(self) -> T {
        match self {}
    }
}

impl Unit {
    pub fn default<T: Default>(self) -> T {
        T::default()
    }
}

impl<T> Type<T> {
    pub const NEW: Self = Self(PhantomData);

    pub fn of(_: &T) -> Self {
        Self::NEW
    }

    pub fn any_tail<U>(&self, tail: U) -> Given<T, U> {
        Given(tail, PhantomData)
    }

    pub fn and<U>(&self) -> Type<(T, U)> {
        Type::NEW
    }

    /// The bounds of this and the next are on the action's block, so that rustc points there.
    pub fn needs_copy<U: NeedsCopy<T>>(&self, block: U) -> U {
        block
    }

    pub fn drop_tail<U: MayDrop<Verdict>, Verdict>(&self, _: U) -> Type<(T, U, Verdict)> {
        Type::NEW
    }
}

impl<T: Copy> Type<T> {
    pub fn copies(&self) -> Result<(), Never> {
        Ok(())
    }

    pub fn any_tail_if_copy<U>(&self, tail: U) -> Given<T, U> {
        Given(tail, PhantomData)
    }
}

impl<T: Copy + Default> Type<T> {
    pub fn preset(&self) -> Result<((), T), Never> {
        Ok(((), T::default()))
    }
}

impl<V, E> Type<Result<V, E>> {
    pub fn returned(&self, value: Result<V, E>) -> Given<Result<V, E>, Result<V, E>> {
        Given(value, PhantomData)
    }

    pub fn no_result(&self)
    where
        Result<V, E>: NoResult,
    {
    }
}

impl<T> Type<(T, T)> {
    pub fn unlike(&self)
    where
        T: OneName,
    {
    }
}

/// The methods of a [`Type`] that fails their test.
pub trait OtherType<T> {
    fn copies(&self) -> Result<Never, Unit> {
        Err(Unit)
    }

    fn preset(&self) -> Result<(Never, T), Unit> {
        Err(Unit)
    }

    fn any_tail_if_copy(&self, tail: T) -> Given<T, T> {
        Given(tail, PhantomData)
    }

    fn returned<U>(&self, value: U) -> Given<T, U> {
        Given(value, PhantomData)
    }

    fn no_result(&self) {}

    fn unlike(&self) {}
}

impl<T> OtherType<T> for Type<T> {}

impl<T> Given<T, T> {
    /// Gives the rule's type to an expression that has none yet, such as `text.parse()?`.
    pub fn infer(self) -> Self {
        self
    }

    pub fn result(self) -> Result<T, Fault> {
        Ok(self.0)
    }
}

impl<T> Given<T, Result<T, Fault>> {
    /// The same for `Err(error.into())`.
    pub fn infer_fault(self) -> Self {
        self
    }
}

impl<T> Given<T, ()> {
    pub fn value(self) -> Result<T, Unit> {
        Err(Unit)
    }

    pub fn discard(self) {}
}

/// Calls that are made for their effect give this type and the next two, as `insert` does.
impl<T> Given<T, bool> {
    pub fn discard(self) {}
}

impl<T, V> Given<T, Option<V>> {
    pub fn discard(self) {}
}

impl<T, V, E> Given<T, Result<V, E>> {
    pub fn discard(self) -> Result<V, E> {
        self.0
    }
}

/// The methods of a [`Given`] that fails their test.
pub trait OtherGiven<U>: Sized {
    fn infer(self) -> Self {
        self
    }

    fn infer_fault(self) -> Self {
        self
    }

    #[must_use = "the start symbol has no type, so the value of this action is dropped: \
        declare one with `%type`, or end the action with `;`"]
    fn discard(self) -> Self {
        self
    }

    fn value(self) -> Result<U, Never>;

    fn result<V, E>(self) -> Result<V, E>
    where
        U: Returnable<V, E>;
}

impl<T, U> OtherGiven<U> for Given<T, U> {
    fn value(self) -> Result<U, Never> {
        Ok(self.0)
    }

    fn result<V, E>(self) -> Result<V, E>
    where
        U: Returnable<V, E>,
    {
        self.0.into_result()
    }
}

#[diagnostic::on_unimplemented(
    message = "`return` takes the rule's value or an `Err`, not `{Self}`"
)]
pub trait Returnable<V, E> {
    fn into_result(self) -> Result<V, E>;
}

impl<V, E> Returnable<V, E> for Result<V, E> {
    fn into_result(self) -> Self {
        self
    }
}

/// A tail beside `$$` is tested for `()`, then for the rule's type. The test sets the verdict.
impl<T> Type<(T, (), Unit)> {
    pub fn judge(self) {}
}

pub trait ValueTail: Sized {
    fn judge(self) {}
}

impl<T> ValueTail for Type<(T, T, Never)> {}

pub trait OtherTail: Sized {
    fn judge(self) {}
}

impl<T, U> OtherTail for &Type<(T, U, ())> {}

#[diagnostic::on_unimplemented(
    message = "this action uses `$$`, and also ends in a value of the rule's type",
    label = "either could be the rule's value",
    note = "to give the last expression, write `$$ = ...;` or `return ...;`",
    note = "to give `$$`, end the action with `;`"
)]
pub trait MayDrop<Verdict> {}

#[diagnostic::do_not_recommend]
impl<U> MayDrop<Unit> for U {}
#[diagnostic::do_not_recommend]
impl<U> MayDrop<()> for U {}

#[diagnostic::on_unimplemented(
    message = "this action reads both `$1` and the `$$` that starts as `$1`, but `{T}` is not `Copy`",
    label = "only one of the two can hold the value",
    note = "to go on with that value, write `$$ = $1;` after the last use of `$1`",
    note = "to start anew, begin with `$$ = Default::default();`"
)]
pub trait NeedsCopy<T> {}

#[diagnostic::do_not_recommend]
impl<U, T: Copy> NeedsCopy<T> for U {}

#[diagnostic::on_unimplemented(
    message = "an action calls a macro with `return Err`, and the rule's type is `{Self}`",
    label = "the `Err` could be the rule's value, or fail the parse",
    note = "for the value, write the `return` in the action; to fail, write `Err(...)?`"
)]
pub trait NoResult {}

#[diagnostic::on_unimplemented(
    message = "the grammar declares `{Self}` under two names, and so takes it for two types",
    label = "`$$` starts as `$1`, and `YYACCEPT` gives `$$`, only where the names are the same",
    note = "use one name in both declarations"
)]
pub trait OneName {}

/// `$copy` if the rule's type is `Copy`, else `$other`.
#[macro_export]
#[doc(hidden)]
macro_rules! if_copy {
    ($type:ident, $copy:expr, $other:expr) => {
        match {
            use $crate::format2::action::*;
            $type.copies()
        } {
            ::core::result::Result::Ok(yy) => {
                $crate::format2::action::enter(yy);
                $copy
            }
            ::core::result::Result::Err(yy) => {
                $crate::format2::action::enter(yy);
                $other
            }
        }
    };
}

/// Sets `$variable` to the default, if the type has one and is `Copy`, so that it costs nothing.
#[macro_export]
#[doc(hidden)]
macro_rules! preset {
    ($type:ident, $variable:ident) => {{
        use $crate::format2::action::*;
        match $type.preset() {
            ::core::result::Result::Ok((yy, yy_default)) => {
                enter(yy);
                $variable = yy_default;
            }
            ::core::result::Result::Err(yy) => {
                enter(yy);
            }
        }
    }};
}

/// Moves `$variable`, and leaves the default there, so that it can be named on the paths that did
/// not move it. With names after it, a pattern has just bound those, and may have moved from it.
#[macro_export]
#[doc(hidden)]
macro_rules! moved {
    ($variable:ident, $is_moved:ident) => {{
        let yy_value = $variable;
        $crate::moved!($variable, $is_moved, yy_value);
        yy_value
    }};
    ($variable:ident, $is_moved:ident, $($binding:ident),*) => {$(
        match {
            use $crate::format2::action::{OtherType as _, Type};
            Type::of(&$binding).copies()
        } {
            ::core::result::Result::Ok(yy) => {
                $crate::format2::action::enter(yy);
            }
            ::core::result::Result::Err(yy) => {
                ($variable, $is_moved) = ($crate::format2::action::enter(yy).default(), true);
            }
        }
    )*};
}

/// The value of `$block`, or `$other` if its type is `()`.
#[macro_export]
#[doc(hidden)]
macro_rules! tail_or {
    ($type:ident, $method:ident, $block:expr, $unit:ident => $other:expr) => {{
        use $crate::format2::action::{OtherGiven as _, OtherType as _};
        let yy_tail = $type.$method($block).infer().value();
        match yy_tail {
            ::core::result::Result::Ok(yy) => yy,
            ::core::result::Result::Err(yy) => {
                let $unit = $crate::format2::action::enter(yy);
                $other
            }
        }
    }};
}

/// Runs `$block`, and refuses to drop its value if that could be the rule's.
#[macro_export]
#[doc(hidden)]
macro_rules! drop_tail {
    ($type:ident, $block:expr) => {{
        use $crate::format2::action::{OtherTail as _, ValueTail as _};
        $type.drop_tail($block).judge();
    }};
}

/// Runs `$block`, and has rustc warn if that gives a value which the parse was likely to return.
#[macro_export]
#[doc(hidden)]
macro_rules! discard {
    ($type:ident, $block:expr) => {{
        use $crate::format2::action::OtherGiven as _;
        $type.any_tail($block).infer().discard()
    }};
}

/// `$operand` if it has the rule's type. Otherwise it is a `Result`, which is treated as by `?`.
#[macro_export]
#[doc(hidden)]
macro_rules! returned {
    ($type:ident, $operand:expr) => {{
        use $crate::format2::action::{OtherGiven as _, OtherType as _};
        let yy_result = $type.returned($operand).infer_fault().result();
        yy_result?
    }};
}

/// Compiles only if the rule's type is not `$other`.
#[macro_export]
#[doc(hidden)]
macro_rules! assert_unlike {
    ($type:ident, $other:ty) => {{
        use $crate::format2::action::*;
        $type.and::<$other>().unlike()
    }};
}

/// Compiles only if the rule's type is no `Result`.
#[macro_export]
#[doc(hidden)]
macro_rules! assert_no_result {
    ($type:ident) => {{
        use $crate::format2::action::*;
        $type.no_result()
    }};
}
