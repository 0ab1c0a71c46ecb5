%output "grammar.rs"
%verbose
%%
start: 'x';
