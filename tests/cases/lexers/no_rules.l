%token A
%x DEAF
%%
a   { BEGIN(DEAF); return A; }
%%
pub fn check() {
    crate::harness::yields!("aa", "A <1:2: unexpected character 'a'>");
}
