//! Conditions, loops and error handling. Each rule starts after its keyword, and gives the kind of its node.

use super::{Parser, excerpt};
use crate::{NodeKind, TokenKind, chars, name};

impl Parser<'_> {
    fn condition(&mut self) {
        if !self.eat_after_newlines(b'(', TokenKind::LParen) {
            return self.missing("`(`");
        }
        self.nested(|p| {
            p.context.in_parens = true;
            p.require("a condition", Self::pipeline_chain);
        });
        self.expect(b')', TokenKind::RParen, "to close the condition");
    }

    pub(super) fn if_statement(&mut self) -> NodeKind {
        loop {
            self.condition();
            self.block();
            if self.byte(self.after_newlines()) | 0x20 != b'e' {
                return NodeKind::If;
            } else if !self.eat_keyword("elseif") {
                break;
            }
        }
        if self.eat_keyword("else") {
            self.block();
        }
        NodeKind::If
    }

    pub(super) fn while_statement(&mut self) -> NodeKind {
        self.condition();
        self.block();
        NodeKind::While
    }

    pub(super) fn do_statement(&mut self) -> NodeKind {
        self.block();
        let is_until = self.eat_keyword("until");
        if is_until || self.eat_keyword("while") {
            self.condition()
        } else {
            self.missing("`while` or `until`")
        }
        if is_until { NodeKind::DoUntil } else { NodeKind::DoWhile }
    }

    pub(super) fn for_statement(&mut self) -> NodeKind {
        if !self.expect(b'(', TokenKind::LParen, "after `for`") {
            return NodeKind::Error;
        }
        self.nested(|p| {
            p.context.in_parens = true;
            for part in 0..3 {
                p.skip_newlines();
                let open = p.open();
                p.pipeline_chain();
                p.close(open, NodeKind::ForPart);
                if part < 2 {
                    p.eat(b';', TokenKind::Semicolon);
                }
            }
        });
        self.expect(b')', TokenKind::RParen, "to close the loop's header");
        self.block();
        NodeKind::For
    }

    /// Takes a flag such as `-Regex`, which may be abbreviated, and gives its full name; empty if it is unknown.
    pub(super) fn flag(&mut self, known: &[&'static str]) -> Option<&'static str> {
        let before = self.checkpoint();
        self.skip_newlines();
        let Some(end) = self.parameter_end() else {
            self.rewind(before);
            return None;
        };
        let text = &self.text[self.pos..end];
        let written = chars::strip_dash(text).unwrap_or(text).trim_end_matches(':');
        let flag = known.iter().copied().find(|it| name::starts_with(it, written));
        match flag {
            None => {
                self.error(self.pos, end, format_args!("expected -{}, found `{}`", known.join(" or -"), excerpt(text)))
            }
            Some("Parallel" | "ThrottleLimit") if !self.context.in_workflow => {
                self.error(self.pos, end, format_args!("`{text}` works here only in a workflow"));
            }
            Some(_) => {}
        }
        self.bump_to(TokenKind::Parameter, end);
        Some(flag.unwrap_or_default())
    }

    pub(super) fn foreach_statement(&mut self) -> NodeKind {
        while let Some(flag) = self.flag(&["Parallel", "ThrottleLimit"]) {
            if flag == "ThrottleLimit" {
                self.require("a limit", Self::argument);
            }
        }
        if !self.expect(b'(', TokenKind::LParen, "after `foreach`") {
            return NodeKind::Error;
        }
        self.nested(|p| {
            p.context.in_parens = true;
            p.require("a variable", Self::variable);
            if p.eat_keyword("in") {
                p.require("the items to loop over", Self::pipeline_chain);
            } else {
                p.missing("`in`");
            }
        });
        self.expect(b')', TokenKind::RParen, "to close the loop's header");
        self.block();
        NodeKind::ForEach
    }

    pub(super) fn switch_statement(&mut self) -> NodeKind {
        let mut reads_file = false;
        while let Some(flag) = self.flag(&["Regex", "Wildcard", "Exact", "CaseSensitive", "Parallel", "File"]) {
            if flag == "File" && !std::mem::replace(&mut reads_file, true) {
                self.require("a file", Self::argument);
            }
        }
        if !reads_file {
            self.condition();
        }
        if !self.reach(b'{') {
            self.expected("`{` and the clauses of the `switch`");
            return NodeKind::Switch;
        }
        self.brace_pair(|p| {
            p.skip_newlines();
            if p.peek() == b'}' {
                p.expected("at least one clause in the `switch`");
            }
            while !p.at_closer() {
                if !p.within_fence(Self::switch_clause) {
                    p.skip_unexpected("a clause's condition");
                }
                p.skip_separators();
            }
        });
        NodeKind::Switch
    }

    fn switch_clause(&mut self) -> bool {
        let open = self.open();
        if !self.eat_keyword("default") && !self.argument() {
            return false;
        }
        self.block();
        self.close(open, NodeKind::SwitchClause);
        true
    }

    fn type_constraint(&mut self) -> bool {
        let start = self.pos;
        let found = self.peek() == b'[';
        if found && self.attribute_or_type() == NodeKind::Attribute {
            self.error(start, self.solid.1, "expected a type, found an attribute");
        }
        found
    }

    pub(super) fn try_statement(&mut self) -> NodeKind {
        self.block();
        let mut is_handled = false;
        while self.reach_keyword("catch") {
            let open = self.open();
            self.eat_keyword("catch");
            if self.reach(b'[') {
                while self.require("a type", Self::type_constraint) && self.eat_after_newlines(b',', TokenKind::Comma) {
                }
            }
            self.block();
            self.close(open, NodeKind::Catch);
            is_handled = true;
        }
        if self.reach_keyword("finally") {
            let open = self.open();
            self.eat_keyword("finally");
            self.block();
            self.close(open, NodeKind::Finally);
        } else if !is_handled {
            self.expected("`catch` or `finally` after the `try` block");
        }
        NodeKind::Try
    }

    pub(super) fn trap_statement(&mut self) -> NodeKind {
        if self.reach(b'[') {
            self.type_constraint();
        }
        self.block();
        NodeKind::Trap
    }

    pub(super) fn data_statement(&mut self) -> NodeKind {
        self.skip_newlines();
        self.simple_name(NodeKind::Name);
        if self.flag(&["SupportedCommand"]).is_some() {
            while self.require("a command's name", Self::argument) && self.eat(b',', TokenKind::Comma) {}
        }
        self.block();
        NodeKind::Data
    }
}
