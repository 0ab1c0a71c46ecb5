/* Python 3.11. As in the language reference, a target is parsed as an expression, and arguments and
   parameters in any order. checks.rs refuses the wrong ones, with better messages than a grammar has.

   Two places need more than one token of lookahead, and so GLR. A line that starts with `match` can
   turn out to be an expression, and the `(` after `with` can hold items or start an expression. */

%glr-parser
%expect-rr 2
%define api.tree typed
%indent NEWLINE INDENT DEDENT '(' ')' '[' ']' '{' '}'

%token NAME NUMBER IMAGINARY STRING BYTES AUGMENTED_ASSIGN
%token FSTRING_START FSTRING_TEXT FSTRING_END CONVERSION
%keyword "False" "None" "True" "and" "as" "assert" "async" "await" "break" "class" "continue" "def" "del"
%keyword "elif" "else" "except" "finally" "for" "from" "global" "if" "import" "in" "is" "lambda"
%keyword "nonlocal" "not" "or" "pass" "raise" "return" "try" "while" "with" "yield" "match" "case"
%contextual "match" "case"

%left "or"
%left "and"
%precedence "not"
%left '|'
%left '^'
%left '&'
%left "<<" ">>"
%left '+' '-'
%left '*' '/' "//" '%' '@'
%precedence '~'
%right "**"

%describe expression "an expression"
%describe pattern "a pattern"

%%

module : statements?[statements] ;

%inline statements : (compound_statement | line)+ ;
%inline line : separated_nonempty_trailing_list(';', simple_statement) NEWLINE ;

block : (line | NEWLINE INDENT statements DEDENT)[statements] ;

/* Items with at least one comma, which is what makes a tuple. */
commas(ITEM) : (ITEM ',')+ ITEM? ;
items(ITEM) : ITEM | commas(ITEM) ;

/* Simple statements */

simple_statement
    : value[value]                                                          %node ExpressionStatement
    | (value '=')+[targets] value[value]                                    %node Assign
    | expression[target] AUGMENTED_ASSIGN[operator] value[value]            %node AugmentedAssign
    | expression[target] ':' expression[annotation] ('=' value[value])?     %node AnnotatedAssign
    | "del" items(operand)[targets]                                         %node Delete
    | "return" expressions?[value]                                          %node Return
    | "raise" (expression[exception] ("from" expression[cause])?)?          %node Raise
    | "assert" expression[test] (',' expression[message])?                  %node Assert
    | "pass"                                                                %node Pass
    | "break"                                                               %node Break
    | "continue"                                                            %node Continue
    | "global" separated_nonempty_list(',', NAME)[names]                    %node Global
    | "nonlocal" separated_nonempty_list(',', NAME)[names]                  %node Nonlocal
    | "import" separated_nonempty_list(',', imported_module)[modules]       %node Import
    | "from" source "import" ('*'[star] | imported_names[names])            %node ImportFrom
    ;

value : expressions | yielding ;

dotted_name : separated_nonempty_list('.', NAME)[parts] ;
source : (dots | ioption(dots) dotted_name[module]) ;
%inline dots : ('.' | "...")+[dots] ;
imported_module : dotted_name[name] ("as" NAME[alias])? ;
imported_name : NAME[name] ("as" NAME[alias])? ;

%inline imported_names
    : separated_nonempty_list(',', imported_name)
    | '(' separated_nonempty_trailing_list(',', imported_name) ')'
    ;

/* Compound statements */

compound_statement
    : "if" named[test] ':' block[body] elif*[elifs] else?[otherwise]        %node If
    | "while" named[test] ':' block[body] else?[otherwise]                  %node While
    | ioption("async") "for" targets[target] "in" expressions[iterable] ':' block[body] else?[otherwise]  %node For
    | "try" ':' block[body] finally[finally]                                %node Try
    | "try" ':' block[body] (handler+ | group_handler+)[handlers] else?[otherwise] finally?[finally]  %node Try
    | ioption("async") "with" with_items[header] ':' block[body]            %node With
    | "match" named_list[subject] ':' NEWLINE INDENT case+[cases] DEDENT    %node Match
    | ioption(decorator+)[decorators] ioption("async") "def" NAME[name] '(' parameters[parameters] ')'
      ("->" expression[returns])? ':' block[body]                           %node Function
    | ioption(decorator+)[decorators] "class" NAME[name] arguments?[bases] ':' block[body]  %node Class
    ;

