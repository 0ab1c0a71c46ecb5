
/* Definitions. */
%option   noyywrap   extra-type = "u8"   
%x A   B  /* two */
%token<i64>  NUM   "number"
D [0-9]
LONGER_NAME		[a-z ]+   /* kept  as it is */
SPACE \ 
   
	static   int  indented;
%{
  use   std::fmt ;
%}



%%   /* rules */
  let   on_entry = 1;
{D}+	{ return NUM( yytext.parse()? ); }   
"a b"|[ ]    |
{UNDEFINED} return   'x';  // why

		/* Indented, for flex. */
<A,B>{
"x" ;
  /* Within. */
      <B>{
<<EOF>> { end() }
}
 } /* closed */
<A>y
   z   ;
  %% percent();
(?x: a
   b ) both();
next
   { line(); }

"'"        {
    let text = r"
  ";
}
short ;
hanging {
                        one();
                    }
%%
fn   main( ) { }  
