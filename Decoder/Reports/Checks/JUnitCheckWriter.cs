using System.Text;
using System.Xml;
using OledTrace.Buses;

namespace OledTrace.Reports.Checks;

/// <summary>
/// A suite for each capture, and a case for each row and finding. What is unproven is skipped, never passed.
/// </summary>
internal sealed class JUnitCheckWriter(Stream output) : ICheckWriter
{
    // The element that holds a case's detail tells its outcome.
    private const string Passed = "system-out";
    private const string Failure = "failure";
    private const string Error = "error";
    private const string Skipped = "skipped";

    // Some readers show a missing time as NaN, and a measured one would make every run's output differ.
    private const string NoTime = "0";

    // The totals stand at the top, so the cases wait until the end.
    private readonly List<Suite> _suites = [];

    public void Add(CheckResult result)
    {
        var cases = result.Analysis is { } analysis ? CasesOf(analysis) : [new Case("read", Error, result.Error!)];
        _suites.Add(new Suite(SafeText.Printable(result.Name), cases, PropertiesOf(result.Analysis)));
    }

    public void Finish(BatchSummary summary)
    {
        var settings = new XmlWriterSettings
        {
            Indent = true,
            Encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            NewLineChars = "\n",
        };
        using (var xml = XmlWriter.Create(output, settings))
        {
            Open(xml, "testsuites", "oledtrace", [.. _suites.SelectMany(suite => suite.Cases)]);
            _suites.ForEach(suite => Write(xml, suite));
            if (summary.Count > 1)
                WriteWorstMargins(xml, summary);
        }

        output.WriteByte((byte)'\n');
    }

    private static List<Case> CasesOf(Analysis analysis)
    {
        var isStrict = analysis.Criteria.IsStrict;
        Case Counted(Case item, VerdictSide side) =>
            item.Outcome == Failure && !analysis.Criteria.Counts(side) && analysis.Detected.IsDisplay
                ? item with
                {
                    Outcome = Skipped,
                }
                : item;
        List<Case> cases =
        [
            .. analysis.Timing.Select(row => Counted(CaseOf(row, isStrict), VerdictSide.Timing)),
            .. analysis.Findings.Select(finding => Counted(CaseOf(finding, isStrict), finding.Kind.Side)),
        ];
        if (analysis.Uncertainty is { } uncertainty)
        {
            // What failed may only have been misread.
            cases = cases.ConvertAll(item => item.Outcome == Failure ? item with { Outcome = Skipped } : item);
            cases.Add(new Case("wiring", isStrict ? Failure : Skipped, uncertainty));
        }

        if (analysis.Verdict == Verdict.Fail && !cases.Exists(item => item.Outcome == Failure))
            cases.Add(new Case("verdict", Failure, $"Not proven: {analysis.BothVerdicts()}."));
        return WithUniqueNames(cases);
    }

    // Readers keep one case for each name, and two faults may share an id.
    private static List<Case> WithUniqueNames(List<Case> cases) =>
        [
            .. cases.Select(
                (item, index) =>
                    cases.Take(index).Count(other => other.Name == item.Name) is > 0 and var earlier
                        ? item with
                        {
                            Name = $"{item.Name} ({earlier + 1})",
                        }
                        : item
            ),
        ];

    private static List<(string Name, string Value)> PropertiesOf(Analysis? analysis) =>
        analysis is null
            ? []
            :
            [
                ("firmware_verdict", analysis.FirmwareVerdict.Id()),
                ("timing_verdict", analysis.TimingVerdict.Id()),
                .. analysis.Criteria.Terms().Select(term => ("criteria", term)),
            ];

    private static Case CaseOf(TimingRow row, bool isStrict)
    {
        var outcome = row switch
        {
            { Verdict: TimingVerdict.Pass } => Passed,
            { IsWaived: true } => Skipped,
            { Verdict: TimingVerdict.Fail } => Failure,
            { Verdict: TimingVerdict.Inconclusive } when isStrict => Failure,
            _ => Skipped,
        };
        var waived = row.IsWaived ? "waived " : "";
        var reading = $"{row.Description} {row.WorstValue()}".TrimEnd();
        var detail = $"{waived}{row.Verdict.Id()}: {reading}, limit {row.Limit()}; {row.RemarksAndFix()}";
        return new Case($"timing {row.Key}", outcome, detail);
    }

    private static Case CaseOf(Finding finding, bool isStrict)
    {
        var outcome = finding switch
        {
            { Severity: Severity.Note } => Passed,
            { IsWaived: true } => Skipped,
            { Severity: Severity.Warning } when !isStrict => Skipped,
            _ => Failure,
        };
        var waived = finding.IsWaived ? "waived " : "";
        var detail = $"{waived}{finding.Severity.Id()} {finding.When()}: {finding.Message} Fix: {finding.Fix}";
        return new Case($"finding {finding.Id}", outcome, detail);
    }

    private static void Open(XmlWriter xml, string element, string name, List<Case> cases)
    {
        xml.WriteStartElement(element);
        xml.WriteAttributeString("name", name);
        xml.WriteAttributeString("tests", $"{cases.Count}");
        xml.WriteAttributeString("failures", CountOf(cases, Failure));
        xml.WriteAttributeString("errors", CountOf(cases, Error));
        xml.WriteAttributeString("time", NoTime);
    }

    // The schema of Jenkins's xUnit plugin allows the count of skipped cases here, but not on the root.
    private static void OpenSuite(XmlWriter xml, string name, List<Case> cases)
    {
        Open(xml, "testsuite", name, cases);
        xml.WriteAttributeString("skipped", CountOf(cases, Skipped));
    }

    private static string CountOf(List<Case> cases, string outcome) =>
        $"{cases.Count(item => item.Outcome == outcome)}";

    private static void Write(XmlWriter xml, Suite suite)
    {
        OpenSuite(xml, suite.Name, suite.Cases);
        xml.WriteStartElement("properties");
        foreach (var (name, value) in suite.Properties)
        {
            xml.WriteStartElement("property");
            xml.WriteAttributeString("name", name);
            xml.WriteAttributeString("value", value);
            xml.WriteEndElement();
        }

        xml.WriteEndElement();
        foreach (var item in suite.Cases)
        {
            var detail = SafeText.Printable(item.Detail);
            xml.WriteStartElement("testcase");
            xml.WriteAttributeString("classname", suite.Name);
            xml.WriteAttributeString("name", item.Name);
            xml.WriteAttributeString("time", NoTime);
            xml.WriteStartElement(item.Outcome);
            if (item.Outcome != Passed)
                xml.WriteAttributeString("message", detail);
            if (item.Outcome != Skipped)
                xml.WriteString(detail);
            xml.WriteEndElement();
            xml.WriteEndElement();
        }

        xml.WriteEndElement();
    }

    private static void WriteWorstMargins(XmlWriter xml, BatchSummary summary)
    {
        var lines = summary.Worst.Select(worst =>
            $"{worst.Bus.Id()} {worst.Row.Key} {worst.Row.Margin()} in {SafeText.Printable(worst.File)}"
        );
        OpenSuite(xml, "worst margins", []);
        xml.WriteElementString("system-out", string.Join('\n', lines));
        xml.WriteEndElement();
    }

    private sealed record Suite(string Name, List<Case> Cases, List<(string Name, string Value)> Properties);

    private sealed record Case(string Name, string Outcome, string Detail);
}
