//! Pipelines, commands, their arguments and redirections.

use super::literals::NumberEnd;
use super::{Parser, excerpt};
use crate::chars::{ENDS_WORD, has};
use crate::{NodeKind, TokenKind};

impl Parser<'_> {
    /// An assignment, or pipelines joined by `&&` and `||`.
    pub(super) fn pipeline_chain(&mut self) -> bool {
        let open = self.open();
        if !self.pipeline(true) {
            return false;
        }
        while matches!((self.peek(), self.byte(self.pos + 1)), (b'&', b'&') | (b'|', b'|')) {
            if self.tokens[self.solid.0 as usize - 1].kind == TokenKind::Background {
                self.error(self.pos, self.pos + 2, "`&` can only follow the last pipeline of a chain");
            }
            self.bump(TokenKind::Chain, 2);
            self.require("a command", |p| p.pipeline(false));
            self.close(open, NodeKind::PipelineChain);
        }
        true
    }

    fn pipeline(&mut self, may_assign: bool) -> bool {
        let open = self.open();
        if self.expression() {
            if let Some(end) = self.assignment_operator_end().filter(|_| may_assign) {
                self.bump_to(TokenKind::Assign, end);
                self.nested(|p| p.require("a value", Self::statement));
                self.close(open, NodeKind::Assignment);
                return true;
            }
            if self.redirection() {
                while self.redirection() {}
                self.close(open, NodeKind::Redirected);
            }
        } else if self.at_pipe() {
            self.error(self.pos, self.pos + 1, "expected a command or value before `|`");
        } else if !self.command() {
            return false;
        }
        let mut is_pipeline = false;
        while self.at_pipe() || matches!(self.peek(), b'\r' | b'\n') && self.pipe_follows() {
            self.skip_newlines();
            self.bump(TokenKind::Pipe, 1);
            self.require("a command", Self::piped_command);
            is_pipeline = true;
        }
        if self.peek() == b'&' && self.byte(self.pos + 1) != b'&' {
            self.bump(TokenKind::Background, 1);
            is_pipeline = true;
        } else if !self.at_statement_end() && !matches!(self.peek(), b'&' | b'|') {
            self.skip_unexpected("an operator or the end of the statement");
            is_pipeline = true;
        }
        if is_pipeline {
            self.close(open, NodeKind::Pipeline);
        }
        true
    }

    #[inline]
    fn at_pipe(&self) -> bool {
        self.peek() == b'|' && self.byte(self.pos + 1) != b'|'
    }

    fn piped_command(&mut self) -> bool {
        let start = self.pos;
        if !self.expression() {
            return self.command();
        }
        self.error(start, self.solid.1, "expected a command after `|`: only a pipeline's first element can be a value");
        true
    }

    fn command(&mut self) -> bool {
        let (open, start) = (self.open(), self.pos);
        let second = self.class_at(start + 1);
        let is_operator = match self.peek() {
            b'&' if second == b'&' => return false,
            b'&' => true,
            b'.' => has(second, ENDS_WORD) || matches!(second, b'$' | b'"' | b'\''),
            first if has(first, ENDS_WORD) => return false,
            _ => false,
        };
        if is_operator {
            self.bump(TokenKind::Invoke, 1);
            if !self.argument() {
                self.missing("a command");
            }
        } else {
            self.check_word_start();
            match self.redirection_end().or((self.peek() == b']').then_some(start + 1)) {
                Some(end) => self.leaf(NodeKind::String, TokenKind::Word, end),
                None => self.literal_word(NodeKind::String),
            }
        }
        if (self.context.in_configuration || self.context.in_workflow) && !is_operator {
            self.keyword_block(start);
        }
        self.command_elements();
        self.close(open, NodeKind::Command);
        true
    }

    /// In configurations and workflows, some commands are keywords whose braces may start on a later line.
    fn keyword_block(&mut self, start: usize) {
        let name = self.text.get(start..self.solid.1).unwrap_or_default();
        let is = |names: &[&str]| names.iter().any(|it| name.eq_ignore_ascii_case(it));
        if self.context.in_workflow && is(&["parallel", "sequence", "inlinescript"]) {
            self.reach(b'{');
        } else if self.context.in_configuration && !name.contains('-') && !is(&["%", "?", "foreach", "where"]) {
            if self.peek() != b'{' && self.parameter_end().is_none() {
                self.argument_list();
            }
            if self.reach(b'{') && !is(&["node"]) {
                let first = self.after_lines(self.after_trivia(self.pos + 1));
                if self.name_end(first).is_some_and(|end| self.byte(self.after_trivia(end)) == b'=') {
                    self.hashtable();
                }
            }
        }
    }

    pub(super) fn command_elements(&mut self) {
        let mut takes_parameters = true;
        loop {
            match self.char_at(self.pos) {
                (b'-', next)
                    if takes_parameters && self.class_at(next) == b'-' && self.word_ends_at(self.char_at(next).1) =>
                {
                    self.leaf(NodeKind::CommandParameter, TokenKind::Parameter, self.char_at(next).1);
                    takes_parameters = false;
                }
                (b'-', _) if takes_parameters && let Some(end) = self.parameter_end() => self.command_parameter(end),
                (b'-', _) if self.rest(self.pos).starts_with(b"--%") && self.word_ends_at(self.pos + 3) => {
                    self.verbatim()
                }
                (b',', next) => {
                    self.error(self.pos, next, "expected an argument before `,`");
                    self.bump(TokenKind::Comma, 1);
                    self.skip_newlines();
                }
                _ if self.redirection() || self.argument_list() => {}
                _ => return,
            }
        }
    }

    /// The end of the `-Name` or `-Name:` here.
    pub(super) fn parameter_end(&self) -> Option<usize> {
        let (dash, name) = self.char_at(self.pos);
        let first = self.class_at(name);
        if dash != b'-' || !(first.is_ascii_alphabetic() || matches!(first, b'_' | b'?')) {
            return None;
        }
        let end = self.word_end(name, |it| !has(it, ENDS_WORD) && !matches!(it, b'.' | b'[' | b':' | b'\'' | b'"'));
        match self.class_at(end) {
            b':' => Some(end + 1),
            b'\'' | b'"' => None,
            _ => Some(end),
        }
    }

    fn command_parameter(&mut self, end: usize) {
        let open = self.open();
        self.bump_to(TokenKind::Parameter, end);
        if self.byte(end - 1) == b':' && self.peek() != b',' && !self.argument_list() {
            self.missing("an argument");
        }
        self.close(open, NodeKind::CommandParameter);
    }

    /// `--%`, and the rest of the line up to a pipe, as it is.
    fn verbatim(&mut self) {
        let open = self.open();
        self.push(TokenKind::Word, self.pos + 3);
        self.close(open, NodeKind::String);
        let start = self.run_end(self.pos, |it| matches!(it, b' ' | b'\t'));
        let (mut end, mut in_quotes) = (start, false);
        while end < self.bytes.len() {
            let (class, next) = self.char_at(end);
            match class {
                b'\r' | b'\n' => break,
                b'|' if !in_quotes => break,
                b'&' if !in_quotes && self.byte(next) == b'&' => break,
                _ => (end, in_quotes) = (next, in_quotes != (class == b'"')),
            }
        }
        if start > self.pos {
            self.push_trivia(TokenKind::Whitespace, start);
        }
        if end > start {
            self.leaf(NodeKind::String, TokenKind::Verbatim, end);
        }
    }

    /// An argument, or several with commas between.
    pub(super) fn argument_list(&mut self) -> bool {
        let open = self.open();
        if !self.argument() {
            return false;
        }
        if self.peek() == b',' {
            let later_argument =
                |p: &mut Self| !(p.rest(p.pos).starts_with(b"--") && p.word_ends_at(p.pos + 2)) && p.argument();
            while self.eat(b',', TokenKind::Comma) && self.require("an argument", later_argument) {}
            self.close(open, NodeKind::ArrayLiteral);
        }
        true
    }

    pub(super) fn argument(&mut self) -> bool {
        let open = self.open();
        let (first, next) = self.char_at(self.pos);
        let is_value = match first {
            b'(' | b'{' | b'\'' | b'"' => true,
            _ if has(first, ENDS_WORD) || self.redirection_end().is_some() => return false,
            b'$' | b'@' if self.byte(next) == b'(' => true,
            b'@' if matches!(self.class_at(next), b'{' | b'\'' | b'"') => true,
            b'$' | b'@' => self.variable_end(self.pos).is_some_and(|end| self.ends_variable_argument(end)),
            b'0'..=b'9' | b'.' => self.number_end(self.pos, NumberEnd::Argument).is_some(),
            _ => false,
        };
        if is_value && self.primary(NumberEnd::Argument) {
            self.members(open, true);
        } else if first == b']' || first == b'.' && matches!(self.class_at(next), b'$' | b'\'' | b'"') {
            self.leaf(NodeKind::String, TokenKind::Word, next);
        } else if let Some(end) = self.parameter_end() {
            self.leaf(NodeKind::String, TokenKind::Word, end);
        } else {
            self.check_word_start();
            self.bare_word();
        }
        true
    }

    /// Otherwise the variable starts a bare word, as in `$root\file`.
    fn ends_variable_argument(&self, end: usize) -> bool {
        let is_special = matches!(self.byte(self.pos + 1), b'$' | b'?' | b'^');
        let is_static = self.rest(end).starts_with(b"::") && self.byte(end - 1) != b'}';
        self.word_ends_at(end) || !is_special && (matches!(self.byte(end), b'.' | b'[' | b'=') || is_static)
    }

    #[inline]
    fn check_word_start(&mut self) {
        match self.peek() {
            b'@' if self.variable_end(self.pos).is_none() => {
                self.error(self.pos, self.pos + 1, "expected a name, `(`, `{` or a quote after `@`");
            }
            b'`' if self.pos + 1 == self.bytes.len() => {
                self.error(self.pos, self.pos + 1, "expected another line after the backtick");
            }
            _ => {}
        }
    }

    #[inline]
    pub(super) fn redirection_end(&self) -> Option<usize> {
        let arrow = match self.peek() {
            b'<' => return Some(self.pos + 1),
            b'>' => self.pos,
            b'1'..=b'6' | b'*' if self.byte(self.pos + 1) == b'>' => self.pos + 1,
            _ => return None,
        };
        Some(match self.rest(arrow + 1) {
            [b'>', ..] => arrow + 2,
            [b'&', b'1', ..] if arrow > self.pos => arrow + 3,
            [b'&', b'2', ..] if arrow > self.pos && self.peek() != b'*' => arrow + 3,
            _ => arrow + 1,
        })
    }

    #[inline]
    fn redirection(&mut self) -> bool {
        let Some(end) = self.redirection_end() else { return false };
        let (open, operator) = (self.open(), &self.text[self.pos..end]);
        if operator == "<" || operator.ends_with("&2") || operator == "1>&1" {
            self.error(self.pos, end, format_args!("PowerShell has no `{}` redirection", excerpt(operator)));
        }
        self.bump_to(TokenKind::Redirection, end);
        if operator.contains('&') {
            self.close(open, NodeKind::MergingRedirection);
        } else {
            if !self.argument() {
                self.missing("a file");
            }
            self.close(open, NodeKind::FileRedirection);
        }
        true
    }
}
