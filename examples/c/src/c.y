/* C11 with GNU's extensions, after the grammar in Annex A of the standard. It is LALR(1) with no
   conflict and no precedence declaration. It departs from the standard's in three ways:

   - The lexer tells TYPE_NAME from IDENTIFIER, by the scopes that the actions keep in `names`.
   - A typedef name is a type only until the specifiers have one. After that it is declared anew.
   - Statements are open or closed, which gives each `else` to the nearest `if`. */

%code {
use crate::ast::{BinaryOperator as Op, UnaryOperator as Unary, *};
use crate::names::{Names, Scope};

/// The part of a statement that comes before its last substatement, and the scope that it opened.
type Head<'input> = (Scope, Prefix<'input>);

fn complete<'a>(names: &mut Names<'a>, (scope, prefix): Head<'a>, body: Statement<'a>) -> Statement<'a> {
    names.close(scope);
    names.end_statement();
    Statement::Prefixed(Box::new(prefix), Box::new(body))
}
}

%param {names: &mut Names<'input>}

%token <&'input str> IDENTIFIER "identifier" TYPE_NAME "type name"
%token <&'input str> NUMBER "number" CHARACTER "character constant" STRING "string literal"
%token <&'input str> EXTENDED_TYPE "extended type"
%token ATOMIC_OPEN "_Atomic("

%keyword AUTO "auto" BREAK "break" CASE "case" CHAR "char" CONST "const" CONTINUE "continue"
%keyword DEFAULT "default" DO "do" DOUBLE "double" ELSE "else" ENUM "enum" EXTERN "extern"
%keyword FLOAT "float" FOR "for" GOTO "goto" IF "if" INLINE "inline" INT "int" LONG "long"
%keyword REGISTER "register" RESTRICT "restrict" RETURN "return" SHORT "short" SIGNED "signed"
%keyword SIZEOF "sizeof" STATIC "static" STRUCT "struct" SWITCH "switch" TYPEDEF "typedef"
%keyword UNION "union" UNSIGNED "unsigned" VOID "void" VOLATILE "volatile" WHILE "while"
%keyword ALIGNAS "_Alignas" ALIGNOF "_Alignof" ATOMIC "_Atomic" BOOL "_Bool"
%keyword COMPLEX "_Complex" GENERIC "_Generic" NORETURN "_Noreturn" STATIC_ASSERT "_Static_assert"
%keyword THREAD_LOCAL "_Thread_local"
%keyword ASM "asm" TYPEOF "typeof" LABEL "__label__" REAL "__real__" IMAG "__imag__"
%keyword VA_ARG "__builtin_va_arg" OFFSETOF "__builtin_offsetof"
%keyword CONVERT_VECTOR "__builtin_convertvector" TYPES_COMPATIBLE "__builtin_types_compatible_p"
%keyword ARROW "->" INCREMENT "++" DECREMENT "--" SHL "<<" SHR ">>" LE "<=" GE ">=" EQ "==" NE "!="
%keyword AND "&&" OR "||" ELLIPSIS "..." MUL_ASSIGN "*=" DIV_ASSIGN "/=" REM_ASSIGN "%="
%keyword ADD_ASSIGN "+=" SUB_ASSIGN "-=" SHL_ASSIGN "<<=" SHR_ASSIGN ">>=" AND_ASSIGN "&="
%keyword XOR_ASSIGN "^=" OR_ASSIGN "|="

%type <Vec<Item<'input>>> translation_unit block_items block old_parameters
%type <Item<'input>> declaration block_item labeled_declaration function_definition
%type <(Scope, Vec<Specifier<'input>>, Declarator<'input>)> function_head
%type <Declaration<'input>> declared initialized
%type <StaticAssert<'input>> static_assert
%type <Vec<Specifier<'input>>> specifiers modifiers type_specifiers type_qualifiers
%type <Specifier<'input>> modifier type_qualifier first_type keyword_type
%type <Qualifier> qualifier
%type <Vec<Qualifier>> qualifiers
%type <RecordKind> record_kind
%type <Vec<Member<'input>>> members
%type <Vec<Field<'input>>> fields
%type <Field<'input>> field
%type <Vec<Enumerator<'input>>> enumerators
%type <Enumerator<'input>> enumerator
%type <Declarator<'input>> declarator direct_declarator parameter_declarator nested_declarator
%type <Declarator<'input>> direct_nested_declarator hiding_declarator
%type <Declarator<'input>> abstract_declarator direct_abstract_declarator
%type <Derivation<'input>> suffix
%type <Vec<Typed<'input>>> parameters
%type <Typed<'input>> parameter type_name
%type <Initializer<'input>> initializer
%type <Vec<Designated<'input>>> braced_initializers initializers
%type <Designated<'input>> designated
%type <Vec<Designator<'input>>> designators member_designators
%type <Designator<'input>> designator
%type <Statement<'input>> statement open_statement closed_statement simple_statement
%type <Head<'input>> head
%type <(Scope, Expression<'input>, Scope)> if_head
%type <(Scope, Statement<'input>)> do_head
%type <Label<'input>> label
%type <Item<'input>> for_start
%type <Vec<Vec<AsmOperand<'input>>>> asm_sections
%type <Vec<AsmOperand<'input>>> asm_operands
%type <AsmOperand<'input>> asm_operand
%type <Scope> scope statement_scope
%type <Expression<'input>> primary postfix unary cast multiplicative additive shift relational
%type <Expression<'input>> equality bit_and bit_xor bit_or logical_and logical_or conditional
%type <Expression<'input>> assignment expression
%type <Option<Expression<'input>>> optional_expression
%type <Vec<Expression<'input>>> arguments
%type <Vec<Association<'input>>> associations
%type <Association<'input>> association
%type <Unary> unary_operator
%type <Option<Op>> assignment_operator
%type <&'input str> name
%type <Option<&'input str>> tag
%type <Vec<&'input str>> strings identifiers asm_label

%%

/* External definitions (6.9) */

translation_unit
    : %empty                                        { Vec::new() }
    | translation_unit declaration                  { push($1, $2) }
    | translation_unit function_definition          { push($1, $2) }
    | translation_unit "asm" '(' strings ')' ';'    { push($1, Item::Statement(Statement::Asm($4, Vec::new()))) }
    | translation_unit ';'                          { $1 }
    ;

function_definition
    : function_head old_parameters block
      {
          let (scope, specifiers, declarator) = $1;
          names.close(scope);
          Item::Function(Box::new(Function { specifiers, declarator, old_parameters: $2, body: $3 }))
      }
    ;

function_head
    : specifiers declarator             { (names.open_function(&$2), $1, $2) }
    ;

old_parameters
    : %empty                            { Vec::new() }
    | old_parameters declaration        { push($1, $2) }
    ;

scope
    : %empty                            { names.open() }
    ;

statement_scope
    : %empty                            { names.open_statement() }
    ;

/* Declarations (6.7) */

declaration
    : specifiers ';'                    { Item::Declaration(Declaration::new($1)) }
    | initialized ';'                   { Item::Declaration($1) }
    | static_assert                     { Item::StaticAssert(Box::new($1)) }
    ;

/* A name is in scope from the end of its declarator, and so in its own initializer. */
declared
    : specifiers declarator asm_label       { names.declare(Declaration::new($1), $2, $3) }
    | initialized ',' declarator asm_label  { names.declare($1, $3, $4) }
    ;

initialized
    : declared
    | declared '=' initializer          { $1.initialize_last($3) }
    ;

asm_label
    : %empty                            { Vec::new() }
    | "asm" '(' strings ')'             { $3 }
    ;

static_assert
    : "_Static_assert" '(' conditional ',' strings ')' ';'  { StaticAssert($3, $5) }
    | "_Static_assert" '(' conditional ')' ';'              { StaticAssert($3, Vec::new()) }
    ;

specifiers
    : first_type                        { vec![$1] }
    | modifiers first_type              { push($1, $2) }
    | specifiers modifier               { push($1, $2) }
    | specifiers keyword_type           { push($1, $2) }
    ;

modifiers
    : modifier                          { vec![$1] }
    | modifiers modifier                { push($1, $2) }
    ;

modifier
    : type_qualifier
    | "typedef"                         { Specifier::Typedef }
    | "extern"                          { Specifier::Extern }
    | "static"                          { Specifier::Static }
    | "_Thread_local"                   { Specifier::ThreadLocal }
    | "auto"                            { Specifier::Auto }
    | "register"                        { Specifier::Register }
    | "inline"                          { Specifier::Inline }
    | "_Noreturn"                       { Specifier::Noreturn }
    ;

/* The standard's specifier-qualifier-list. */
type_specifiers
    : first_type                        { vec![$1] }
    | type_qualifiers first_type        { push($1, $2) }
    | type_specifiers type_qualifier    { push($1, $2) }
    | type_specifiers keyword_type      { push($1, $2) }
    ;

type_qualifiers
    : type_qualifier                    { vec![$1] }
    | type_qualifiers type_qualifier    { push($1, $2) }
    ;

type_qualifier
    : qualifier                         { Specifier::Qualifier($1) }
    | "_Alignas" '(' type_name ')'      { Specifier::Alignas(Operand::of_type($3)) }
    | "_Alignas" '(' conditional ')'    { Specifier::Alignas(Operand::of_value($3)) }
    ;

qualifier
    : "const"                           { Qualifier::Const }
    | "restrict"                        { Qualifier::Restrict }
    | "volatile"                        { Qualifier::Volatile }
    | "_Atomic"                         { Qualifier::Atomic }
    ;

qualifiers
    : %empty                            { Vec::new() }
    | qualifiers qualifier              { push($1, $2) }
    ;

first_type
    : keyword_type
    | TYPE_NAME                         { Specifier::Named($1) }
    ;

keyword_type
    : "void"                                { Specifier::Void }
    | "char"                                { Specifier::Char }
    | "short"                               { Specifier::Short }
    | "int"                                 { Specifier::Int }
    | "long"                                { Specifier::Long }
    | "float"                               { Specifier::Float }
    | "double"                              { Specifier::Double }
    | "signed"                              { Specifier::Signed }
    | "unsigned"                            { Specifier::Unsigned }
    | "_Bool"                               { Specifier::Bool }
    | "_Complex"                            { Specifier::Complex }
    | EXTENDED_TYPE                         { Specifier::Extended($1) }
    | "_Atomic(" type_name ')'              { Specifier::Atomic(Box::new($2)) }
    | "typeof" '(' type_name ')'            { Specifier::Typeof(Operand::of_type($3)) }
    | "typeof" '(' expression ')'           { Specifier::Typeof(Operand::of_value($3)) }
    | record_kind tag '{' members '}'       { Specifier::record($1, $2, Some($4)) }
    | record_kind name                      { Specifier::record($1, Some($2), None) }
    | "enum" tag '{' enumerators '}'        { Specifier::enumeration($2, $4) }
    | "enum" tag '{' enumerators ',' '}'    { Specifier::enumeration($2, $4) }
    | "enum" name                           { Specifier::enumeration(Some($2), Vec::new()) }
    ;

record_kind
    : "struct"                          { RecordKind::Struct }
    | "union"                           { RecordKind::Union }
    ;

name : IDENTIFIER | TYPE_NAME ;

tag
    : %empty                            { None }
    | name                              { Some($1) }
    ;

members
    : %empty                                { Vec::new() }
    | members type_specifiers ';'           { push($1, Member::Fields($2, Vec::new())) }
    | members type_specifiers fields ';'    { push($1, Member::Fields($2, $3)) }
    | members static_assert                 { push($1, Member::StaticAssert($2)) }
    | members ';'                           { $1 }
    ;

fields
    : field                             { vec![$1] }
    | fields ',' field                  { push($1, $3) }
    ;

field
    : declarator                        { Field { declarator: $1, width: None } }
    | declarator ':' conditional        { Field { declarator: $1, width: Some($3) } }
    | ':' conditional                   { Field { declarator: Declarator::default(), width: Some($2) } }
    ;

enumerators
    : enumerator                        { vec![$1] }
    | enumerators ',' enumerator        { push($1, $3) }
    ;

enumerator
    : name                              { names.add_value(Some($1)); Enumerator($1, None) }
    | name '=' conditional              { names.add_value(Some($1)); Enumerator($1, Some($3)) }
    ;

declarator
    : direct_declarator
    | '*' qualifiers declarator         { $3.derive(Derivation::Pointer($2)) }
    ;

direct_declarator
    : name                                      { Declarator::named($1) }
    | '(' declarator ')'                        { $2 }
    | direct_declarator suffix                  { $1.derive($2) }
    | direct_declarator '(' identifiers ')'     { $1.derive(Derivation::OldFunction($3)) }
    ;

identifiers
    : IDENTIFIER                        { vec![$1] }
    | identifiers ',' IDENTIFIER        { push($1, $3) }
    ;

suffix
    : '[' qualifiers ']'                    { Derivation::Array($2, Length::Unknown) }
    | '[' qualifiers '*' ']'                { Derivation::Array($2, Length::Variable) }
    | '[' qualifiers assignment ']'         { Derivation::Array($2, Length::Exactly(Box::new($3))) }
    | '[' qualifiers "static" qualifiers assignment ']'
        { Derivation::Array([$2, $4].concat(), Length::AtLeast(Box::new($5))) }
    | '(' ')'                               { Derivation::OldFunction(Vec::new()) }
    | '(' scope parameters ')'              { names.close($2); Derivation::Function($3) }
    | '(' scope parameters ',' "..." ')'    { names.close($2); Derivation::VariadicFunction($3) }
    ;

parameters
    : parameter                         { vec![$1] }
    | parameters ',' parameter          { push($1, $3) }
    ;

parameter
    : specifiers                        { Typed($1, Declarator::default()) }
    | specifiers abstract_declarator    { Typed($1, $2) }
    | specifiers parameter_declarator   { names.add_value($2.name); Typed($1, $2) }
    ;

/* In a parameter, a typedef name right after '(' starts a parameter list (6.7.6.3, paragraph 11). */
parameter_declarator : nested_declarator | hiding_declarator ;

nested_declarator
    : direct_nested_declarator
    | '*' qualifiers parameter_declarator   { $3.derive(Derivation::Pointer($2)) }
    ;

direct_nested_declarator
    : IDENTIFIER                        { Declarator::named($1) }
    | '(' nested_declarator ')'         { $2 }
    | direct_nested_declarator suffix   { $1.derive($2) }
    ;

hiding_declarator
    : TYPE_NAME                         { Declarator::named($1) }
    | hiding_declarator suffix          { $1.derive($2) }
    ;

type_name
    : type_specifiers                       { Typed($1, Declarator::default()) }
    | type_specifiers abstract_declarator   { Typed($1, $2) }
    ;

abstract_declarator
    : direct_abstract_declarator
    | '*' qualifiers                        { Declarator::default().derive(Derivation::Pointer($2)) }
    | '*' qualifiers abstract_declarator    { $3.derive(Derivation::Pointer($2)) }
    ;

direct_abstract_declarator
    : '(' abstract_declarator ')'           { $2 }
    | suffix                                { Declarator::default().derive($1) }
    | direct_abstract_declarator suffix     { $1.derive($2) }
    ;

initializer
    : assignment                        { Initializer::Value($1) }
    | braced_initializers               { Initializer::List($1) }
    ;

braced_initializers
    : '{' '}'                           { Vec::new() }
    | '{' initializers '}'              { $2 }
    | '{' initializers ',' '}'          { $2 }
    ;

initializers
    : designated                        { vec![$1] }
    | initializers ',' designated       { push($1, $3) }
    ;

designated
    : initializer                       { Designated(Vec::new(), $1) }
    | designators '=' initializer       { Designated($1, $3) }
    | name ':' initializer              { Designated(vec![Designator::Member($1)], $3) }
    ;

designators
    : designator                        { vec![$1] }
    | designators designator            { push($1, $2) }
    ;

designator
    : '.' name                                  { Designator::Member($2) }
    | '[' conditional ']'                       { Designator::Index($2) }
    | '[' conditional "..." conditional ']'     { Designator::Range($2, $4) }
    ;

/* Statements (6.8). An open statement ends in an `if` that could still take an `else`. */

statement : open_statement | closed_statement ;

open_statement
    : if_head statement                 { let (scope, test, _) = $1; complete(names, (scope, Prefix::If(test)), $2) }
    | head open_statement               { complete(names, $1, $2) }
    | label open_statement              { Statement::labeled($1, $2) }
    ;

closed_statement
    : simple_statement                  { names.end_statement(); $1 }
    | head closed_statement             { complete(names, $1, $2) }
    | label closed_statement            { Statement::labeled($1, $2) }
    ;

if_head
    : "if" statement_scope '(' expression ')'   { ($2, $4, names.open_statement()) }
    ;

head
    : if_head closed_statement "else"
      {
          let (scope, test, branch_scope) = $1;
          names.close(branch_scope);
          (scope, Prefix::IfElse(test, $2))
      }
    | "switch" statement_scope '(' expression ')'   { ($2, Prefix::Switch($4)) }
    | "while" statement_scope '(' expression ')'    { ($2, Prefix::While($4)) }
    | "for" statement_scope '(' for_start optional_expression ';' optional_expression ')'
        { ($2, Prefix::For($4, $5, $7)) }
    ;

do_head
    : "do" statement_scope statement "while"    { names.close($2); (names.open_statement(), $3) }
    ;

for_start
    : declaration
    | optional_expression ';'           { Item::Statement(Statement::Expression($1)) }
    ;

label
    : name ':'                                  { Label::Named($1) }
    | "case" conditional ':'                    { Label::Case($2) }
    | "case" conditional "..." conditional ':'  { Label::CaseRange($2, $4) }
    | "default" ':'                             { Label::Default }
    ;

simple_statement
    : block                             { Statement::Block($1) }
    | expression ';'                    { Statement::Expression(Some($1)) }
    | ';'                               { Statement::Expression(None) }
    | do_head '(' expression ')' ';'    { names.close($1.0); Statement::DoWhile(Box::new($1.1), $3) }
    | "goto" name ';'                   { Statement::Goto($2) }
    | "goto" '*' expression ';'         { Statement::ComputedGoto($3) }
    | "continue" ';'                    { Statement::Continue }
    | "break" ';'                       { Statement::Break }
    | "return" optional_expression ';'  { Statement::Return($2) }
    | "asm" asm_qualifiers '(' strings asm_sections ')' ';'  { Statement::Asm($4, $5) }
    ;

block
    : '{' scope block_items '}'         { names.close($2); $3 }
    ;

block_items
    : %empty                            { Vec::new() }
    | block_items block_item            { push($1, $2) }
    ;

block_item
    : declaration
    | function_definition
    | labeled_declaration
    | statement                         { Item::Statement($1) }
    | "__label__" identifiers ';'       { Item::LocalLabels($2) }
    ;

labeled_declaration
    : label declaration                 { Item::Labeled(Box::new(($1, $2))) }
    | label labeled_declaration         { Item::Labeled(Box::new(($1, $2))) }
    ;

asm_qualifiers
    : %empty
    | asm_qualifiers "volatile"
    | asm_qualifiers "inline"
    | asm_qualifiers "goto"
    ;

asm_sections
    : %empty                            { Vec::new() }
    | asm_sections ':'                  { push($1, Vec::new()) }
    | asm_sections ':' asm_operands     { push($1, $3) }
    ;

asm_operands
    : asm_operand                       { vec![$1] }
    | asm_operands ',' asm_operand      { push($1, $3) }
    ;

asm_operand
    : strings                                   { AsmOperand { name: None, constraint: $1, value: None } }
    | strings '(' expression ')'                { AsmOperand { name: None, constraint: $1, value: Some($3) } }
    | '[' name ']' strings '(' expression ')'   { AsmOperand { name: Some($2), constraint: $4, value: Some($6) } }
    | name                                      { AsmOperand { name: Some($1), constraint: Vec::new(), value: None } }
    ;

/* Expressions (6.5) */

primary
    : IDENTIFIER                                                    { Expression::Name($1) }
    | NUMBER                                                        { Expression::Number($1) }
    | CHARACTER                                                     { Expression::Character($1) }
    | strings                                                       { Expression::String($1) }
    | '(' expression ')'                                            { $2 }
    | '(' block ')'                                                 { Expression::Block($2) }
    | "_Generic" '(' assignment ',' associations ')'                { Expression::Generic(Box::new($3), $5) }
    | "__builtin_va_arg" '(' assignment ',' type_name ')'           { Expression::VaArg(Box::new(($3, $5))) }
    | "__builtin_convertvector" '(' assignment ',' type_name ')'    { Expression::ConvertVector(Box::new(($3, $5))) }
    | "__builtin_offsetof" '(' type_name ',' member_designators ')' { Expression::Offsetof(Box::new($3), $5) }
    | "__builtin_types_compatible_p" '(' type_name ',' type_name ')'
        { Expression::TypesCompatible(Box::new([$3, $5])) }
    ;

strings
    : STRING                            { vec![$1] }
    | strings STRING                    { push($1, $2) }
    ;

associations
    : association                       { vec![$1] }
    | associations ',' association      { push($1, $3) }
    ;

association
    : type_name ':' assignment          { Association(Some($1), $3) }
    | "default" ':' assignment          { Association(None, $3) }
    ;

member_designators
    : name                              { vec![Designator::Member($1)] }
    | member_designators designator     { push($1, $2) }
    ;

postfix
    : primary
    | postfix '[' expression ']'                { $1.binary(Op::Index, $3) }
    | postfix '(' ')'                           { Expression::Call(Box::new($1), Vec::new()) }
    | postfix '(' arguments ')'                 { Expression::Call(Box::new($1), $3) }
    | postfix '.' name                          { Expression::Member(Box::new($1), $3) }
    | postfix "->" name                         { Expression::Arrow(Box::new($1), $3) }
    | postfix "++"                              { $1.unary(Unary::PostIncrement) }
    | postfix "--"                              { $1.unary(Unary::PostDecrement) }
    | '(' type_name ')' braced_initializers     { Expression::CompoundLiteral(Box::new($2), $4) }
    ;

arguments
    : assignment                        { vec![$1] }
    | arguments ',' assignment          { push($1, $3) }
    ;

unary
    : postfix
    | "++" unary                        { $2.unary(Unary::PreIncrement) }
    | "--" unary                        { $2.unary(Unary::PreDecrement) }
    | unary_operator cast               { $2.unary($1) }
    | "&&" name                         { Expression::LabelAddress($2) }
    | "sizeof" unary                    { Expression::Sizeof(Operand::of_value($2)) }
    | "sizeof" '(' type_name ')'        { Expression::Sizeof(Operand::of_type($3)) }
    | "_Alignof" unary                  { Expression::Alignof(Operand::of_value($2)) }
    | "_Alignof" '(' type_name ')'      { Expression::Alignof(Operand::of_type($3)) }
    ;

unary_operator
    : '&'                               { Unary::Address }
    | '*'                               { Unary::Dereference }
    | '+'                               { Unary::Plus }
    | '-'                               { Unary::Minus }
    | '~'                               { Unary::Complement }
    | '!'                               { Unary::Not }
    | "__real__"                        { Unary::Real }
    | "__imag__"                        { Unary::Imaginary }
    ;

cast
    : unary
    | '(' type_name ')' cast            { Expression::Cast(Box::new(($2, $4))) }
    ;

multiplicative
    : cast
    | multiplicative '*' cast           { $1.binary(Op::Multiply, $3) }
    | multiplicative '/' cast           { $1.binary(Op::Divide, $3) }
    | multiplicative '%' cast           { $1.binary(Op::Remainder, $3) }
    ;

additive
    : multiplicative
    | additive '+' multiplicative       { $1.binary(Op::Add, $3) }
    | additive '-' multiplicative       { $1.binary(Op::Subtract, $3) }
    ;

shift
    : additive
    | shift "<<" additive               { $1.binary(Op::ShiftLeft, $3) }
    | shift ">>" additive               { $1.binary(Op::ShiftRight, $3) }
    ;

relational
    : shift
    | relational '<' shift              { $1.binary(Op::Less, $3) }
    | relational '>' shift              { $1.binary(Op::Greater, $3) }
    | relational "<=" shift             { $1.binary(Op::LessOrEqual, $3) }
    | relational ">=" shift             { $1.binary(Op::GreaterOrEqual, $3) }
    ;

equality
    : relational
    | equality "==" relational          { $1.binary(Op::Equal, $3) }
    | equality "!=" relational          { $1.binary(Op::NotEqual, $3) }
    ;

bit_and
    : equality
    | bit_and '&' equality              { $1.binary(Op::BitAnd, $3) }
    ;

bit_xor
    : bit_and
    | bit_xor '^' bit_and               { $1.binary(Op::BitXor, $3) }
    ;

bit_or
    : bit_xor
    | bit_or '|' bit_xor                { $1.binary(Op::BitOr, $3) }
    ;

logical_and
    : bit_or
    | logical_and "&&" bit_or           { $1.binary(Op::And, $3) }
    ;

logical_or
    : logical_and
    | logical_or "||" logical_and       { $1.binary(Op::Or, $3) }
    ;

conditional
    : logical_or
    | logical_or '?' optional_expression ':' conditional    { Expression::Conditional(Box::new(($1, $3, $5))) }
    ;

assignment
    : conditional
    | unary assignment_operator assignment  { Expression::Assign($2, Box::new([$1, $3])) }
    ;

assignment_operator
    : '='                               { None }
    | "*="                              { Some(Op::Multiply) }
    | "/="                              { Some(Op::Divide) }
    | "%="                              { Some(Op::Remainder) }
    | "+="                              { Some(Op::Add) }
    | "-="                              { Some(Op::Subtract) }
    | "<<="                             { Some(Op::ShiftLeft) }
    | ">>="                             { Some(Op::ShiftRight) }
    | "&="                              { Some(Op::BitAnd) }
    | "^="                              { Some(Op::BitXor) }
    | "|="                              { Some(Op::BitOr) }
    ;

expression
    : assignment
    | expression ',' assignment         { $1.binary(Op::Comma, $3) }
    ;

optional_expression
    : %empty                            { None }
    | expression                        { Some($1) }
    ;
