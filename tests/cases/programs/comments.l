%option main
%Start CODE COMMENT
%%
    BEGIN CODE;
<CODE>"/*"      BEGIN COMMENT;
<COMMENT>"*/"   BEGIN CODE;
<COMMENT>.|\n   ;
