// A `%define` would lose to the flag.
// flags: -Dlr.type=slr
// says: `lalr` does not have it
// never: fix:
%%
s : l '=' r | r ;
l : '*' r | 'i' ;
r : l ;
