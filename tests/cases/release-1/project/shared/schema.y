%%
schema: CREATE NAME;
