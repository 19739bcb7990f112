// Stand-ins for the three types of PSScriptAnalyzer that script rules use. Windows PowerShell compiles only C# 5.
using System.Collections;
using System.Management.Automation.Language;

namespace Microsoft.Windows.PowerShell.ScriptAnalyzer.Generic
{
    public enum DiagnosticSeverity { Information, Warning, Error, ParseError }

    public class DiagnosticRecord
    {
        public string Message { get; set; }
        public IScriptExtent Extent { get; set; }
        public string RuleName { get; set; }
        public DiagnosticSeverity Severity { get; set; }
        public string ScriptPath { get; set; }
        public string RuleSuppressionID { get; set; }
        public object SuggestedCorrections { get; set; }

        public DiagnosticRecord() { }

        public DiagnosticRecord(string message, IScriptExtent extent, string ruleName, DiagnosticSeverity severity,
            string scriptPath, string ruleId = null, object suggestedCorrections = null)
        {
            Message = message;
            Extent = extent;
            RuleName = ruleName;
            Severity = severity;
            ScriptPath = scriptPath;
            RuleSuppressionID = ruleId;
            SuggestedCorrections = suggestedCorrections;
        }
    }

    public class CorrectionExtent
    {
        public int StartLineNumber { get; set; }
        public int EndLineNumber { get; set; }
        public int StartColumnNumber { get; set; }
        public int EndColumnNumber { get; set; }
        public string Text { get; set; }
        public string File { get; set; }
        public string Description { get; set; }

        public CorrectionExtent(int startLine, int endLine, int startColumn, int endColumn, string text, string file,
            string description = null)
        {
            StartLineNumber = startLine;
            EndLineNumber = endLine;
            StartColumnNumber = startColumn;
            EndColumnNumber = endColumn;
            Text = text;
            File = file;
            Description = description;
        }

        public CorrectionExtent(int startLine, int endLine, int startColumn, int endColumn, string[] lines, string file,
            string description = null)
            : this(startLine, endLine, startColumn, endColumn, string.Join(System.Environment.NewLine, lines), file, description) { }

        public CorrectionExtent(IScriptExtent extent, string text, string file, string description = null)
            : this(extent.StartLineNumber, extent.EndLineNumber, extent.StartColumnNumber, extent.EndColumnNumber, text, file, description) { }
    }
}

namespace PwshAnalyzer
{
    public static class Nodes
    {
        // A script block as the predicate would take longer than most rules.
        public static Hashtable ByClass(Ast root)
        {
            var lists = new Hashtable();
            foreach (Ast node in root.FindAll(it => true, true))
            {
                string name = node.GetType().Name;
                ((ArrayList)(lists[name] ?? (lists[name] = new ArrayList()))).Add(node);
            }
            return lists;
        }
    }
}
