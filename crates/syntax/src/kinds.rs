//! The kinds of tokens and nodes.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum TokenKind {
    /// Blanks within a line. A backtick before a blank counts as one.
    Whitespace,
    /// A backtick and the line end after it.
    LineContinuation,
    /// Without its line end.
    LineComment,
    BlockComment,
    /// One of `\n`, `\r\n` and `\r`.
    Newline,
    Semicolon,
    Comma,
    LParen,
    RParen,
    LBrace,
    RBrace,
    /// `[` or `?[`.
    LBracket,
    RBracket,
    /// `@(`
    AtParen,
    /// `@{`
    AtBrace,
    /// `$(`
    DollarParen,
    Pipe,
    /// `&&` or `||`.
    Chain,
    /// The `&` or `.` before a command.
    Invoke,
    /// The `&` after a pipeline.
    Background,
    /// `.`, `?.` or `::` before a member.
    Access,
    /// Of a ternary or a base type.
    Colon,
    Question,
    /// A binary or unary operator.
    Operator,
    /// `=`, `+=` and their kin, also in tables, defaults and attributes.
    Assign,
    Keyword,
    /// A bare word that expands nothing: a command, an argument, a member, a key or a declared name.
    Word,
    /// `-Name` or `-Name:`, also as a flag of `switch`, `foreach` or `data`.
    Parameter,
    Number,
    /// `$x`, `${x}` or `@x`.
    Variable,
    /// A whole quoted string or here-string that expands nothing.
    String,
    /// Literal text, quotes included, of a string or bare word that expands something.
    StringPart,
    /// A dotted name, or an assembly's.
    TypeName,
    /// `:name`
    Label,
    Redirection,
    /// What follows `--%`.
    Verbatim,
    Error,
}

impl TokenKind {
    /// Blanks, comments and line ends.
    #[inline]
    pub fn is_trivia(self) -> bool {
        self <= Self::Newline
    }

    #[inline]
    pub fn is_comment(self) -> bool {
        matches!(self, Self::LineComment | Self::BlockComment)
    }
}

