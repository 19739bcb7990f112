//! Functions, parameters and `using`.

use super::Parser;
use crate::{NodeKind, TokenKind};

impl Parser<'_> {
    /// Starts after the keyword.
    pub(super) fn function(&mut self, is_workflow: bool, is_configuration: bool) -> NodeKind {
        self.require("a name", |p| p.function_name() || is_configuration && p.peek() != b'{' && p.argument());
        if self.reach(b'(') {
            self.parameter_list();
        }
        let outer = self.context;
        self.context.in_workflow |= is_workflow;
        self.context.in_configuration = is_configuration;
        self.body();
        self.context = outer;
        NodeKind::Function
    }

    fn function_name(&mut self) -> bool {
        let is_value = match self.class_at(self.pos) {
            b'\'' | b'"' | b'@' => true,
            b'$' => {
                self.byte(self.pos + 1) == b'(' || self.variable_end(self.pos).is_some_and(|it| self.word_ends_at(it))
            }
            _ => false,
        };
        let found = !is_value && !self.word_ends_at(self.pos) && self.redirection_end().is_none();
        if found {
            self.literal_word(NodeKind::Name);
        }
        found
    }

    pub(super) fn body(&mut self) {
        if self.reach(b'{') { self.script_block(NodeKind::Body) } else { self.missing("`{`") }
    }

    pub(super) fn parameter_list(&mut self) {
        let open = self.open();
        self.parameters();
        self.close(open, NodeKind::ParameterList);
    }

    fn parameters(&mut self) {
        self.comma_list("a parameter", "to close the parameters, or `,` before the next one", |p| {
            p.within_fence(Self::parameter)
        });
    }

    pub(super) fn param_block(&mut self) {
        let keyword = if self.peek() == b'[' { self.keyword_after_attributes() } else { Some(self.pos) };
        let Some(keyword) = keyword.filter(|&at| self.is_keyword_at(at, "param")) else { return };
        // Without parentheses, `param` is a command.
        if self.byte(self.after_lines(self.after_trivia(keyword + "param".len()))) != b'(' {
            return;
        }
        self.within_fence(|p| {
            let open = p.open();
            p.attributes();
            if p.eat_keyword("param") && p.reach(b'(') {
                p.parameters();
            }
            p.close(open, NodeKind::ParamBlock);
            true
        });
    }

    fn parameter(&mut self) -> bool {
        let open = self.open();
        if self.peek() == b'[' {
            self.attributes();
            self.require("a parameter's variable", Self::variable);
        } else if !self.variable() {
            return false;
        }
        if self.eat_after_newlines(b'=', TokenKind::Assign) {
            self.require("a default value", Self::expression);
        }
        self.close(open, NodeKind::Parameter);
        true
    }

    pub(super) fn using(&mut self) {
        let open = self.open();
        self.bump(TokenKind::Keyword, "using".len());
        match ["namespace", "module", "assembly"].into_iter().find(|it| self.is_keyword_at(self.pos, it)) {
            Some(kind) => {
                self.bump(TokenKind::Keyword, kind.len());
                if !self.argument_list() {
                    self.missing("a name");
                }
            }
            None => self.expected("`namespace`, `module` or `assembly` after `using`"),
        }
        if !self.at_statement_end() {
            self.skip_unexpected("the end of the statement");
        }
        self.close(open, NodeKind::Using);
    }
}
