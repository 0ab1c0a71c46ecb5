%option outfile="scanner.rs"
%%
x  ECHO;
