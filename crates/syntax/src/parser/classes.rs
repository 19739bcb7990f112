//! Classes and enums. Each rule starts after its keyword.

use super::Parser;
use crate::{NodeKind, TokenKind};

impl Parser<'_> {
    pub(super) fn class(&mut self) -> NodeKind {
        self.type_definition(Self::class_member, "a property or method");
        NodeKind::Class
    }

    pub(super) fn enumeration(&mut self) -> NodeKind {
        self.type_definition(Self::enum_member, "a member's name");
        NodeKind::Enum
    }

    fn type_definition(&mut self, member: fn(&mut Self) -> bool, expected: &str) {
        self.require("a name", |p| p.simple_name(NodeKind::Name));
        if self.eat_after_newlines(b':', TokenKind::Colon) {
            while self.require("a type's name", |p| p.type_name(false))
                && self.eat_after_newlines(b',', TokenKind::Comma)
            {}
        }
        if !self.reach(b'{') {
            return self.expected("`{` and the type's members");
        }
        self.brace_pair(|p| {
            p.skip_separators();
            while !p.at_closer() {
                if !p.within_fence(member) {
                    p.skip_unexpected(expected);
                }
                p.skip_separators();
            }
        });
    }

    fn enum_member(&mut self) -> bool {
        let open = self.open();
        if !self.simple_name(NodeKind::Name) {
            return false;
        }
        self.member_value();
        self.close(open, NodeKind::EnumMember);
        true
    }

    fn member_value(&mut self) {
        if self.eat_after_newlines(b'=', TokenKind::Assign) {
            self.require("a value", Self::expression);
        }
        if !self.at_statement_end() {
            self.skip_unexpected("a new line or `;` after the member");
        }
    }

    fn class_member(&mut self) -> bool {
        let (open, start) = (self.open(), self.pos);
        self.member_modifiers();
        if self.reach(b'$') && self.variable() {
            self.member_value();
            self.close(open, NodeKind::Property);
        } else if self.name_end(self.after_newlines()).is_some() {
            self.skip_newlines();
            self.method();
            self.close(open, NodeKind::Method);
        } else if self.solid.1 > start {
            self.expected("a property's variable or a method's name");
            self.close(open, NodeKind::Error);
        } else {
            return false;
        }
        true
    }

    fn member_modifiers(&mut self) {
        let mut seen = Vec::new();
        loop {
            self.attributes();
            let start = self.after_newlines();
            let Some(end) = self.name_end(start) else { return };
            let is_here = |it: &&str| self.text[start..end].eq_ignore_ascii_case(it);
            let Some(modifier) = ["static", "hidden"].into_iter().find(is_here) else { return };
            if seen.contains(&modifier) {
                self.error(start, end, format_args!("`{modifier}` is given twice"));
            } else {
                seen.push(modifier);
            }
            self.skip_newlines();
            self.bump_to(TokenKind::Keyword, end);
        }
    }

    fn method(&mut self) {
        self.simple_name(NodeKind::Name);
        if self.reach(b'(') {
            self.parameter_list()
        } else {
            self.missing("`(`")
        }
        if self.eat_after_newlines(b':', TokenKind::Colon) {
            self.require("`base(...)`", |p| {
                let open = p.open();
                let found = p.eat_keyword("base") && p.reach(b'(');
                if found {
                    p.arguments();
                    p.close(open, NodeKind::BaseCall);
                }
                found
            });
        }
        self.body();
    }
}
