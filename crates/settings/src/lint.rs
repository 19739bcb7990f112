//! The part of a settings file that chooses lint rules.

use std::path::Path;
use std::sync::Arc;

use crate::Entry;
use crate::option::choice;

choice!(Severity {
    Information = "Information",
    Warning = "Warning",
    Error = "Error",
    ParseError = "ParseError",
});

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LintSettings {
    /// The file that they were read from, for messages.
    pub path: Option<Arc<Path>>,
    /// Names, or patterns with wildcards. Empty means the default rules.
    pub include_rules: Vec<String>,
    pub exclude_rules: Vec<String>,
    /// Empty means every severity.
    pub severities: Vec<Severity>,
    /// Custom rules run only if the user asks for them.
    pub custom_rule_paths: Vec<String>,
    pub recurse_custom_rule_paths: bool,
    /// Whether the built-in rules run beside the custom ones.
    pub include_default_rules: bool,
    /// The entries of `Rules`, each a table. Only the options of the formatter's editors have been checked.
    pub rules: Vec<Entry>,
}

impl LintSettings {
    /// The entry for one option of one rule.
    pub fn option(&self, rule: &str, option: &str) -> Option<&Entry> {
        self.rules.iter().find(|it| it.is(rule))?.table().ok()?.iter().find(|it| it.is(option))
    }
}

/// The rules of PSScriptAnalyzer 1.25 and our own, to tell a mistyped name from a rule that does not format.
pub static RULE_NAMES: &[&str] = &[
    "FormatArguments",
    "InvalidArgument",
    "InvalidIgnore",
    "MissingFile",
    "MisspeltCommand",
    "MisspeltVariable",
    "NewerSyntax",
    "PSAlignAssignmentStatement",
    "PSAvoidAssignmentToAutomaticVariable",
    "PSAvoidDefaultValueForMandatoryParameter",
    "PSAvoidDefaultValueSwitchParameter",
    "PSAvoidExclaimOperator",
    "PSAvoidGlobalAliases",
    "PSAvoidGlobalFunctions",
    "PSAvoidGlobalVars",
    "PSAvoidInvokingEmptyMembers",
    "PSAvoidLongLines",
    "PSAvoidMultipleTypeAttributes",
    "PSAvoidNullOrEmptyHelpMessageAttribute",
    "PSAvoidOverwritingBuiltInCmdlets",
    "PSAvoidReservedWordsAsFunctionNames",
    "PSAvoidSemicolonsAsLineTerminators",
    "PSAvoidShouldContinueWithoutForce",
    "PSAvoidTrailingWhitespace",
    "PSAvoidUsingAllowUnencryptedAuthentication",
    "PSAvoidUsingBrokenHashAlgorithms",
    "PSAvoidUsingCmdletAliases",
    "PSAvoidUsingComputerNameHardcoded",
    "PSAvoidUsingConvertToSecureStringWithPlainText",
    "PSAvoidUsingDeprecatedManifestFields",
    "PSAvoidUsingDoubleQuotesForConstantString",
    "PSAvoidUsingEmptyCatchBlock",
    "PSAvoidUsingInvokeExpression",
    "PSAvoidUsingPlainTextForPassword",
    "PSAvoidUsingPositionalParameters",
    "PSAvoidUsingUsernameAndPasswordParams",
    "PSAvoidUsingWMICmdlet",
    "PSAvoidUsingWriteHost",
    "PSDSCDscExamplesPresent",
    "PSDSCDscTestsPresent",
    "PSDSCReturnCorrectTypesForDSCFunctions",
    "PSDSCStandardDSCFunctionsInResource",
    "PSDSCUseIdenticalMandatoryParametersForDSC",
    "PSDSCUseIdenticalParametersForDSC",
    "PSDSCUseVerboseMessageInDSCResource",
    "PSMisleadingBacktick",
    "PSMissingModuleManifestField",
    "PSPlaceCloseBrace",
    "PSPlaceOpenBrace",
    "PSPossibleIncorrectComparisonWithNull",
    "PSPossibleIncorrectUsageOfAssignmentOperator",
    "PSPossibleIncorrectUsageOfRedirectionOperator",
    "PSProvideCommentHelp",
    "PSReservedCmdletChar",
    "PSReservedParams",
    "PSReviewUnusedParameter",
    "PSShouldProcess",
    "PSUseApprovedVerbs",
    "PSUseBOMForUnicodeEncodedFile",
    "PSUseCmdletCorrectly",
    "PSUseCompatibleCmdlets",
    "PSUseCompatibleCommands",
    "PSUseCompatibleSyntax",
    "PSUseCompatibleTypes",
    "PSUseConsistentIndentation",
    "PSUseConsistentParameterSetName",
    "PSUseConsistentParametersKind",
    "PSUseConsistentWhitespace",
    "PSUseConstrainedLanguageMode",
    "PSUseCorrectCasing",
    "PSUseDeclaredVarsMoreThanAssignments",
    "PSUseLiteralInitializerForHashtable",
    "PSUseOutputTypeCorrectly",
    "PSUsePSCredentialType",
    "PSUseProcessBlockForPipelineCommand",
    "PSUseShouldProcessForStateChangingFunctions",
    "PSUseSingleValueFromPipelineParameter",
    "PSUseSingularNouns",
    "PSUseSupportsShouldProcess",
    "PSUseToExportFieldsInManifest",
    "PSUseUTF8EncodingForHelpFile",
    "PSUseUsingScopeModifierInNewRunspaces",
    "StaleHelp",
    "UnassignedVariable",
    "UndefinedExport",
    "UnknownMember",
    "UnknownParameter",
    "UnusedFunction",
    "UnusedIgnore",
];
