/* The grammar's %keyword adds the directives. */
OPERATION   lda|ldx|sta|adc|cmp|inx|dex|clc|nop|rts|jmp|jsr|beq|bne
%%
{OPERATION}             return MNEMONIC;
[A-Za-z_][A-Za-z0-9_]*  return NAME;
[0-9]+|"$"[0-9A-Fa-f]+  return NUMBER;
\"[^"\n]*\"             return STRING;
[-+*#(),:\n]            return yytext;
[ \t\r]+|;.*            ;
