%%
query: SELECT NAME;
