   // At the start.
%token /* inside */ A // after
   B
  /* One of
     several lines. */
%token C
%% /* after the mark */
// Before a rule.
a /* after its name */ : /* empty */
   { 0 }
      // Before the second.
 | A /* between */ B // before the action
   { 1 } // after it
 |
    // First.
    B
    /* Within. */
    C
 | C /* no action */
    /* Before the end. */
 ; /* After the end. */
b:
   /* empty */
 | A ;
#line 7 "other.y"
   /* One. */   /* Two. */
c : A ;
    // At the end.
