%%
"<"  { depth++; return OPEN; }
