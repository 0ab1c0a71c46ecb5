%{
/// Only a `&str` can be parsed to this.
#[derive(Clone, Debug, PartialEq)]
pub struct Own(String);

impl std::str::FromStr for Own {
    type Err = std::convert::Infallible;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(Self(text.to_owned()))
    }
}
%}
%token <u8> BYTE
%token <i64> LONG
%token <f64> REAL
%token <usize> SIZE
%token <Own> OWN
%x TURBOFISH TYPED FLOATING MORE MAPPED ALSO_TEXT OWN_TYPE LESS
%%
-?[0-9]+                    return LONG(yytext.parse()?);
<TURBOFISH>[0-9]+           return BYTE(yytext.parse::<u8>()?);
<TYPED>[0-9]+               { let it: u16 = yytext.parse().unwrap_or(7); return SIZE(it.into()); }
<FLOATING>[0-9.]+           return Token::REAL(yytext.parse().map_err(|_| "no real")?);
<MORE>[0-9]                 yymore();
<MORE>[0-9]/";"             return LONG(yytext.parse()?);
<MAPPED>[0-9]+              return SIZE(yytext.parse().map(|it: Own| it.0.len())?);
<ALSO_TEXT>[0-9]+           return SIZE(yytext.parse::<usize>()? + yytext.len());
<OWN_TYPE>[0-9]+            return OWN(yytext.parse()?);
<LESS>[0-9]+                { yyless(1); return LONG(yytext.parse()?); }
<*>[a-h]                    BEGIN(usize::from(yytext.as_bytes()[0] - b'a' + 1));
<*>[ ;]                     ;
%%
pub fn check() {
    use crate::harness::yields;
    yields!("a255 0255 256         ", "BYTE(255) BYTE(255) <1:11: number too large to fit in target type>");
    yields!("b65535 65536 c12 1.5 1.2.3         ", "SIZE(65535) SIZE(7) REAL(12.0) REAL(1.5) <1:22: no real>");
    yields!("d123; e007 f007 g007 h12        ", "LONG(123) SIZE(3) SIZE(10) OWN(Own(\"007\")) LONG(1) LONG(2)");

    // Each length, with each distance from the end. The longest text fills a stream's buffer many times.
    let mut state = 1u64;
    for count in (1..100).chain([8000]) {
        let (mut text, mut expected) = (String::new(), Vec::new());
        for _ in 0..count {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let digits = format!("{state:020}");
            let number = [["", "", "", "-"][(state >> 62) as usize], &digits[(state >> 32) as usize % 20..]].concat();
            let column = text.len() + 2;
            expected.push(number.parse::<i64>().map_or_else(|it| format!("<1:{column}: {it}>"), |it| format!("LONG({it})")));
            text = text + " " + &number;
        }
        yields!(text.as_str(), &expected.join(" "));
    }
}
