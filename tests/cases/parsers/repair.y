%{ pub struct Number(u32); %}
%define parse.recovery repair
%token WHILE "while" RETURN "return"
%token <Number> NUMBER "number"
%token <&'input str> NAME "name"
%type <String> statements statement sum term
%%
statements: %empty { String::new() } | statements statement { $1 + &$2 };
statement: NAME '=' sum ';'                     { format!("{}={};", $1, $3) }
         | RETURN sum ';'                       { format!("return {};", $2) }
         | WHILE '(' sum ')' '{' statements '}' { format!("while({}){{{}}}", $3, $6) }
         ;
sum: term | sum '+' term { format!("{}+{}", $1, $3) };
term: NAME { format!("<{}>", $1) } | NUMBER { $1.0.to_string() } | '(' sum ')' { format!("({})", $2) };
%%
pub fn check() {
    for (input, repaired, messages) in [
        ("a = (1 + 2; b = 3;", "a=(1+2);b=3;", &["1:11: unexpected ';', expected ')' or '+'; repair: insert ')'"][..]),
        ("a = 1 + 2); b = 3;", "a=1+2;b=3;", &["1:10: unexpected ')', expected '+' or ';'; repair: delete ')'"]),
        // A number has no default, and so is never made up.
        ("a = ; b = 3;", "a=<>;b=3;", &["1:5: unexpected ';', expected number, name or '('; repair: insert name"]),
        ("while (a) { b = 1", "while(<a>){b=1;}", &["1:18: unexpected end of input, expected '+' or ';'; repair: insert ';', insert '}'"]),
    ] {
        let (value, errors) = parse_recovering(input);
        assert_eq!(value.unwrap(), repaired);
        assert_eq!(errors.iter().map(ToString::to_string).collect::<Vec<_>>(), messages);
    }
    let (value, errors) = parse_recovering("a = 1 @; b = 2 c = 3;");
    assert_eq!((value.unwrap().as_str(), errors.len()), ("a=1;b=2;c=3;", 2));
    assert!(crate::messages(parse_recovering("retrun x;"))[0].contains("did you mean 'return' for 'retrun'?"));

    // Too many edits for the search: what is open is closed, at the end of input or before it.
    let (value, errors) = parse_recovering(&"while (a) { ".repeat(1000));
    assert_eq!((value.unwrap(), errors.len()), ("while(<a>){".repeat(1000) + &"}".repeat(1000), 1));
    assert!(errors[0].message().ends_with("insert '}', insert '}', and 976 more"));
    let (value, errors) = parse_recovering(&format!("a = {}1 return b;", "(".repeat(40)));
    assert_eq!((value.unwrap(), errors.len()), (format!("a={}1{};return <b>;", "(".repeat(40), ")".repeat(40)), 1));

    // Beyond any repair: panic mode finds the next statement.
    let (value, _) = parse_recovering(&format!("a = 1; b = {} c = 3;", ") = } ".repeat(300)));
    assert!(value.unwrap().ends_with("c=3;"));
}
