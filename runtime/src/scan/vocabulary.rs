//! lex's words, as the macro `yy!` that generated code puts around each use of one.
//!
//! They cannot be methods. `yytext` borrows the scanner's input while an action changes the cursor
//! or the output, and Rust splits a borrow only where it sees the fields. With the macro here, those
//! fields are known to this crate alone. Hygiene ties each word to lex's own variables, even where
//! the user has a variable of the same name.

use super::returned::Returned;
use crate::fault::Fault;
use crate::source::Scanned;
use alloc::collections::VecDeque;

/// Declares lex's variables, but for `yylineno`, and the macro `yy!`. `$yy` is the scanner.
#[macro_export]
#[doc(hidden)]
macro_rules! lex_vocabulary {
    (
        $yy:ident, $yytext:ident: $text:ty, $yyleng:ident, $yyspan:ident, $yylineno:ident,
        has_yylineno: $has_yylineno:literal, conditions: $conditions:literal
    ) => {
        #[allow(unused)]
        let (mut $yytext, mut $yyleng, mut $yyspan): ($text, usize, $crate::Span);
        macro_rules! yy {
            // What comes before an action that names a variable.
            (read yytext) => { $yytext = $crate::format2::Scanner::text_of(&$yy.input, $yy.cursor) };
            (read yytext = $held:expr) => { $yytext = $held };
            (read lasting yytext) => {
                $yytext = $crate::format2::Input::lasting(&$yy.input, $yy.cursor.range())
            };
            (digits) => { $crate::format2::Digits($crate::format2::Input::text(&$yy.input), $yy.cursor.range()) };
            (read yyleng) => { $yyleng = $yy.cursor.end - $yy.cursor.start };
            (read yyspan) => { $yyspan = $yy.span() };
            (read yylineno) => {
                if $has_yylineno {
                    let yy_bytes = $crate::format2::Input::bytes(&$yy.input);
                    $yy.cold.set_line($yylineno);
                    $yylineno = $yy.cold.give_line(yy_bytes, $yy.cursor.end);
                }
            };
            (let $name:ident) => { #[allow(unused)] let mut $name; };
            (let $name:ident = $value:expr) => { #[allow(unused)] let mut $name = $value; };

            // The commonest uses of names, which so stay as the user wrote them.
            (return $token:ident) => { return $crate::format2::give(Token::$token) };
            (return $token:ident $value:tt) => { return $crate::format2::give(Token::$token $value) };
            // Each function hides an imported variant, which would make the `let` a pattern.
            (returning $token:ident) => {
                #[allow(dead_code)]
                fn $token() {}
                let $token = ::core::convert::identity(
                    #[inline(always)]
                    |yy_value| $crate::format2::give(Token::$token(yy_value)),
                );
            };
            (bare $token:ident) => {
                #[allow(dead_code)]
                fn $token() {}
                let $token = $crate::format2::give(Token::$token);
            };
            (beginning $begin:ident $condition:ident) => {
                #[allow(dead_code)]
                fn $begin() {}
                #[allow(dead_code)]
                fn $condition() {}
                let $condition = yy_conditions::$condition;
                let mut $begin = ::core::convert::identity(
                    #[inline(always)]
                    |yy_condition| yy!(BEGIN(yy_condition)),
                );
            };
            (BEGIN $condition:ident) => { yy!(BEGIN(yy_conditions::$condition)) };

            (YY_START) => { $yy.cursor.condition };
            (YYSTATE) => { $yy.cursor.condition };
            (yy_top_state) => { $yy.cold.top_condition($yy.cursor.condition) };
            (yy_pop_state) => { yy!(moving $yy.pop_condition()) };
            (BEGIN $arguments:tt) => {
                $yy.cursor.condition = $crate::format2::condition(yy!(one $arguments), $conditions)
            };
            (yy_push_state $arguments:tt) => {
                match yy!(one $arguments) {
                    yy_it => {
                        $yy.cold.save_condition($yy.cursor.condition);
                        yy!(BEGIN(yy_it))
                    }
                }
            };

            (YY_AT_BOL) => { $yy.cursor.at_line_start };
            (yy_set_bol $arguments:tt) => { $yy.cursor.at_line_start = yy!(one $arguments) as i32 != 0 };
            (yymore) => { $yy.cursor.wants_more = true };
            (yyless $arguments:tt) => {
                match yy!(one $arguments) {
                    yy_it => {
                        $yytext = $yy.cursor.less(yy_it, $yytext, $crate::format2::Input::text(&$yy.input));
                        ($yyleng, $yyspan) = ($yytext.len(), $yy.span());
                        yy!(read yylineno)
                    }
                }
            };
            (input) => { yy!(moving $yy.next_character()) };
            (yyinput) => { yy!(input) };
            (unput $arguments:tt) => { yy!(moving unput $arguments) };
            (yyunput $arguments:tt) => { yy!(unput $arguments) };
            (keeping $unput:ident $arguments:tt) => {
                match yy!(one $arguments) {
                    yy_it => yy!(moving $crate::format2::unput_after(yy_it, $yytext, $yy)),
                }
            };

            (yyerror $arguments:tt) => { yy!(moving report $arguments) };
            (yyerror_at $arguments:tt) => {
                match $arguments {
                    (yy_at, yy_it) => yy!(moving $yy.report_at(yy_at, yy_it)),
                }
            };
            (yyterminate) => { return $crate::format2::Ok($crate::format2::Scanned::End) };
            (again $result:expr) => {
                match $result {
                    yy_result => $yy.cold.repeat_end_or_fail(yy_result, $yy.span().end),
                }
            };

            (YY_CURRENT_BUFFER) => { $yy.has_input() };
            (yyrestart $arguments:tt) => { yy!(moving restart $arguments) };
            (yypush_buffer_state $arguments:tt) => { yy!(moving push_input $arguments) };
            (yypop_buffer_state) => { yy!(moving $yy.pop_input()) };

            // `buffered` output is that of an action in which nothing else can print.
            (ECHO) => { yy!(output($yytext)) };
            (output $arguments:tt) => {{
                yy!(buffered output $arguments);
                $yy.cold.output.flush()
            }};
            (buffered ECHO) => { $yy.cold.output.write($yytext) };
            (buffered output $arguments:tt) => {
                match yy!(one $arguments) {
                    yy_it => $yy.cold.output.write(yy_it),
                }
            };
            (buffered println!()) => { $yy.cold.output.write('\n') };
            (buffered $print:ident! $arguments:tt) => {
                $crate::format2::print(
                    ::core::format_args! $arguments,
                    if ::core::stringify!($print) == "println" { "\n" } else { "" },
                    &mut $yy.cold.output,
                )
            };

            // Arguments may use the scanner too, so they are evaluated first. Unlike `let`, `match`
            // keeps their temporaries alive.
            (one $arguments:tt) => { ::core::convert::identity $arguments };
            (moving $yy_function:ident $arguments:tt) => {
                match yy!(one $arguments) {
                    yy_it => yy!(moving $crate::format2::$yy_function(yy_it, $yy)),
                }
            };
            (moving $call:expr) => {{
                if $has_yylineno {
                    $yy.cold.set_line($yylineno);
                }
                let yy_result = $call;
                yy!(read yylineno);
                yy_result
            }};
        }
    };
}

/// Gives an item the names of a module, wherever the module around it has none of its own.
#[macro_export]
#[doc(hidden)]
macro_rules! with_names {
    ($names:ident, $item:item) => {
        #[allow(unused_imports)]
        use self::$names::*;
        const _: () = {
            #[allow(unused_imports)]
            use self::*;
            $item
        };
    };
}

/// Stands around the value of each `return`. In a tuple, a value that never comes keeps its type `!`.
#[macro_export]
#[doc(hidden)]
macro_rules! give {
    ($value:expr) => {
        match ($value,) {
            yy_value => $crate::format2::give_first(yy_value),
        }
    };
}

/// What `give!` calls.
#[inline(always)]
pub fn give_first<T, R: Returned<T>>((value,): (R,)) -> Result<Scanned<T>, Fault> {
    value.give()
}

/// The results of an action that `yyemit` has put off. The cursor stays at its match meanwhile.
pub struct Emitted<T>(VecDeque<Result<Scanned<T>, Fault>>);

impl<T> Default for Emitted<T> {
    fn default() -> Self {
        Self(VecDeque::new())
    }
}

impl<T> Emitted<T> {
    /// `yyemit`.
    #[inline]
    pub fn yyemit(&mut self, result: Result<Scanned<T>, Fault>) {
        self.0.push_back(result);
    }

    pub(crate) fn get(&self, index: usize) -> Option<&Result<Scanned<T>, Fault>> {
        self.0.get(index)
    }

    /// The result for an action that has emitted and has not returned.
    #[inline(always)]
    pub fn take_last(&mut self) -> Option<Result<Scanned<T>, Fault>> {
        self.0.pop_back()
    }

    /// The first result that waits, or else the first of those that `scan` gives.
    #[inline(always)]
    pub fn next_or(
        &mut self,
        scan: impl FnOnce(&mut Self) -> Result<Scanned<T>, Fault>,
    ) -> Result<Scanned<T>, Fault> {
        if let Some(waiting) = self.0.pop_front() {
            return waiting;
        }
        let returned = scan(self);
        let Some(first) = self.0.pop_front() else {
            return returned;
        };
        self.0.push_back(returned);
        first
    }
}
