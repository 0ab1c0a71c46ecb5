// says: fix: declare `%define lr.type lalr`
%define lr.type slr
%%
s : l '=' r | r ;
l : '*' r | 'i' ;
r : l ;
