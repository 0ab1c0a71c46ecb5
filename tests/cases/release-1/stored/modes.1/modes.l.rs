
#[inline(always)] #[allow(unused_labels, redundant_semicolons, clippy::collapsible_match, clippy::blocks_in_conditions, clippy::never_loop)] #[allow(unreachable_code, unused_braces, unused_parens, unused_assignments, clippy::complexity, clippy::ptr_arg, clippy::boxed_local, clippy::let_unit_value, clippy::unused_unit, clippy::needless_late_init, clippy::needless_return, clippy::let_and_return)] fn yy_scan<'input, YyI: yyrt::Input<'input, Text = str>>(#[allow(unused, non_snake_case)] mut yy: &mut yyrt::Scanner<YyI>, #[allow(unused, non_snake_case)] mut yyextra: &mut usize) -> yyrt::Result<yyrt::Scanned<Token>, yyrt::Fault> { 'yy_next: loop { yy.cursor.start = yy.cursor.end; let mut yy_choice = 0; #[allow(unused_mut)] let mut yy_verdict = yy_match(yy, &mut yy_choice); match yy_verdict { 4 => { return yyrt::give(Token::Stop); } 5 => { return yyrt::give(Token::Quit); } 6 => { #[allow(unused, non_snake_case)] let mut yytext = yyrt::Scanner::text_of(&yy.input, yy.cursor); 
/* modes.l:3 */ {  *yyextra += 1; return yyrt::give(Token::NUM(yytext.parse()?)); } } 7 => { 
/* modes.l:4 */ return yyrt::give(yy.spelling()); } 8 => { 
/* modes.l:5 */ ; } 
yyrt::UNMATCHED => { return yyrt::Err(yy.unexpected()); }
yyrt::AT_END => yy.cold.reach_end(yy.cursor.condition),
yyrt::FAILED => return yyrt::Ok(yyrt::Scanned::Error),
_ => return yyrt::Ok(yyrt::Scanned::End),
}  } } 
