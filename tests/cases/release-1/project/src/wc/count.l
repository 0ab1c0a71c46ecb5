/* Counts as wc does. Any bytes will do, so the input need not be UTF-8. */
%{
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub lines: usize,
    pub words: usize,
    pub bytes: usize,
}
%}
%option 8bit extra-type="Counts"
%%
[^[:space:]]+   { yyextra.words += 1; yyextra.bytes += yyleng; }
\n              { yyextra.lines += 1; yyextra.bytes += 1; }
.               { yyextra.bytes += 1; }