elif : "elif" named[test] ':' block[body] ;
else : "else" ':' block[body] ;
finally : "finally" ':' block[body] ;
handler : "except" (expression[class] ("as" NAME[name])?)? ':' block[body] %node Handler ;
group_handler : "except" '*' expression[class] ("as" NAME[name])? ':' block[body] %node Handler ;
decorator : '@' named[value] NEWLINE ;

/* `(a, b)` fits both rules, and is two items rather than one tuple. */
with_items
    : '(' separated_nonempty_trailing_list(',', with_item)[items] ')' %dprec 2  %node WithItems
    | separated_nonempty_list(',', with_item)[items] %dprec 1                   %node WithItems
    ;

with_item : expression[context] ("as" target[target])? ;

/* These stop short of comparisons, so `in` ends them. */
target : operand | starred ;

targets
    : target
    | commas(target)[elements]          %node Tuple
    ;

parameters : separated_trailing_list(',', parameter)[items] %node Parameters ;

parameter
    : NAME[name] (':' expression[annotation])? ('=' expression[default])?   %node NamedParameter
    | '*' NAME[name] (':' element[annotation])?                             %node RestParameter
    | "**" NAME[name] (':' expression[annotation])?                         %node KeywordsParameter
    | marker
    ;

lambda_parameters : separated_trailing_list(',', lambda_parameter)[items] %node Parameters ;

lambda_parameter
    : NAME[name] ('=' expression[default])?     %node NamedParameter
    | '*' NAME[name]                            %node RestParameter
    | "**" NAME[name]                           %node KeywordsParameter
    | marker
    ;

marker
    : '/'                               %node PositionalOnlyMarker
    | '*'                               %node KeywordOnlyMarker
    ;

/* Expressions, from the loosest to the tightest */

yielding
    : "yield" expressions?[value]       %node Yield
    | "yield" "from" expression[value]  %node YieldFrom
    ;

element : expression | starred ;

expressions
    : element
    | commas(element)[elements]         %node Tuple
    ;

starred : '*' operand[value] %node Starred ;

named
    : expression
    | NAME[name] ":=" expression[value]     %node Walrus
    ;

named_element : named | starred ;

named_list
    : named
    | commas(named_element)[elements]   %node Tuple
    ;

expression
    : condition
    | condition[then] "if" condition[test] "else" expression[otherwise]     %node Conditional
    | "lambda" lambda_parameters[parameters] ':' expression[body]           %node Lambda
    ;

condition
    : condition[left] "or"[operator] condition[right]   %node Boolean
    | condition[left] "and"[operator] condition[right]  %node Boolean
    | "not"[operator] condition[operand]                %node Unary
    | operand[left] comparison+[comparisons]            %node Compare
    | operand
    ;

comparison
    : ('<' | '>' | "<=" | ">=" | "==" | "!=" | "in" | "is")[operator] operand[right]  %node Comparison
    | "not"[negation] "in"[operator] operand[right]     %node Comparison
    | "is"[operator] "not"[negation] operand[right]     %node Comparison
    ;

operand
    : operand[left] binary[operator] operand[right]             %node Binary
    | ('+' | '-' | '~')[operator] operand[operand] %prec '~'    %node Unary
    | "await" primary[value]                                    %node Await
    | primary
    ;

%inline binary : '|' | '^' | '&' | "<<" | ">>" | '+' | '-' | '*' | '/' | "//" | '%' | '@' | "**" ;

