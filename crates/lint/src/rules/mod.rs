//! The rules, one a file.

mod aliases;
mod approved_verbs;
mod assignment_in_condition;
mod automatic_variables;
mod broken_hashes;
mod byte_order_mark;
mod comment_help;
mod compatible_cmdlets;
mod compatible_commands;
mod compatible_syntax;
mod compatible_types;
mod computed_members;
mod constrained_language;
mod credential_type;
mod deprecated_manifest_fields;
mod dsc_examples;
mod dsc_functions;
mod dsc_mandatory_parameters;
mod dsc_parameters;
mod dsc_return_types;
mod dsc_tests;
mod dsc_verbose;
mod empty_catch;
mod empty_help_message;
mod format_arguments;
mod global_aliases;
mod global_functions;
mod global_variables;
mod hardcoded_computer_name;
mod hashtable_literal;
mod help_file_encoding;
mod invalid_argument;
mod invalid_ignore;
mod invoke_expression;
mod long_lines;
mod mandatory_arguments;
mod mandatory_default;
mod manifest_exports;
mod misleading_backtick;
mod missing_file;
mod missing_manifest_field;
mod misspelt_command;
mod misspelt_variable;
mod multiple_types;
mod newer_syntax;
mod null_comparison;
mod output_type;
mod overwritten_commands;
mod own_what_if;
mod parameter_set_names;
mod parameters_kind;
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
mod single_pipeline_parameter;
mod singular_nouns;
mod stale_help;
mod state_changing_functions;
mod switch_default;
mod trailing_whitespace;
mod unassigned_variable;
mod undefined_export;
mod unencrypted_authentication;
mod unknown_member;
mod unknown_parameter;
mod unused_function;
pub(crate) mod unused_ignore;
mod unused_parameters;
mod unused_variables;
mod username_and_password;
mod using_scope;
mod wmi_commands;
mod write_host;

use crate::rule::Rule;

/// Sorted by name.
pub(crate) static RULES: &[&Rule] = &[
    &format_arguments::RULE,
    &invalid_argument::RULE,
    &invalid_ignore::RULE,
    &missing_file::RULE,
    &misspelt_command::RULE,
    &misspelt_variable::RULE,
    &newer_syntax::RULE,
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
    &dsc_examples::RULE,
    &dsc_tests::RULE,
    &dsc_return_types::RULE,
    &dsc_functions::RULE,
    &dsc_mandatory_parameters::RULE,
    &dsc_parameters::RULE,
    &dsc_verbose::RULE,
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
    &compatible_cmdlets::RULE,
    &compatible_commands::RULE,
    &compatible_syntax::RULE,
    &compatible_types::RULE,
    &parameter_set_names::RULE,
    &parameters_kind::RULE,
    &constrained_language::RULE,
    &unused_variables::RULE,
    &hashtable_literal::RULE,
    &output_type::RULE,
    &process_block::RULE,
    &credential_type::RULE,
    &state_changing_functions::RULE,
    &single_pipeline_parameter::RULE,
    &singular_nouns::RULE,
    &own_what_if::RULE,
    &manifest_exports::RULE,
    &using_scope::RULE,
    &help_file_encoding::RULE,
    &stale_help::RULE,
    &unassigned_variable::RULE,
    &undefined_export::RULE,
    &unknown_member::RULE,
    &unknown_parameter::RULE,
    &unused_function::RULE,
    &unused_ignore::RULE,
];
