using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Findings;

namespace OledTrace.Reports;

/// <summary>How two captures of displays differ: registers first, then pixels, timing and findings.</summary>
internal sealed class DiffReport(TextPage page, Analysis a, Analysis b)
{
    // A worst case must move by this share, and beyond both uncertainties, to count.
    private const double TimingTolerance = 0.1;

    /// <summary>Returns whether they differ.</summary>
    public bool Write()
    {
        WriteSide("A", a);
        WriteSide("B", b);

        var (registers, unknown) = CompareRegisters();
        WriteSection("Registers", registers, "the same");
        if (unknown.Count > 0)
            page.WriteField("", $"Not comparable, as only one capture shows them: {string.Join(", ", unknown)}.");

        var pictures = new PictureComparison(a.Picture!, b.Picture!);
        page.WriteLine();
        page.WriteField("Picture", pictures.IsEqual ? "the same" : pictures.Summary);
        if (pictures is { IsEqual: false, HasSameSize: true })
            page.DrawDifference(pictures.Expected, pictures.Actual);

        var timing = CompareTiming();
        WriteSection("Timing", timing, "the same, within the captures' resolution");
        var findings = CompareFindings();
        WriteSection("Findings", findings, "the same");

        var differs = registers.Count > 0 || !pictures.IsEqual || timing.Count > 0 || findings.Count > 0;
        page.WriteLine();
        if (differs)
            page.WriteLine(page.Emphasize("The captures differ.", Emphasis.Bad));
        else
            page.WriteLine(page.Emphasize("No difference.", Emphasis.Good));
        return differs;
    }

    private static SettingValue? ValueOf(Analysis side, Field setting)
    {
        var register = setting.Register!.Value;
        var value = side.Registers[register];
        if (side.Registers.KnowledgeOf(register) != Knowledge.Unknown)
            return new SettingValue(value, side.Registers.Describe(setting));
        return side.StartsFromReset ? new SettingValue(value, $"{setting.Describe(value)} (never sent)") : null;
    }

    private static bool Differ(TimingRow left, TimingRow right)
    {
        if (left.WorstNanoseconds is not { } before || right.WorstNanoseconds is not { } after)
            return false;
        var uncertainty = left.UncertaintyNanoseconds!.Value + right.UncertaintyNanoseconds!.Value;
        var tolerance = TimingTolerance * Math.Max(Math.Abs(before), Math.Abs(after));
        var hasMoved = Math.Abs(before - after) > Math.Max(uncertainty, tolerance);
        var leftFails = left.Verdict == TimingVerdict.Fail;
        var rightFails = right.Verdict == TimingVerdict.Fail;
        return hasMoved || leftFails != rightFails;
    }

    private static string Outcome(TimingRow row) => $"{row.WorstValue()} {row.Verdict.Id()}";

    private static string SeverityIn(Analysis side, string id) =>
        side.Findings.FirstOrDefault(finding => finding.Id == id && finding.NeedsAttention())?.Severity.Id() ?? "-";

    private void WriteSide(string label, Analysis side)
    {
        var name = SafeText.Printable(side.Facts.Name);
        page.WriteField(label, $"{name}: {side.Table.Bus.Title()}, {CaptureWording.Display(side.Facts)}");
    }

    private void WriteSection(string title, List<Difference> differences, string otherwise)
    {
        page.WriteLine();
        if (differences.Count == 0)
        {
            page.WriteField(title, otherwise);
            return;
        }

        List<string[]> rows =
        [
            [page.Emphasize(title, Emphasis.Heading), "A", "B"],
        ];
        foreach (var difference in differences)
            rows.Add(["  " + difference.Name, difference.InA, difference.InB]);
        page.WriteTable(rows);
    }

    private (List<Difference> Differing, List<string> Unknown) CompareRegisters()
    {
        List<Difference> differing = [];
        List<string> unknown = [];
        if (a.Detected.Chip != b.Detected.Chip)
            differing.Add(new Difference("controller", a.Detected.Chip.Name, b.Detected.Chip.Name));
        foreach (var setting in a.Detected.Chip.Settings)
        {
            // The last window depends on where each capture happens to end.
            if (setting.Register!.Value.IsWindow())
                continue;
            if (Array.Find(b.Detected.Chip.Settings, other => other.Register == setting.Register) is not { } twin)
                continue;

            var left = ValueOf(a, setting);
            var right = ValueOf(b, twin);
            if (left is null && right is null)
                continue;
            if (left is null || right is null)
                unknown.Add(setting.Name);
            else if (left.Value != right.Value)
                differing.Add(new Difference(setting.Name, left.Text, right.Text));
        }

        return (differing, unknown);
    }

    private List<Difference> CompareTiming()
    {
        if (a.Bus != b.Bus)
            return [new Difference("bus", a.Table.Bus.Title(), b.Table.Bus.Title())];
        var differences =
            from left in a.OwnTiming
            join right in b.OwnTiming on left.Key equals right.Key
            where Differ(left, right)
            select new Difference($"{left.Key} ({left.Description})", Outcome(left), Outcome(right));
        return [.. differences];
    }

    private List<Difference> CompareFindings()
    {
        var ids = a.Findings.Concat(b.Findings).Select(finding => finding.Id).Distinct();
        var severities = ids.Select(id => new Difference(id, SeverityIn(a, id), SeverityIn(b, id)));
        return [.. severities.Where(severity => severity.InA != severity.InB)];
    }

    private sealed record Difference(string Name, string InA, string InB);

    private sealed record SettingValue(int Value, string Text);
}