primary
    : primary[value] '.' NAME[attribute]            %node Attribute
    | primary[function] arguments[arguments]        %node Call
    | primary[function] sole_generator[arguments]   %node Call
    | primary[value] '[' indices[index] ']'         %node Subscript
    | name
    | number
    | imaginary
    | strings
    | constant
    | "..."                                         %node Ellipsis
    | '(' (named | yielding)[value] ')'             %node Parenthesized
    | '(' commas(named_element)?[elements] ')'      %node Tuple
    | '[' items(named_element)?[elements] ']'       %node List
    | '{' items(named_element)[elements] '}'        %node Set
    | '{' items(entry)?[entries] '}'                %node Dict
    | '(' named[element] clause+[clauses] ')'       %node Generator
    | '[' named[element] clause+[clauses] ']'       %node ListComprehension
    | '{' named[element] clause+[clauses] '}'       %node SetComprehension
    | '{' pair[entry] clause+[clauses] '}'          %node DictComprehension
    ;

name : NAME[identifier] ;
number : NUMBER[literal] ;
imaginary : IMAGINARY[literal] ;
constant : "None" | "True" | "False" ;

entry : pair | unpacked ;
pair : expression[key] ':' expression[value] ;
unpacked : "**" operand[value] %node DoubleStarred ;
clause : "async"? "for" targets[target] "in" condition[iterable] ("if" condition)*[tests] ;

arguments : '(' separated_trailing_list(',', argument)[items] ')' %node Arguments ;
sole_generator : '(' generator[items] ')' %node Arguments ;
generator : named[element] clause+[clauses] %node Generator ;

argument
    : named
    | '*' expression[value]             %node Starred
    | NAME[name] '=' expression[value]  %node Keyword
    | "**" expression[value]            %node DoubleStarred
    ;

index
    : named
    | '*' expression[value]                                                 %node Starred
    | expression?[lower] ':' expression?[upper] (':' expression?[step])?    %node Slice
    ;

indices
    : index
    | commas(index)[elements]           %node Tuple
    ;

/* Strings */

strings
    : (STRING | formatted)+[parts]      %node Str
    | BYTES+[parts]                     %node Bytes
    ;

formatted : FSTRING_START (FSTRING_TEXT | field)*[parts] FSTRING_END ;
field : '{' enclosed[value] '='?[echo] CONVERSION?[conversion] format_spec?[spec] '}' ;
enclosed : named_list | yielding | generator ;
format_spec : ':' (FSTRING_TEXT | field)*[parts] ;

/* Patterns */

case : "case" patterns[pattern] ("if" named[guard])? ':' block[body] ;

pattern
    : choice
    | choice[pattern] "as" NAME[name]   %node AsPattern
    ;

patterns
    : pattern
    | commas(element_pattern)[elements]     %node SequencePattern
    ;

element_pattern
    : pattern
    | '*' NAME[name]                    %node StarPattern
    ;

choice
    : closed_pattern
    | closed_pattern[choices] ('|' closed_pattern)+[choices]    %node OrPattern
    ;

closed_pattern
    : value_pattern
    | NAME[name]                                                    %node CapturePattern
    | '(' pattern[pattern] ')'                                      %node GroupPattern
    | '(' commas(element_pattern)?[elements] ')'                    %node SequencePattern
    | '[' items(element_pattern)?[elements] ']'                     %node SequencePattern
    | '{' separated_trailing_list(',', entry_pattern)[entries] '}'  %node MappingPattern
    | path[class] '(' separated_trailing_list(',', argument_pattern)[arguments] ')'  %node ClassPattern
    ;

value_pattern
    : (signed(number) | signed(imaginary) | complex | strings | constant | qualified)[value]
    ;

signed(NUMERAL)
    : NUMERAL
    | '-'[operator] NUMERAL[operand]    %node Unary
    ;

complex : signed(number)[left] ('+' | '-')[operator] imaginary[right] %node Binary ;
path : name | qualified ;
qualified : path[value] '.' NAME[attribute] %node Attribute ;

entry_pattern
    : value_pattern[key] ':' pattern[value]     %node PairPattern
    | "**" NAME[name]                           %node RestPattern
    ;

argument_pattern
    : pattern
    | NAME[name] '=' pattern[value]     %node KeywordPattern
    ;
