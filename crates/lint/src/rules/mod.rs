//! The rules, one a file.

mod aliases;
mod approved_verbs;
mod assignment_in_condition;
mod automatic_variables;
mod broken_hashes;
mod byte_order_mark;
mod comment_help;
mod computed_members;
mod credential_type;
mod deprecated_manifest_fields;
mod empty_catch;
mod empty_help_message;
mod global_aliases;
mod global_functions;
mod global_variables;
mod hardcoded_computer_name;
mod hashtable_literal;
mod help_file_encoding;
mod invoke_expression;
mod long_lines;
mod mandatory_arguments;
mod mandatory_default;
mod manifest_exports;
mod misleading_backtick;
mod missing_manifest_field;
mod multiple_types;
mod null_comparison;
mod output_type;
mod overwritten_commands;
mod own_what_if;
mod plain_text_password;
mod plain_text_secure_string;
mod positional_parameters;
mod process_block;
mod redirection_in_condition;
mod reserved_characters;
mod reserved_function_names;
mod reserved_parameters;
mod should_continue;
mod should_process;
mod singular_nouns;
mod state_changing_functions;
mod switch_default;
mod trailing_whitespace;
mod unassigned_variable;
mod unencrypted_authentication;
mod unknown_parameter;
mod unused_parameters;
mod unused_variables;
mod username_and_password;
mod using_scope;
mod wmi_commands;
mod write_host;

use crate::rule::Rule;

/// Sorted by name.
pub(crate) static RULES: &[&Rule] = &[
    &automatic_variables::RULE,
    &mandatory_default::RULE,
    &switch_default::RULE,
    &global_aliases::RULE,
    &global_functions::RULE,
    &global_variables::RULE,
    &computed_members::RULE,
    &long_lines::RULE,
    &multiple_types::RULE,
    &empty_help_message::RULE,
    &overwritten_commands::RULE,
    &reserved_function_names::RULE,
    &should_continue::RULE,
    &trailing_whitespace::RULE,
    &unencrypted_authentication::RULE,
    &broken_hashes::RULE,
    &aliases::RULE,
    &hardcoded_computer_name::RULE,
    &plain_text_secure_string::RULE,
    &deprecated_manifest_fields::RULE,
    &empty_catch::RULE,
    &invoke_expression::RULE,
    &plain_text_password::RULE,
    &positional_parameters::RULE,
    &username_and_password::RULE,
    &wmi_commands::RULE,
    &write_host::RULE,
    &misleading_backtick::RULE,
    &missing_manifest_field::RULE,
    &null_comparison::RULE,
    &assignment_in_condition::RULE,
    &redirection_in_condition::RULE,
    &comment_help::RULE,
    &reserved_characters::RULE,
    &reserved_parameters::RULE,
    &unused_parameters::RULE,
    &should_process::RULE,
    &approved_verbs::RULE,
    &byte_order_mark::RULE,
    &mandatory_arguments::RULE,
    &unused_variables::RULE,
    &hashtable_literal::RULE,
    &output_type::RULE,
    &process_block::RULE,
    &credential_type::RULE,
    &state_changing_functions::RULE,
    &singular_nouns::RULE,
    &own_what_if::RULE,
    &manifest_exports::RULE,
    &using_scope::RULE,
    &help_file_encoding::RULE,
    &unassigned_variable::RULE,
    &unknown_parameter::RULE,
];
