//! The syntax tree. Names and literals borrow from the input, as they are written there.

#[derive(Debug)]
pub enum Item<'a> {
    Declaration(Declaration<'a>),
    Function(Box<Function<'a>>),
    StaticAssert(Box<StaticAssert<'a>>),
    Statement(Statement<'a>),
    /// A declaration after a label.
    Labeled(Box<(Label<'a>, Item<'a>)>),
    LocalLabels(Vec<&'a str>),
}

#[derive(Debug)]
pub struct Function<'a> {
    pub specifiers: Vec<Specifier<'a>>,
    pub declarator: Declarator<'a>,
    /// The declarations before the body of a definition with no prototype.
    pub old_parameters: Vec<Item<'a>>,
    pub body: Vec<Item<'a>>,
}

#[derive(Debug)]
pub struct Declaration<'a> {
    pub specifiers: Vec<Specifier<'a>>,
    pub declared: Vec<Declared<'a>>,
}

#[derive(Debug)]
pub struct Declared<'a> {
    pub declarator: Declarator<'a>,
    pub asm_label: Vec<&'a str>,
    pub initializer: Option<Initializer<'a>>,
}

/// The condition and the message.
#[derive(Debug)]
pub struct StaticAssert<'a>(pub Expression<'a>, pub Vec<&'a str>);

#[derive(Debug)]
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
    Atomic(Box<Typed<'a>>),
    Typeof(Operand<'a>),
    Record(Box<Record<'a>>),
    Enum(Box<Enum<'a>>),
}

#[derive(Clone, Copy, Debug)]
pub enum Qualifier {
    Const,
    Restrict,
    Volatile,
    Atomic,
}

#[derive(Debug)]
pub struct Record<'a> {
    pub kind: RecordKind,
    pub tag: Option<&'a str>,
    pub members: Option<Vec<Member<'a>>>,
}

#[derive(Debug)]
pub enum RecordKind {
    Struct,
    Union,
}

#[derive(Debug)]
pub enum Member<'a> {
    Fields(Vec<Specifier<'a>>, Vec<Field<'a>>),
    StaticAssert(StaticAssert<'a>),
}

#[derive(Debug)]
pub struct Field<'a> {
    pub declarator: Declarator<'a>,
    pub width: Option<Expression<'a>>,
}

#[derive(Debug)]
pub struct Enum<'a> {
    pub tag: Option<&'a str>,
    pub enumerators: Vec<Enumerator<'a>>,
}

#[derive(Debug)]
pub struct Enumerator<'a>(pub &'a str, pub Option<Expression<'a>>);

#[derive(Debug, Default)]
pub struct Declarator<'a> {
    pub name: Option<&'a str>,
    /// As one reads them: `*a[3]` is an array, of pointers.
    pub derivations: Vec<Derivation<'a>>,
}

