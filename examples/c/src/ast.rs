//! The syntax tree. Names and literals borrow from the input, as they are written there.

pub use crate::list::List;
use bumpalo::Bump;

#[derive(Clone, Copy, Debug)]
pub enum Item<'a> {
    Declaration(Declaration<'a>),
    Function(&'a Function<'a>),
    StaticAssert(&'a StaticAssert<'a>),
    Statement(Statement<'a>),
    /// A declaration after a label.
    Labeled(&'a (Label<'a>, Item<'a>)),
    LocalLabels(List<'a, &'a str>),
}

#[derive(Clone, Copy, Debug)]
pub struct Function<'a> {
    pub specifiers: List<'a, Specifier<'a>>,
    pub declarator: Declarator<'a>,
    /// The declarations before the body of a definition with no prototype.
    pub old_parameters: List<'a, Item<'a>>,
    pub body: List<'a, Item<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Declaration<'a> {
    pub specifiers: List<'a, Specifier<'a>>,
    pub declared: List<'a, Declared<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Declared<'a> {
    pub declarator: Declarator<'a>,
    pub asm_label: List<'a, &'a str>,
    pub initializer: Option<Initializer<'a>>,
}

/// The condition and the message.
#[derive(Clone, Copy, Debug)]
pub struct StaticAssert<'a>(pub Expression<'a>, pub List<'a, &'a str>);

#[derive(Clone, Copy, Debug)]
pub enum Specifier<'a> {
    Typedef,
    Extern,
    Static,
    ThreadLocal,
    Auto,
    Register,
    Inline,
    Noreturn,
    Qualifier(Qualifier),
    Alignas(Operand<'a>),
    Void,
    Char,
    Short,
    Int,
    Long,
    Float,
    Double,
    Signed,
    Unsigned,
    Bool,
    Complex,
    /// `__int128`, `_Float64`, `__auto_type` and the like.
    Extended(&'a str),
    Named(&'a str),
    Atomic(&'a Typed<'a>),
    Typeof(Operand<'a>),
    Record(&'a Record<'a>),
    Enum(&'a Enum<'a>),
}

#[derive(Clone, Copy, Debug)]
pub enum Qualifier {
    Const,
    Restrict,
    Volatile,
    Atomic,
}

#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    pub kind: RecordKind,
    pub tag: Option<&'a str>,
    pub members: Option<List<'a, Member<'a>>>,
}

#[derive(Clone, Copy, Debug)]
pub enum RecordKind {
    Struct,
    Union,
}

#[derive(Clone, Copy, Debug)]
pub enum Member<'a> {
    Fields(List<'a, Specifier<'a>>, List<'a, Field<'a>>),
    StaticAssert(StaticAssert<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    pub declarator: Declarator<'a>,
    pub width: Option<Expression<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Enum<'a> {
    pub tag: Option<&'a str>,
    pub enumerators: List<'a, Enumerator<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Enumerator<'a>(pub &'a str, pub Option<Expression<'a>>);

#[derive(Clone, Copy, Debug, Default)]
pub struct Declarator<'a> {
    pub name: Option<&'a str>,
    /// As one reads them: `*a[3]` is an array, of pointers.
    pub derivations: List<'a, Derivation<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub enum Derivation<'a> {
    Pointer(List<'a, Qualifier>),
    Array(List<'a, Qualifier>, Length<'a>),
    Function(List<'a, Typed<'a>>),
    VariadicFunction(List<'a, Typed<'a>>),
    /// A function with no prototype, and its parameters' names.
    OldFunction(List<'a, &'a str>),
}

#[derive(Clone, Copy, Debug)]
pub enum Length<'a> {
    Unknown,
    /// `[*]`.
    Variable,
    Exactly(&'a Expression<'a>),
    /// `[static n]`.
    AtLeast(&'a Expression<'a>),
}

/// A parameter, or a type name, whose declarator has no name.
#[derive(Clone, Copy, Debug)]
pub struct Typed<'a>(pub List<'a, Specifier<'a>>, pub Declarator<'a>);

/// What `sizeof` and its kin apply to.
#[derive(Clone, Copy, Debug)]
pub enum Operand<'a> {
    Type(&'a Typed<'a>),
    Value(&'a Expression<'a>),
}

#[derive(Clone, Copy, Debug)]
pub enum Initializer<'a> {
    Value(Expression<'a>),
    List(List<'a, Designated<'a>>),
}

#[derive(Clone, Copy, Debug)]
pub struct Designated<'a>(pub List<'a, Designator<'a>>, pub Initializer<'a>);

#[derive(Clone, Copy, Debug)]
pub enum Designator<'a> {
    Member(&'a str),
    Index(Expression<'a>),
    Range(Expression<'a>, Expression<'a>),
}

#[derive(Clone, Copy, Debug)]
pub enum Statement<'a> {
    Expression(Option<Expression<'a>>),
    Block(List<'a, Item<'a>>),
    /// A statement that ends in another.
    Prefixed(&'a Prefix<'a>, &'a Statement<'a>),
    DoWhile(&'a Statement<'a>, &'a Expression<'a>),
    Goto(&'a str),
    ComputedGoto(Expression<'a>),
    Continue,
    Break,
    Return(Option<Expression<'a>>),
    /// The template, then the outputs, inputs, clobbers and labels.
    Asm(List<'a, &'a str>, List<'a, List<'a, AsmOperand<'a>>>),
}

#[derive(Clone, Copy, Debug)]
pub enum Prefix<'a> {
    Label(Label<'a>),
    If(Expression<'a>),
    /// All up to and including `else`.
    IfElse(Expression<'a>, &'a Statement<'a>),
    Switch(Expression<'a>),
    While(Expression<'a>),
    For(&'a (Item<'a>, Option<Expression<'a>>, Option<Expression<'a>>)),
}

#[derive(Clone, Copy, Debug)]
pub enum Label<'a> {
    Named(&'a str),
    Case(Expression<'a>),
    CaseRange(&'a [Expression<'a>; 2]),
    Default,
}

#[derive(Clone, Copy, Debug)]
pub struct AsmOperand<'a> {
    pub name: Option<&'a str>,
    pub constraint: List<'a, &'a str>,
    pub value: Option<Expression<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub enum Expression<'a> {
    Name(&'a str),
    Number(&'a str),
    Character(&'a str),
    /// Adjacent literals.
    String(List<'a, &'a str>),
    Unary(UnaryOperator, &'a Self),
    Binary(BinaryOperator, &'a [Self; 2]),
    Assign(Option<BinaryOperator>, &'a [Self; 2]),
    Conditional(&'a (Self, Option<Self>, Self)),
    Call(&'a Self, List<'a, Self>),
    Member(&'a Self, &'a str),
    Arrow(&'a Self, &'a str),
    Cast(&'a (Typed<'a>, Self)),
    CompoundLiteral(&'a Typed<'a>, List<'a, Designated<'a>>),
    Sizeof(Operand<'a>),
    Alignof(Operand<'a>),
    Generic(&'a Self, List<'a, Association<'a>>),
    /// `({ ... })`.
    Block(List<'a, Item<'a>>),
    LabelAddress(&'a str),
    VaArg(&'a (Self, Typed<'a>)),
    ConvertVector(&'a (Self, Typed<'a>)),
    Offsetof(&'a Typed<'a>, List<'a, Designator<'a>>),
    TypesCompatible(&'a [Typed<'a>; 2]),
}

/// A case of `_Generic`. The default has no type.
#[derive(Clone, Copy, Debug)]
pub struct Association<'a>(pub Option<Typed<'a>>, pub Expression<'a>);

#[derive(Clone, Copy, Debug)]
pub enum UnaryOperator {
    PreIncrement,
    PreDecrement,
    PostIncrement,
    PostDecrement,
    Address,
    Dereference,
    Plus,
    Minus,
    Complement,
    Not,
    Real,
    Imaginary,
}

#[derive(Clone, Copy, Debug)]
pub enum BinaryOperator {
    Index,
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    Equal,
    NotEqual,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
    Comma,
}

impl<'a> Declaration<'a> {
    pub fn is_typedef(&self) -> bool {
        (self.specifiers.backwards()).any(|specifier| matches!(specifier, Specifier::Typedef))
    }

    pub(crate) fn new(specifiers: List<'a, Specifier<'a>>) -> Self {
        Self {
            specifiers,
            declared: List::EMPTY,
        }
    }

    pub(crate) fn initialize_last(mut self, arena: &'a Bump, initializer: Initializer<'a>) -> Self {
        if let Some(&(last, others)) = self.declared.split_last() {
            let initializer = Some(initializer);
            self.declared = others.push(
                arena,
                Declared {
                    initializer,
                    ..last
                },
            );
        }
        self
    }
}

impl<'a> Declarator<'a> {
    pub(crate) fn named(name: &'a str) -> Self {
        Self {
            name: Some(name),
            derivations: List::EMPTY,
        }
    }

    pub(crate) fn derive(mut self, arena: &'a Bump, derivation: Derivation<'a>) -> Self {
        self.derivations = self.derivations.push(arena, derivation);
        self
    }
}

impl<'a> Specifier<'a> {
    pub(crate) fn record(
        arena: &'a Bump,
        kind: RecordKind,
        tag: Option<&'a str>,
        members: Option<List<'a, Member<'a>>>,
    ) -> Self {
        Self::Record(arena.alloc(Record { kind, tag, members }))
    }

    pub(crate) fn enumeration(
        arena: &'a Bump,
        tag: Option<&'a str>,
        enumerators: List<'a, Enumerator<'a>>,
    ) -> Self {
        Self::Enum(arena.alloc(Enum { tag, enumerators }))
    }
}

impl<'a> Statement<'a> {
    pub(crate) fn labeled(arena: &'a Bump, label: Label<'a>, statement: Self) -> Self {
        Self::Prefixed(arena.alloc(Prefix::Label(label)), arena.alloc(statement))
    }
}

impl<'a> Expression<'a> {
    pub(crate) fn unary(self, arena: &'a Bump, operator: UnaryOperator) -> Self {
        Self::Unary(operator, arena.alloc(self))
    }

    pub(crate) fn binary(self, arena: &'a Bump, operator: BinaryOperator, right: Self) -> Self {
        Self::Binary(operator, arena.alloc([self, right]))
    }
}
