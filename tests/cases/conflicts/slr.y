// flags: -Dlr.type=slr
// says: Fix: `%define lr.type lalr`
%%
s : l '=' r | r ;
l : '*' r | 'i' ;
r : l ;
