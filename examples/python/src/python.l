/* The tokens of Python 3.11. `%indent` in the grammar does all of the layout.

   An f-string is first matched whole, because in 3.11 it ends where a plain string would. Then all
   but its opening is given back, and scanned again as text and fields. */

%option extra-type="Vec<FString>"
%x TEXT FORMAT_SPEC CHARACTER_NAME
%s FIELD BRACKETS

LINE_END    \n|\r\n?
DIGITS      [0-9](_?[0-9])*
INTEGER     [1-9](_?[0-9])*|0(_?0)*|0[xX](_?{HEX})+|0[oO](_?[0-7])+|0[bB](_?[01])+
FLOAT       ({DIGITS}"."{DIGITS}?|"."{DIGITS}){EXPONENT}?|{DIGITS}{EXPONENT}
EXPONENT    [eE][-+]?{DIGITS}
HEX         [0-9a-fA-F]

ESCAPED     \\([^\0]|\r\n)
IN_SINGLE   [^'\\\0]|{ESCAPED}
IN_DOUBLE   [^"\\\0]|{ESCAPED}
SHORT       '([^'\\\r\n\0]|{ESCAPED})*'|\"([^"\\\r\n\0]|{ESCAPED})*\"
LONG        '''('{0,2}{IN_SINGLE})*'''|\"\"\"(\"{0,2}{IN_DOUBLE})*\"\"\"
QUOTED      {SHORT}|{LONG}

%%

<FIELD>{
    "!"[rsa]/[:}]                   return CONVERSION;
    ":"|":="                        { yyless(1); BEGIN(FORMAT_SPEC); return ':'; }
}
<FIELD,BRACKETS>[(\[{]              { yy_push_state(BRACKETS); return yytext; }
<FIELD,BRACKETS>[)\]}]              { yy_pop_state(); return yytext; }

[\p{XID_Start}_]\p{XID_Continue}*   return NAME;
[-+*/%@&|^~<>=.,:;()\[\]{}]         return yytext;
"**"|"//"|"<<"|">>"|[<>=!:]"="      return yytext;
"->"|"..."                          return yytext;
([-+*/%@&|^]|"**"|"//"|"<<"|">>")=  return AUGMENTED_ASSIGN;

{INTEGER}|{FLOAT}                   return NUMBER;
({DIGITS}|{FLOAT})[jJ]              return IMAGINARY;
{DIGITS}                            { yyerror("an integer cannot start with 0; octal is written 0o17"); return NUMBER; }

[uU]?{QUOTED}                       { check_escapes(yytext, "xuUN")?; return STRING; }
[rR]{QUOTED}                        return STRING;
[bB]{QUOTED}                        { check_ascii(yytext)?; check_escapes(yytext, "x")?; return BYTES; }
(?i:br|rb){QUOTED}                  { check_ascii(yytext)?; return BYTES; }
(?i:f|fr|rf){QUOTED}                {
                                        let (opening, string) = FString::open(yytext, yyspan.end)?;
                                        yyextra.push(string);
                                        yyless(opening);
                                        yy_push_state(TEXT);
                                        return FSTRING_START;
                                    }
(?i:[rubf]|[bf]r|r[bf])?(['"]|'''|\"\"\")  return Err("this string never ends");

<TEXT,FORMAT_SPEC>{
    [^{}\\'"]+|\\[^{}'"]?|\\['"]    return FSTRING_TEXT;
    "\\N{"                          {
                                        match yyextra.last().is_some_and(|string| string.is_raw) {
                                            true => yyless(2),
                                            false => yy_push_state(CHARACTER_NAME),
                                        }
                                        return FSTRING_TEXT;
                                    }
    "{"                             { yy_push_state(FIELD); return '{'; }
}
<CHARACTER_NAME>[^}]*"}"            { yy_pop_state(); return FSTRING_TEXT; }
<FORMAT_SPEC>"}"                    { yy_pop_state(); return '}'; }
<FORMAT_SPEC>['"]                   return FSTRING_TEXT;
<TEXT>{
    "{{"|"}}"                       return FSTRING_TEXT;
    "}"                             return Err("a `}` in an f-string is written `}}`");
    ['"]|'''|\"\"\"                 {
                                        let Some(string) = yyextra.pop_if(|it| it.closing.start <= yyspan.start) else {
                                            yyless(1);
                                            return FSTRING_TEXT;
                                        };
                                        yy_pop_state();
                                        if string.closing.start < yyspan.start {
                                            yyerror_at(string.closing, "this quote ends the f-string inside a field");
                                        } else {
                                            yyless(string.closing.len());
                                        }
                                        return FSTRING_END;
                                    }
}

{LINE_END}                          return NEWLINE;
[ \t\f]+                            ;
<INITIAL>"#"[^\r\n\0]*              ;
<INITIAL>\\{LINE_END}               ;

%%

/// An f-string that is being scanned.
pub struct FString {
    closing: std::ops::Range<usize>,
    is_raw: bool,
}

impl FString {
    /// Takes a whole f-string and the offset of its end. Also gives the length of its prefix and quotes.
    fn open(text: &str, end: usize) -> Result<(usize, Self), &'static str> {
        let quoted = text.trim_start_matches(['f', 'F', 'r', 'R']);
        let prefix = text.len() - quoted.len();
        let quotes = if quoted.starts_with("'''") || quoted.starts_with("\"\"\"") { 3 } else { 1 };
        let is_raw = prefix == 2;
        if !is_raw {
            check_escapes(text, "xuUN")?;
        }
        Ok((prefix + quotes, Self { closing: end - quotes..end, is_raw }))
    }
}

fn check_ascii(text: &str) -> Result<(), &'static str> {
    text.is_ascii().then_some(()).ok_or("bytes can only hold ASCII characters")
}

/// Checks what follows the escapes that start with one of `letters`. All others are allowed.
fn check_escapes(mut text: &str, letters: &str) -> Result<(), &'static str> {
    while let Some((_, escape)) = text.split_once('\\') {
        let mut characters = escape.chars();
        let letter = characters.next().filter(|&letter| letters.contains(letter));
        text = characters.as_str();
        let has_code = |length| {
            let digits = text.get(..length).filter(|digits| !digits.starts_with('+'));
            digits.is_some_and(|digits| u32::from_str_radix(digits, 16).is_ok_and(|code| code <= 0x10_ffff))
        };
        match letter {
            Some('x') if !has_code(2) => return Err("`\\x` needs two hexadecimal digits"),
            Some('u') if !has_code(4) => return Err("`\\u` needs four hexadecimal digits"),
            Some('U') if !has_code(8) => return Err("`\\U` needs eight hexadecimal digits, up to 0010ffff"),
            Some('N') if !has_name(text) => return Err("`\\N` needs the name of a character in braces"),
            _ => {}
        }
    }
    Ok(())
}

/// Whether there is such a character is not checked.
fn has_name(text: &str) -> bool {
    let is_in_name = |it: char| it.is_ascii_alphanumeric() || it == ' ' || it == '-';
    let name = text.strip_prefix('{').filter(|name| name.starts_with(is_in_name));
    name.is_some_and(|name| name.trim_start_matches(is_in_name).starts_with('}'))
}
