%%
sum: sum sum | 'n';
