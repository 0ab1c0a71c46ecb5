%option extra-type="u8" /* why */
^ %option ^ keyword.other.directive
^ "u8" ^ string
^ why ^ comment
%x STRING
^ STRING ^ entity.name.tag
%param {names: &mut Names<'input>}
^ mut ^ storage.modifier.mut.rust
%top{
use a::{b, c};
^ use ^ keyword.other.rust
}
QUOTE   ["{]|"/*"   /* not a pattern */
^ QUOTE ^ entity.name.function
^ ["{] ^ constant.other.character-class
^ "/*" ^ string.quoted
^ not ^ comment
    const INDENTED: u8 = 1;
^ const ^ meta.embedded.block.rust
%%
^ %% ^ keyword.control.section

    let on_entry = 1;
^ let ^ storage.type.rust
{QUOTE}+[] }]\ "a b"{2,3}  { return NUM(yytext.parse()?); }
^ {QUOTE} ^ variable.other.definition
^ [] }] ^ constant.other.character-class
^ "a b" ^ string.regexp
^ {2,3} ^ keyword.operator
^ return ^ keyword.control.rust
^ yytext ^ support.function
^ NUM ^ !string
\{|'        |
^ \{ ^ constant.character.escape
"//".*      return '{'; // }
^ "//".* ^ !comment
^ '{' ^ string.quoted.single
<STRING,OTHER>{
^ STRING ^ entity.name.tag
    /* A comment. */
^ comment ^ comment
    \"      {
                let text: &'static str = "}";
^ let ^ storage.type.rust
            }
    <<EOF>> ;
^ <<EOF>> ^ keyword.control
}
^ } ^ !string
<STRING>{QUOTE} %{ BEGIN(INITIAL); %}
^ {QUOTE} ^ variable.other.definition
^ BEGIN ^ support.function
<*><<EOF>>  ;
^ <<EOF>> ^ keyword.control
(?x: (a b) /* c */
^ /* c */ ^ comment
     let )  done();
^ let ^ string.regexp
^ done ^ entity.name.function.rust
bare
    { let next_line; }
^ let ^ storage.type.rust
let ;
^ let ^ string.regexp
%%
fn main() {}
^ fn ^ keyword.other.fn.rust
