%token START IF THEN WHILE NAME
%%
statement: IF NAME THEN statement | WHILE '(' NAME ')' '{' '}' | call | START;
call: NAME '(' NAME ')';
%%
pub fn check() {
    for (input, ending) in [
        ("if a thne f(x)", "1:6: unexpected NAME, expected THEN; did you mean 'then'?"),
        ("if a whale f(x)", "expected THEN"),
        ("whiel (x) {}", "expected end of input; did you mean 'while' for 'whiel'?"),
    ] {
        let message = parse(input).unwrap_err().to_string();
        assert!(message.ends_with(ending), "{message}");
    }
}
