%include   "missing.y"
%token A
list:%empty|list A undefined;
