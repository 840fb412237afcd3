using CsvHelper;
using OledTrace.Basics;

namespace OledTrace.Reports.Checks;

/// <summary>One table, whose kind column tells capture, timing, finding and worst-margin rows apart.</summary>
internal sealed class CsvCheckWriter : ICheckWriter
{
    private static readonly string[] Columns =
    [
        "file",
        "kind",
        "name",
        "access",
        "verdict",
        "waived",
        "min_ns",
        "max_ns",
        "worst_ns",
        "uncertainty_ns",
        "margin_ns",
        "t_ns",
        "count",
        "failures",
        "detail",
        "firmware_verdict",
        "timing_verdict",
    ];

    private readonly CsvWriter _csv;

    public CsvCheckWriter(Stream output)
    {
        _csv = CsvWriter.Create(
            output,
            new CsvWriterOptions { Injection = CsvInjection.Escape, NewLine = "\n" },
            leaveOpen: true
        );
        Array.ForEach(Columns, _csv.WriteField);
        _csv.EndRecord();
    }

    public void Add(CheckResult result)
    {
        var analysis = result.Analysis;
        WriteSubject(result.Name, "capture", analysis?.Bus, access: null);
        WriteOutcome(result.VerdictId, isWaived: null);
        WriteFigures(row: null);
        WriteOccurrences(nanoseconds: null, count: null, failures: null);
        var only = analysis?.Criteria.Only is { } side ? $" Only the {side.Id()} verdict counts." : "";
        EndWith(result.Error ?? analysis!.TableWithNotes() + only, analysis);
        foreach (var row in analysis?.Timing ?? [])
            Write(result.Name, "timing", row);
        foreach (var finding in analysis?.Findings ?? [])
            Write(result.Name, finding);
    }

    public void Finish(BatchSummary summary)
    {
        if (summary.Count > 1)
        {
            foreach (var worst in summary.Worst)
                Write(worst.File, "worst-margin", worst.Row);
        }

        _csv.Dispose();
    }

    private void Write(string file, string kind, TimingRow row)
    {
        WriteSubject(file, kind, row.Symbol, row.Access);
        WriteOutcome(row.Verdict.Id(), row.IsWaived);
        WriteFigures(row);
        WriteOccurrences(row.TimeNanoseconds, row.Count, row.Failures);
        EndWith(row.RemarksAndFix());
    }

    private void Write(string file, Finding finding)
    {
        WriteSubject(file, "finding", finding.Id, access: null);
        WriteOutcome(finding.Severity.Id(), finding.IsWaived);
        WriteFigures(row: null);
        WriteOccurrences(finding.KnownNanoseconds, finding.Count, failures: null);
        EndWith($"{finding.Message} Fix: {finding.Fix}");
    }

    private void WriteSubject(string file, string kind, string? name, string? access)
    {
        // Spreadsheets skip spaces before a formula, which CsvHelper's guard does not.
        var guard = file.StartsWith(' ') ? "'" : "";
        _csv.WriteField(guard + SafeText.Printable(file));
        _csv.WriteField(kind);
        _csv.WriteField(name ?? "");
        _csv.WriteField(access ?? "");
    }

    private void WriteOutcome(string verdict, bool? isWaived)
    {
        _csv.WriteField(verdict);
        _csv.WriteField(isWaived?.ToString().ToLowerInvariant() ?? "");
    }

    private void WriteFigures(TimingRow? row)
    {
        WriteNumber(row?.MinNanoseconds);
        WriteNumber(row?.MaxNanoseconds);
        WriteNumber(row?.WorstNanoseconds);
        WriteNumber(row?.UncertaintyNanoseconds);
        WriteNumber(row?.MarginNanoseconds);
    }

    private void WriteOccurrences(long? nanoseconds, long? count, long? failures)
    {
        WriteNumber(nanoseconds);
        WriteNumber(count);
        WriteNumber(failures);
    }

    private void WriteNumber(double? number)
    {
        if (number is { } value)
            _csv.WriteField(JsonOutput.Rounded(value));
        else
            _csv.WriteField("");
    }

    private void EndWith(string detail, Analysis? capture = null)
    {
        _csv.WriteField(SafeText.Printable(detail));
        _csv.WriteField(capture?.FirmwareVerdict.Id() ?? "");
        _csv.WriteField(capture?.TimingVerdict.Id() ?? "");
        _csv.EndRecord();
    }
}