/// Each kind lists its child nodes. A statement may be any expression: nothing wraps it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum NodeKind {
    /// The file: `Using`s, a `ParamBlock`, and then `NamedBlock`s or statements.
    Script,
    /// The braces of a function or method. Its children are like those of `Script`.
    Body,
    /// The braces of `if`, a loop and the like: statements.
    Block,
    /// `begin`, `process`, `end`, `clean` or `dynamicparam`: a `Block`.
    NamedBlock,
    /// `Attribute`s, then `Parameter`s.
    ParamBlock,
    /// The parentheses after the name of a function or method: `Parameter`s.
    ParameterList,
    /// `Attribute`s and `TypeConstraint`s, a `Variable`, and perhaps a default.
    Parameter,
    /// `[Name(...)]`: a `TypeName`, then expressions and `NamedArgument`s.
    Attribute,
    /// A `Name`, and perhaps a value.
    NamedArgument,
    /// `[Name]` in a cast or declaration: a `TypeName`.
    TypeConstraint,
    /// Its first token is the name. Its children are the `TypeName`s of generic arguments.
    TypeName,
    /// A name that is no expression, such as a function's.
    Name,

    /// Also a filter, workflow or configuration: a `Name`, perhaps a `ParameterList`, and a `Body`.
    Function,
    /// `Attribute`s, a `Name`, the `TypeName`s of its bases, then `Property`s and `Method`s.
    Class,
    /// `Attribute`s and a `TypeConstraint`, a `Variable`, and perhaps a value.
    Property,
    /// `Attribute`s and a `TypeConstraint`, a `Name`, a `ParameterList`, perhaps a `BaseCall`, and a `Body`.
    Method,
    /// `base(...)`: `Arguments`.
    BaseCall,
    /// `Attribute`s, a `Name`, perhaps a `TypeName`, then `EnumMember`s.
    Enum,
    /// A `Name`, and perhaps a value.
    EnumMember,
    /// Pairs of a condition and a `Block`, and perhaps the `Block` of `else`.
    If,
    /// A condition and a `Block`.
    While,
    /// A `Block` and a condition.
    DoWhile,
    DoUntil,
    /// Three `ForPart`s and a `Block`.
    For,
    /// A statement, or nothing.
    ForPart,
    /// Perhaps a throttle limit, then a `Variable`, a statement and a `Block`.
    ForEach,
    /// The value or file, then `SwitchClause`s.
    Switch,
    /// A condition (none for `default`) and a `Block`.
    SwitchClause,
    /// A `Block`, `Catch`es and perhaps a `Finally`.
    Try,
    /// `TypeConstraint`s and a `Block`.
    Catch,
    Finally,
    /// Perhaps a `TypeConstraint`, and a `Block`.
    Trap,
    /// Perhaps a `Name`, the supported commands, and a `Block`.
    Data,
    Return,
    Throw,
    Exit,
    Break,
    Continue,
    /// The thing used. Its second keyword says what that is.
    Using,
    /// A target and a statement.
    Assignment,
    /// `&&` or `||`: two statements.
    PipelineChain,
    /// Two or more elements, or one and `&`.
    Pipeline,
    /// An expression and its redirections.
    Redirected,
    /// Its name, then arguments, `CommandParameter`s and redirections.
    Command,
    /// The argument of `-Name:value`, or nothing.
    CommandParameter,
    /// The file.
    FileRedirection,
    MergingRedirection,
    /// `(...)` of a method call, or the lone script block of `.Where{ }`.
    Arguments,
    /// A key and a statement.
    Entry,

    /// `{ }` as a value. Its children are like those of `Script`.
    ScriptBlock,
    Binary,
    /// Prefix or postfix.
    Unary,
    Ternary,
    /// `a, b` or `, a`.
    ArrayLiteral,
    /// `@( )`: statements.
    Array,
    /// `$( )`: statements.
    SubExpression,
    Paren,
    /// `Entry`s.
    Hashtable,
    /// A `TypeConstraint` and an expression.
    Convert,
    /// An `Attribute` and an expression.
    Attributed,
    /// `[Name]` as a value: a `TypeName`.
    TypeExpression,
    /// A target and a name, which is an expression.
    Member,
    /// A target, a name, the `TypeName`s of generic arguments, and `Arguments`.
    Invoke,
    /// A target and an index.
    Index,
    Variable,
    Number,
    /// A string or bare word that expands nothing.
    String,
    /// `Variable`s and `SubExpression`s.
    ExpandableString,

    /// No text: it stands where something is missing, so that its siblings keep their positions.
    Missing,
    /// Text that fits nowhere.
    Error,
}

impl NodeKind {
    #[inline]
    pub fn is_expression(self) -> bool {
        (Self::ScriptBlock..=Self::ExpandableString).contains(&self)
    }

    /// A command, an assignment, or a statement that starts with a keyword.
    pub fn is_statement(self) -> bool {
        use NodeKind::*;
        let is_declaration = matches!(self, Function | Class | Enum | Using | Data);
        let is_jump = matches!(self, Return | Throw | Exit | Break | Continue);
        is_declaration || is_jump || self.is_loop() || matches!(self, If | Switch | Try | Trap | Assignment | Command)
    }

    /// Whether its children are statements, one after another.
    #[inline]
    pub fn holds_statements(self) -> bool {
        matches!(self, Self::Script | Self::Body | Self::Block | Self::ScriptBlock | Self::Array | Self::SubExpression)
    }

    pub fn is_loop(self) -> bool {
        matches!(self, Self::While | Self::DoWhile | Self::DoUntil | Self::For | Self::ForEach)
    }

    #[inline]
    pub fn is_redirection(self) -> bool {
        matches!(self, Self::FileRedirection | Self::MergingRedirection)
    }
}