#[derive(Debug)]
pub enum Derivation<'a> {
    Pointer(Vec<Qualifier>),
    Array(Vec<Qualifier>, Length<'a>),
    Function(Vec<Typed<'a>>),
    VariadicFunction(Vec<Typed<'a>>),
    /// A function with no prototype, and its parameters' names.
    OldFunction(Vec<&'a str>),
}

#[derive(Debug)]
pub enum Length<'a> {
    Unknown,
    /// `[*]`.
    Variable,
    Exactly(Box<Expression<'a>>),
    /// `[static n]`.
    AtLeast(Box<Expression<'a>>),
}

/// A parameter, or a type name, whose declarator has no name.
#[derive(Debug)]
pub struct Typed<'a>(pub Vec<Specifier<'a>>, pub Declarator<'a>);

/// What `sizeof` and its kin apply to.
#[derive(Debug)]
pub enum Operand<'a> {
    Type(Box<Typed<'a>>),
    Value(Box<Expression<'a>>),
}

#[derive(Debug)]
pub enum Initializer<'a> {
    Value(Expression<'a>),
    List(Vec<Designated<'a>>),
}

#[derive(Debug)]
pub struct Designated<'a>(pub Vec<Designator<'a>>, pub Initializer<'a>);

#[derive(Debug)]
pub enum Designator<'a> {
    Member(&'a str),
    Index(Expression<'a>),
    Range(Expression<'a>, Expression<'a>),
}

#[derive(Debug)]
pub enum Statement<'a> {
    Expression(Option<Expression<'a>>),
    Block(Vec<Item<'a>>),
    /// A statement that ends in another.
    Prefixed(Box<Prefix<'a>>, Box<Statement<'a>>),
    DoWhile(Box<Statement<'a>>, Expression<'a>),
    Goto(&'a str),
    ComputedGoto(Expression<'a>),
    Continue,
    Break,
    Return(Option<Expression<'a>>),
    /// The template, then the outputs, inputs, clobbers and labels.
    Asm(Vec<&'a str>, Vec<Vec<AsmOperand<'a>>>),
}

#[derive(Debug)]
pub enum Prefix<'a> {
    Label(Label<'a>),
    If(Expression<'a>),
    /// All up to and including `else`.
    IfElse(Expression<'a>, Statement<'a>),
    Switch(Expression<'a>),
    While(Expression<'a>),
    For(Item<'a>, Option<Expression<'a>>, Option<Expression<'a>>),
}

#[derive(Debug)]
pub enum Label<'a> {
    Named(&'a str),
    Case(Expression<'a>),
    CaseRange(Expression<'a>, Expression<'a>),
    Default,
}

#[derive(Debug)]
pub struct AsmOperand<'a> {
    pub name: Option<&'a str>,
    pub constraint: Vec<&'a str>,
    pub value: Option<Expression<'a>>,
}

#[derive(Debug)]
pub enum Expression<'a> {
    Name(&'a str),
    Number(&'a str),
    Character(&'a str),
    /// Adjacent literals.
    String(Vec<&'a str>),
    Unary(UnaryOperator, Box<Self>),
    Binary(BinaryOperator, Box<[Self; 2]>),
    Assign(Option<BinaryOperator>, Box<[Self; 2]>),
    Conditional(Box<(Self, Option<Self>, Self)>),
    Call(Box<Self>, Vec<Self>),
    Member(Box<Self>, &'a str),
    Arrow(Box<Self>, &'a str),
    Cast(Box<(Typed<'a>, Self)>),
    CompoundLiteral(Box<Typed<'a>>, Vec<Designated<'a>>),
    Sizeof(Operand<'a>),
    Alignof(Operand<'a>),
    Generic(Box<Self>, Vec<Association<'a>>),
    /// `({ ... })`.
    Block(Vec<Item<'a>>),
    LabelAddress(&'a str),
    VaArg(Box<(Self, Typed<'a>)>),
    ConvertVector(Box<(Self, Typed<'a>)>),
    Offsetof(Box<Typed<'a>>, Vec<Designator<'a>>),
    TypesCompatible(Box<[Typed<'a>; 2]>),
}

/// A case of `_Generic`. The default has no type.
#[derive(Debug)]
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

/// Most lists have one item, for which `Vec::push` would take the room of four.
pub(crate) fn push<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    if list.is_empty() {
        return vec![item];
    }
    list.push(item);
    list
}

impl<'a> Declaration<'a> {
    pub fn is_typedef(&self) -> bool {
        (self.specifiers.iter()).any(|specifier| matches!(specifier, Specifier::Typedef))
    }

    pub(crate) fn new(specifiers: Vec<Specifier<'a>>) -> Self {
        Self {
            specifiers,
            declared: Vec::new(),
        }
    }

    pub(crate) fn initialize_last(mut self, initializer: Initializer<'a>) -> Self {
        if let Some(last) = self.declared.last_mut() {
            last.initializer = Some(initializer);
        }
        self
    }
}

impl<'a> Specifier<'a> {
    pub(crate) fn record(
        kind: RecordKind,
        tag: Option<&'a str>,
        members: Option<Vec<Member<'a>>>,
    ) -> Self {
        Self::Record(Box::new(Record { kind, tag, members }))
    }

    pub(crate) fn enumeration(tag: Option<&'a str>, enumerators: Vec<Enumerator<'a>>) -> Self {
        Self::Enum(Box::new(Enum { tag, enumerators }))
    }
}

impl<'a> Declarator<'a> {
    pub(crate) fn named(name: &'a str) -> Self {
        Self {
            name: Some(name),
            derivations: Vec::new(),
        }
    }

    pub(crate) fn derive(mut self, derivation: Derivation<'a>) -> Self {
        self.derivations = push(self.derivations, derivation);
        self
    }
}

impl<'a> Operand<'a> {
    pub(crate) fn of_type(name: Typed<'a>) -> Self {
        Self::Type(Box::new(name))
    }

    pub(crate) fn of_value(value: Expression<'a>) -> Self {
        Self::Value(Box::new(value))
    }
}

impl<'a> Statement<'a> {
    pub(crate) fn labeled(label: Label<'a>, statement: Self) -> Self {
        Self::Prefixed(Box::new(Prefix::Label(label)), Box::new(statement))
    }
}

impl Expression<'_> {
    pub(crate) fn unary(self, operator: UnaryOperator) -> Self {
        Self::Unary(operator, Box::new(self))
    }

    pub(crate) fn binary(self, operator: BinaryOperator, right: Self) -> Self {
        Self::Binary(operator, Box::new([self, right]))
    }
}
