/* C11 with GNU's extensions, after the grammar in Annex A of the standard. It is LALR(1) with no
   conflict and no precedence declaration. It departs from the standard's in three ways:

   - The lexer tells TYPE_NAME from IDENTIFIER, by the scopes that the actions keep in `names`.
   - A typedef name is a type only until the specifiers have one. After that it is declared anew.
   - Statements are open or closed, which gives each `else` to the nearest `if`. */

%code {
use crate::ast::{BinaryOperator as Op, UnaryOperator as Unary, *};
use crate::names::{Names, Scope};
use bumpalo::Bump;

/// The part of a statement that comes before its last substatement, and the scope that it opened.
type Head<'input> = (Scope, Prefix<'input>);

fn complete<'a>(names: &mut Names<'a>, arena: &'a Bump, head: Head<'a>, body: Statement<'a>) -> Statement<'a> {
    let (scope, prefix) = head;
    names.close(scope);
    names.end_statement();
    Statement::Prefixed(arena.alloc(prefix), arena.alloc(body))
}
}

%param {names: &mut Names<'input>}
%parse-param {arena: &'input Bump}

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

%type <List<'input, Item<'input>>> translation_unit block_items block old_parameters
%type <Item<'input>> declaration block_item labeled_declaration function_definition
%type <(Scope, List<'input, Specifier<'input>>, Declarator<'input>)> function_head
%type <Declaration<'input>> declared initialized
%type <StaticAssert<'input>> static_assert
%type <List<'input, Specifier<'input>>> specifiers modifiers type_specifiers type_qualifiers
%type <Specifier<'input>> modifier type_qualifier first_type keyword_type
%type <Qualifier> qualifier
%type <List<'input, Qualifier>> qualifiers
%type <RecordKind> record_kind
%type <List<'input, Member<'input>>> members
%type <List<'input, Field<'input>>> fields
%type <Field<'input>> field
%type <List<'input, Enumerator<'input>>> enumerators
%type <Enumerator<'input>> enumerator
%type <Declarator<'input>> declarator direct_declarator parameter_declarator nested_declarator
%type <Declarator<'input>> direct_nested_declarator hiding_declarator
%type <Declarator<'input>> abstract_declarator direct_abstract_declarator
%type <Derivation<'input>> suffix
%type <List<'input, Typed<'input>>> parameters
%type <Typed<'input>> parameter type_name
%type <Initializer<'input>> initializer
%type <List<'input, Designated<'input>>> braced_initializers initializers
%type <Designated<'input>> designated
%type <List<'input, Designator<'input>>> designators member_designators
%type <Designator<'input>> designator
%type <Statement<'input>> statement open_statement closed_statement simple_statement
%type <Head<'input>> head
%type <(Scope, Expression<'input>, Scope)> if_head
%type <(Scope, Statement<'input>)> do_head
%type <Label<'input>> label
%type <Item<'input>> for_start
%type <List<'input, List<'input, AsmOperand<'input>>>> asm_sections
%type <List<'input, AsmOperand<'input>>> asm_operands
%type <AsmOperand<'input>> asm_operand
%type <Scope> scope statement_scope
%type <Expression<'input>> primary postfix unary cast multiplicative additive shift relational
%type <Expression<'input>> equality bit_and bit_xor bit_or logical_and logical_or conditional
%type <Expression<'input>> assignment expression
%type <Option<Expression<'input>>> optional_expression
%type <List<'input, Expression<'input>>> arguments
%type <List<'input, Association<'input>>> associations
%type <Association<'input>> association
%type <Unary> unary_operator
%type <Option<Op>> assignment_operator
%type <&'input str> name
%type <Option<&'input str>> tag
%type <List<'input, &'input str>> strings identifiers asm_label

%%

/* External definitions (6.9) */

translation_unit
    : %empty                                        { List::EMPTY }
    | translation_unit declaration                  { $1.push(arena, $2) }
    | translation_unit function_definition          { $1.push(arena, $2) }
    | translation_unit "asm" '(' strings ')' ';'    { $1.push(arena, Item::Statement(Statement::Asm($4, List::EMPTY))) }
    | translation_unit ';'                          { $1 }
    ;

function_definition
    : function_head old_parameters block
      {
          let (scope, specifiers, declarator) = $1;
          names.close(scope);
          Item::Function(arena.alloc(Function { specifiers, declarator, old_parameters: $2, body: $3 }))
      }
    ;

function_head
    : specifiers declarator             { (names.open_function(&$2), $1, $2) }
    ;

old_parameters
    : %empty                            { List::EMPTY }
    | old_parameters declaration        { $1.push(arena, $2) }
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
    | static_assert                     { Item::StaticAssert(arena.alloc($1)) }
    ;

/* A name is in scope from the end of its declarator, and so in its own initializer. */
declared
    : specifiers declarator asm_label       { names.declare(arena, Declaration::new($1), $2, $3) }
    | initialized ',' declarator asm_label  { names.declare(arena, $1, $3, $4) }
    ;

initialized
    : declared
    | declared '=' initializer          { $1.initialize_last(arena, $3) }
    ;

asm_label
    : %empty                            { List::EMPTY }
    | "asm" '(' strings ')'             { $3 }
    ;

static_assert
    : "_Static_assert" '(' conditional ',' strings ')' ';'  { StaticAssert($3, $5) }
    | "_Static_assert" '(' conditional ')' ';'              { StaticAssert($3, List::EMPTY) }
    ;

specifiers
    : first_type                        { List::one(arena, $1) }
    | modifiers first_type              { $1.push(arena, $2) }
    | specifiers modifier               { $1.push(arena, $2) }
    | specifiers keyword_type           { $1.push(arena, $2) }
    ;

modifiers
    : modifier                          { List::one(arena, $1) }
    | modifiers modifier                { $1.push(arena, $2) }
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
    : first_type                        { List::one(arena, $1) }
    | type_qualifiers first_type        { $1.push(arena, $2) }
    | type_specifiers type_qualifier    { $1.push(arena, $2) }
    | type_specifiers keyword_type      { $1.push(arena, $2) }
    ;

type_qualifiers
    : type_qualifier                    { List::one(arena, $1) }
    | type_qualifiers type_qualifier    { $1.push(arena, $2) }
    ;

type_qualifier
    : qualifier                         { Specifier::Qualifier($1) }
    | "_Alignas" '(' type_name ')'      { Specifier::Alignas(Operand::Type(arena.alloc($3))) }
    | "_Alignas" '(' conditional ')'    { Specifier::Alignas(Operand::Value(arena.alloc($3))) }
    ;

qualifier
    : "const"                           { Qualifier::Const }
    | "restrict"                        { Qualifier::Restrict }
    | "volatile"                        { Qualifier::Volatile }
    | "_Atomic"                         { Qualifier::Atomic }
    ;

qualifiers
    : %empty                            { List::EMPTY }
    | qualifiers qualifier              { $1.push(arena, $2) }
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
    | "_Atomic(" type_name ')'              { Specifier::Atomic(arena.alloc($2)) }
    | "typeof" '(' type_name ')'            { Specifier::Typeof(Operand::Type(arena.alloc($3))) }
    | "typeof" '(' expression ')'           { Specifier::Typeof(Operand::Value(arena.alloc($3))) }
    | record_kind tag '{' members '}'       { Specifier::record(arena, $1, $2, Some($4)) }
    | record_kind name                      { Specifier::record(arena, $1, Some($2), None) }
    | "enum" tag '{' enumerators '}'        { Specifier::enumeration(arena, $2, $4) }
    | "enum" tag '{' enumerators ',' '}'    { Specifier::enumeration(arena, $2, $4) }
    | "enum" name                           { Specifier::enumeration(arena, Some($2), List::EMPTY) }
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
    : %empty                                { List::EMPTY }
    | members type_specifiers ';'           { $1.push(arena, Member::Fields($2, List::EMPTY)) }
    | members type_specifiers fields ';'    { $1.push(arena, Member::Fields($2, $3)) }
    | members static_assert                 { $1.push(arena, Member::StaticAssert($2)) }
    | members ';'                           { $1 }
    ;

fields
    : field                             { List::one(arena, $1) }
    | fields ',' field                  { $1.push(arena, $3) }
    ;

field
    : declarator                        { Field { declarator: $1, width: None } }
    | declarator ':' conditional        { Field { declarator: $1, width: Some($3) } }
    | ':' conditional                   { Field { declarator: Declarator::default(), width: Some($2) } }
    ;

enumerators
    : enumerator                        { List::one(arena, $1) }
    | enumerators ',' enumerator        { $1.push(arena, $3) }
    ;

enumerator
    : name                              { names.add_value(Some($1)); Enumerator($1, None) }
    | name '=' conditional              { names.add_value(Some($1)); Enumerator($1, Some($3)) }
    ;

declarator
    : direct_declarator
    | '*' qualifiers declarator         { $3.derive(arena, Derivation::Pointer($2)) }
    ;

direct_declarator
    : name                                      { Declarator::named($1) }
    | '(' declarator ')'                        { $2 }
    | direct_declarator suffix                  { $1.derive(arena, $2) }
    | direct_declarator '(' identifiers ')'     { $1.derive(arena, Derivation::OldFunction($3)) }
    ;

identifiers
    : IDENTIFIER                        { List::one(arena, $1) }
    | identifiers ',' IDENTIFIER        { $1.push(arena, $3) }
    ;

suffix
    : '[' qualifiers ']'                    { Derivation::Array($2, Length::Unknown) }
    | '[' qualifiers '*' ']'                { Derivation::Array($2, Length::Variable) }
    | '[' qualifiers assignment ']'         { Derivation::Array($2, Length::Exactly(arena.alloc($3))) }
    | '[' qualifiers "static" qualifiers assignment ']'
        { Derivation::Array($4.iter().fold($2, |all, &one| all.push(arena, one)), Length::AtLeast(arena.alloc($5))) }
    | '(' ')'                               { Derivation::OldFunction(List::EMPTY) }
    | '(' scope parameters ')'              { names.close($2); Derivation::Function($3) }
    | '(' scope parameters ',' "..." ')'    { names.close($2); Derivation::VariadicFunction($3) }
    ;

parameters
    : parameter                         { List::one(arena, $1) }
    | parameters ',' parameter          { $1.push(arena, $3) }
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
    | '*' qualifiers parameter_declarator   { $3.derive(arena, Derivation::Pointer($2)) }
    ;

direct_nested_declarator
    : IDENTIFIER                        { Declarator::named($1) }
    | '(' nested_declarator ')'         { $2 }
    | direct_nested_declarator suffix   { $1.derive(arena, $2) }
    ;

hiding_declarator
    : TYPE_NAME                         { Declarator::named($1) }
    | hiding_declarator suffix          { $1.derive(arena, $2) }
    ;

type_name
    : type_specifiers                       { Typed($1, Declarator::default()) }
    | type_specifiers abstract_declarator   { Typed($1, $2) }
    ;

abstract_declarator
    : direct_abstract_declarator
    | '*' qualifiers                        { Declarator::default().derive(arena, Derivation::Pointer($2)) }
    | '*' qualifiers abstract_declarator    { $3.derive(arena, Derivation::Pointer($2)) }
    ;

direct_abstract_declarator
    : '(' abstract_declarator ')'           { $2 }
    | suffix                                { Declarator::default().derive(arena, $1) }
    | direct_abstract_declarator suffix     { $1.derive(arena, $2) }
    ;

initializer
    : assignment                        { Initializer::Value($1) }
    | braced_initializers               { Initializer::List($1) }
    ;

braced_initializers
    : '{' '}'                           { List::EMPTY }
    | '{' initializers '}'              { $2 }
    | '{' initializers ',' '}'          { $2 }
    ;

initializers
    : designated                        { List::one(arena, $1) }
    | initializers ',' designated       { $1.push(arena, $3) }
    ;

designated
    : initializer                       { Designated(List::EMPTY, $1) }
    | designators '=' initializer       { Designated($1, $3) }
    | name ':' initializer              { Designated(List::one(arena, Designator::Member($1)), $3) }
    ;

designators
    : designator                        { List::one(arena, $1) }
    | designators designator            { $1.push(arena, $2) }
    ;

designator
    : '.' name                                  { Designator::Member($2) }
    | '[' conditional ']'                       { Designator::Index($2) }
    | '[' conditional "..." conditional ']'     { Designator::Range($2, $4) }
    ;

/* Statements (6.8). An open statement ends in an `if` that could still take an `else`. */

statement : open_statement | closed_statement ;

open_statement
    : if_head statement  { let (scope, test, _) = $1; complete(names, arena, (scope, Prefix::If(test)), $2) }
    | head open_statement               { complete(names, arena, $1, $2) }
    | label open_statement              { Statement::labeled(arena, $1, $2) }
    ;

closed_statement
    : simple_statement                  { names.end_statement(); $1 }
    | head closed_statement             { complete(names, arena, $1, $2) }
    | label closed_statement            { Statement::labeled(arena, $1, $2) }
    ;

if_head
    : "if" statement_scope '(' expression ')'   { ($2, $4, names.open_statement()) }
    ;

head
    : if_head closed_statement "else"
      {
          let (scope, test, branch_scope) = $1;
          names.close(branch_scope);
          (scope, Prefix::IfElse(test, arena.alloc($2)))
      }
    | "switch" statement_scope '(' expression ')'   { ($2, Prefix::Switch($4)) }
    | "while" statement_scope '(' expression ')'    { ($2, Prefix::While($4)) }
    | "for" statement_scope '(' for_start optional_expression ';' optional_expression ')'
        { ($2, Prefix::For(arena.alloc(($4, $5, $7)))) }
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
    | "case" conditional "..." conditional ':'  { Label::CaseRange(arena.alloc([$2, $4])) }
    | "default" ':'                             { Label::Default }
    ;

simple_statement
    : block                             { Statement::Block($1) }
    | expression ';'                    { Statement::Expression(Some($1)) }
    | ';'                               { Statement::Expression(None) }
    | do_head '(' expression ')' ';'    { names.close($1.0); Statement::DoWhile(arena.alloc($1.1), arena.alloc($3)) }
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
    : %empty                            { List::EMPTY }
    | block_items block_item            { $1.push(arena, $2) }
    ;

block_item
    : declaration
    | function_definition
    | labeled_declaration
    | statement                         { Item::Statement($1) }
    | "__label__" identifiers ';'       { Item::LocalLabels($2) }
    ;

labeled_declaration
    : label declaration                 { Item::Labeled(arena.alloc(($1, $2))) }
    | label labeled_declaration         { Item::Labeled(arena.alloc(($1, $2))) }
    ;

asm_qualifiers
    : %empty
    | asm_qualifiers "volatile"
    | asm_qualifiers "inline"
    | asm_qualifiers "goto"
    ;

asm_sections
    : %empty                            { List::EMPTY }
    | asm_sections ':'                  { $1.push(arena, List::EMPTY) }
    | asm_sections ':' asm_operands     { $1.push(arena, $3) }
    ;

asm_operands
    : asm_operand                       { List::one(arena, $1) }
    | asm_operands ',' asm_operand      { $1.push(arena, $3) }
    ;

asm_operand
    : strings                                   { AsmOperand { name: None, constraint: $1, value: None } }
    | strings '(' expression ')'                { AsmOperand { name: None, constraint: $1, value: Some($3) } }
    | '[' name ']' strings '(' expression ')'   { AsmOperand { name: Some($2), constraint: $4, value: Some($6) } }
    | name                                      { AsmOperand { name: Some($1), constraint: List::EMPTY, value: None } }
    ;

/* Expressions (6.5) */

primary
    : IDENTIFIER                                                    { Expression::Name($1) }
    | NUMBER                                                        { Expression::Number($1) }
    | CHARACTER                                                     { Expression::Character($1) }
    | strings                                                       { Expression::String($1) }
    | '(' expression ')'                                            { $2 }
    | '(' block ')'                                                 { Expression::Block($2) }
    | "_Generic" '(' assignment ',' associations ')'                { Expression::Generic(arena.alloc($3), $5) }
    | "__builtin_va_arg" '(' assignment ',' type_name ')'           { Expression::VaArg(arena.alloc(($3, $5))) }
    | "__builtin_convertvector" '(' assignment ',' type_name ')'    { Expression::ConvertVector(arena.alloc(($3, $5))) }
    | "__builtin_offsetof" '(' type_name ',' member_designators ')' { Expression::Offsetof(arena.alloc($3), $5) }
    | "__builtin_types_compatible_p" '(' type_name ',' type_name ')'
        { Expression::TypesCompatible(arena.alloc([$3, $5])) }
    ;

strings
    : STRING                            { List::one(arena, $1) }
    | strings STRING                    { $1.push(arena, $2) }
    ;

associations
    : association                       { List::one(arena, $1) }
    | associations ',' association      { $1.push(arena, $3) }
    ;

association
    : type_name ':' assignment          { Association(Some($1), $3) }
    | "default" ':' assignment          { Association(None, $3) }
    ;

member_designators
    : name                              { List::one(arena, Designator::Member($1)) }
    | member_designators designator     { $1.push(arena, $2) }
    ;

postfix
    : primary
    | postfix '[' expression ']'                { $1.binary(arena, Op::Index, $3) }
    | postfix '(' ')'                           { Expression::Call(arena.alloc($1), List::EMPTY) }
    | postfix '(' arguments ')'                 { Expression::Call(arena.alloc($1), $3) }
    | postfix '.' name                          { Expression::Member(arena.alloc($1), $3) }
    | postfix "->" name                         { Expression::Arrow(arena.alloc($1), $3) }
    | postfix "++"                              { $1.unary(arena, Unary::PostIncrement) }
    | postfix "--"                              { $1.unary(arena, Unary::PostDecrement) }
    | '(' type_name ')' braced_initializers     { Expression::CompoundLiteral(arena.alloc($2), $4) }
    ;

arguments
    : assignment                        { List::one(arena, $1) }
    | arguments ',' assignment          { $1.push(arena, $3) }
    ;

unary
    : postfix
    | "++" unary                        { $2.unary(arena, Unary::PreIncrement) }
    | "--" unary                        { $2.unary(arena, Unary::PreDecrement) }
    | unary_operator cast               { $2.unary(arena, $1) }
    | "&&" name                         { Expression::LabelAddress($2) }
    | "sizeof" unary                    { Expression::Sizeof(Operand::Value(arena.alloc($2))) }
    | "sizeof" '(' type_name ')'        { Expression::Sizeof(Operand::Type(arena.alloc($3))) }
    | "_Alignof" unary                  { Expression::Alignof(Operand::Value(arena.alloc($2))) }
    | "_Alignof" '(' type_name ')'      { Expression::Alignof(Operand::Type(arena.alloc($3))) }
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
    | '(' type_name ')' cast            { Expression::Cast(arena.alloc(($2, $4))) }
    ;

multiplicative
    : cast
    | multiplicative '*' cast           { $1.binary(arena, Op::Multiply, $3) }
    | multiplicative '/' cast           { $1.binary(arena, Op::Divide, $3) }
    | multiplicative '%' cast           { $1.binary(arena, Op::Remainder, $3) }
    ;

additive
    : multiplicative
    | additive '+' multiplicative       { $1.binary(arena, Op::Add, $3) }
    | additive '-' multiplicative       { $1.binary(arena, Op::Subtract, $3) }
    ;

shift
    : additive
    | shift "<<" additive               { $1.binary(arena, Op::ShiftLeft, $3) }
    | shift ">>" additive               { $1.binary(arena, Op::ShiftRight, $3) }
    ;

relational
    : shift
    | relational '<' shift              { $1.binary(arena, Op::Less, $3) }
    | relational '>' shift              { $1.binary(arena, Op::Greater, $3) }
    | relational "<=" shift             { $1.binary(arena, Op::LessOrEqual, $3) }
    | relational ">=" shift             { $1.binary(arena, Op::GreaterOrEqual, $3) }
    ;

equality
    : relational
    | equality "==" relational          { $1.binary(arena, Op::Equal, $3) }
    | equality "!=" relational          { $1.binary(arena, Op::NotEqual, $3) }
    ;

bit_and
    : equality
    | bit_and '&' equality              { $1.binary(arena, Op::BitAnd, $3) }
    ;

bit_xor
    : bit_and
    | bit_xor '^' bit_and               { $1.binary(arena, Op::BitXor, $3) }
    ;

bit_or
    : bit_xor
    | bit_or '|' bit_xor                { $1.binary(arena, Op::BitOr, $3) }
    ;

logical_and
    : bit_or
    | logical_and "&&" bit_or           { $1.binary(arena, Op::And, $3) }
    ;

logical_or
    : logical_and
    | logical_or "||" logical_and       { $1.binary(arena, Op::Or, $3) }
    ;

conditional
    : logical_or
    | logical_or '?' optional_expression ':' conditional    { Expression::Conditional(arena.alloc(($1, $3, $5))) }
    ;

assignment
    : conditional
    | unary assignment_operator assignment  { Expression::Assign($2, arena.alloc([$1, $3])) }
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
    | expression ',' assignment         { $1.binary(arena, Op::Comma, $3) }
    ;

optional_expression
    : %empty                            { None }
    | expression                        { Some($1) }
    ;
