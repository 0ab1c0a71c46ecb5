/* The third section of each random grammar, for Bison. */

int yylex(void) {
    switch (next_letter()) {
        case 0: return 0;
        case 'a': yylval.narrow = start; return A;
        case 'b': yylval.wide = start; return B;
        case 'c': return C;
        case 'd': return D;
        case 'e': return E;
        case 'f': return F;
        case '!': return 256; /* YYerror, which the prefix renames. */
        default: return 999;
    }
}

static int yyreport_syntax_error(const yypcontext_t *context) {
    yysymbol_kind_t kinds[YYNTOKENS];
    int count = yypcontext_expected_tokens(context, kinds, YYNTOKENS);
    count_entry();
    if (count < 0) give_up(); /* Some token reduces for ever. */
    printf("error@%d[", start);
    for (int i = 0; i < count; i++) printf("%s,", kinds[i] ? yysymbol_name(kinds[i]) : "$end");
    printf("] ");
    return 0;
}

void yyerror(const char *message) { give_up(); }
