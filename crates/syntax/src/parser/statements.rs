//! Lists of statements, the brackets around them, and what to do with text that fits nowhere.

use super::{Parser, excerpt};
use crate::{NodeKind, TokenKind};

const NAMED_BLOCKS: [&str; 5] = ["begin", "process", "end", "clean", "dynamicparam"];

impl Parser<'_> {
    pub(super) fn script(&mut self) {
        let open = self.open();
        self.skip_blanks();
        self.script_body();
        self.solid.0 = self.tokens.len() as u32;
        self.close(open, NodeKind::Script);
    }

    /// Braces that may hold parameters and named blocks. The parser stands at the first.
    pub(super) fn script_block(&mut self, kind: NodeKind) {
        self.braces(kind, Self::script_body);
    }

    /// The braces of `if`, a loop and the like, on this line or a later one.
    pub(super) fn block(&mut self) {
        if self.reach(b'{') { self.braces(NodeKind::Block, Self::statements) } else { self.missing("`{`") }
    }

    fn braces(&mut self, kind: NodeKind, content: fn(&mut Self)) {
        let open = self.open();
        self.brace_pair(content);
        self.close(open, kind);
    }

    pub(super) fn brace_pair(&mut self, content: impl FnOnce(&mut Self)) {
        let start = self.pos;
        self.bump(TokenKind::LBrace, 1);
        self.nested(|p| {
            (p.context.no_comma, p.context.in_braces) = (false, true);
            content(p);
        });
        self.close_brace(start, start + 1);
    }

    pub(super) fn close_brace(&mut self, opener_start: usize, opener_end: usize) {
        if !self.eat(b'}', TokenKind::RBrace) {
            self.error(opener_start, opener_end, "expected a `}` to close this `{`");
        }
    }

    /// `$( )` or `@( )`.
    pub(super) fn statements_in_parens(&mut self, opener: TokenKind, kind: NodeKind) {
        let open = self.open();
        self.bump(opener, 2);
        self.nested(|p| {
            (p.context.no_comma, p.context.in_parens) = (false, true);
            p.statements();
        });
        self.expect(b')', TokenKind::RParen, if kind == NodeKind::Array { "to close `@(`" } else { "to close `$(`" });
        self.close(open, kind);
    }

    fn script_body(&mut self) {
        self.skip_separators();
        while self.depth == 0 && self.is_keyword_at(self.pos, "using") {
            self.using();
            self.skip_separators();
        }
        self.param_block();
        self.skip_separators();
        if self.named_block_keyword().is_none() {
            return self.statements();
        }
        while !self.at_closer() {
            let (open, start) = (self.open(), self.pos);
            if let Some(keyword) = self.named_block_keyword() {
                self.bump(TokenKind::Keyword, keyword.len());
                self.block();
                self.close(open, NodeKind::NamedBlock);
            } else if self.statement() {
                let end = self.line_end(start).min(self.solid.1);
                self.error(
                    start,
                    end,
                    "expected a named block, such as `process`: beside one, every statement must be in one",
                );
            } else {
                self.skip_unexpected("a named block");
            }
            self.skip_separators();
        }
    }

    fn named_block_keyword(&self) -> Option<&'static str> {
        NAMED_BLOCKS.into_iter().find(|it| self.is_keyword_at(self.pos, it))
    }

    /// Whether the text ends, or an enclosing bracket closes.
    #[inline]
    pub(super) fn at_closer(&self) -> bool {
        match self.peek() {
            b'}' => self.context.in_braces,
            b')' => self.context.in_parens,
            _ => self.at_end(),
        }
    }

    #[inline]
    pub(super) fn at_statement_end(&self) -> bool {
        matches!(self.peek(), 0 | b'\r' | b'\n' | b';' | b')' | b'}')
    }

    fn statements(&mut self) {
        self.skip_separators();
        while !self.at_closer() {
            if !self.statement() {
                self.skip_unexpected("a statement");
            }
            self.skip_separators();
        }
    }

    #[inline]
    pub(super) fn statement(&mut self) -> bool {
        self.within_fence(|p| p.keyword_statement() || p.pipeline_chain())
    }

    /// Runs a rule, up to the fence that starts here if there is one.
    #[inline]
    pub(super) fn within_fence(&mut self, rule: fn(&mut Self) -> bool) -> bool {
        let Some(fence) = self.fences.iter().find(|it| it.start == self.pos) else { return rule(self) };
        let fenced = std::mem::replace(&mut self.context.fenced, true);
        let found = self.limited(fence.end, rule);
        self.context.fenced = fenced;
        self.skip_blanks();
        found
    }

    fn keyword_statement(&mut self) -> bool {
        let open = self.open();
        match self.peek() {
            b'[' if self.keyword_after_attributes().is_some_and(|at| !self.is_keyword_at(at, "param")) => {
                self.attributes();
                self.skip_newlines();
            }
            b':' => self.label(),
            first if first.is_ascii_alphabetic() => {}
            _ => return false,
        }
        let mut buffer = [0; 13];
        let word = self.short_word(self.pos, &mut buffer);
        let rule: fn(&mut Self) -> NodeKind = match word {
            b"if" => Self::if_statement,
            b"while" => Self::while_statement,
            b"do" => Self::do_statement,
            b"for" => Self::for_statement,
            b"foreach" => Self::foreach_statement,
            b"switch" => Self::switch_statement,
            b"try" => Self::try_statement,
            b"trap" => Self::trap_statement,
            b"data" => Self::data_statement,
            b"return" => |p| p.with_value(NodeKind::Return),
            b"throw" => |p| p.with_value(NodeKind::Throw),
            b"exit" => |p| p.with_value(NodeKind::Exit),
            b"break" => |p| p.with_label(NodeKind::Break),
            b"continue" => |p| p.with_label(NodeKind::Continue),
            b"function" | b"filter" => |p| p.function(false, false),
            b"workflow" => |p| p.function(true, false),
            b"configuration" => |p| p.function(false, true),
            b"class" => Self::class,
            b"enum" => Self::enumeration,
            b"using" => {
                self.error(
                    self.pos,
                    self.pos + word.len(),
                    "`using` must come before every other statement of a script",
                );
                self.using();
                return true;
            }
            b"from" | b"define" | b"var" => {
                let end = self.pos + word.len();
                self.error(self.pos, end, format_args!("`{}` is a reserved word", &self.text[self.pos..end]));
                return false;
            }
            _ => return false,
        };
        self.bump(TokenKind::Keyword, word.len());
        let kind = rule(self);
        self.close(open, kind);
        true
    }

    /// Takes `:name` if a loop or `switch` follows it. Otherwise it is a command.
    fn label(&mut self) {
        let Some(end) = self.name_end(self.pos + 1).filter(|&it| self.word_ends_at(it)) else { return };
        let next = self.after_lines(self.after_trivia(end));
        if ["while", "do", "for", "foreach", "switch"].iter().any(|it| self.is_keyword_at(next, it)) {
            self.bump_to(TokenKind::Label, end);
            self.skip_newlines();
        }
    }

    fn with_value(&mut self, kind: NodeKind) -> NodeKind {
        self.pipeline_chain();
        kind
    }

    fn with_label(&mut self, kind: NodeKind) -> NodeKind {
        self.key();
        kind
    }

    /// Reports the text here, and takes the rest of the statement as arguments, so that its brackets pair up.
    #[cold]
    pub(super) fn skip_unexpected(&mut self, expected: &str) {
        if self.at_end() {
            return;
        }
        let open = self.open();
        let first_end = self.char_at(self.pos).1;
        let is_word = !self.word_ends_at(self.pos);
        let end = if is_word {
            self.run_end(first_end, |it| !crate::chars::has(it, crate::chars::ENDS_WORD))
        } else {
            first_end
        };
        let found = &self.text[self.pos..end];
        match crate::chars::strip_dash(found) {
            Some(word)
                if word.starts_with(char::is_alphabetic)
                    && expected.starts_with("an operator")
                    && !super::is_operator_word(word) =>
            {
                self.error(self.pos, end, format_args!("`{}` is not an operator", excerpt(found)));
            }
            _ => self.error(self.pos, end, format_args!("expected {expected}, found `{}`", excerpt(found))),
        }
        if !is_word && !matches!(self.peek(), b'(' | b'{') {
            self.bump_to(TokenKind::Error, end);
        } else {
            // One mistake gets one message.
            let errors = self.errors.len();
            self.command_elements();
            self.errors.truncate(errors);
        }
        self.close(open, NodeKind::Error);
    }
}
