using System.Text.Json;
using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Reports.Checks;

/// <summary>One document, written a capture at a time.</summary>
internal sealed class JsonCheckWriter : ICheckWriter
{
    // The writer holds all text until it is flushed, and a batch may be long.
    private const int MaxPendingBytes = 1 << 15;

    private readonly Stream _output;
    private readonly Utf8JsonWriter _json;

    public JsonCheckWriter(Stream output)
    {
        _output = output;
        _json = JsonOutput.Open(output);
        _json.WriteStartObject();
        _json.WriteStartArray("captures");
    }

    public void Add(CheckResult result)
    {
        var analysis = result.Analysis;
        _json.WriteStartObject();
        _json.WriteString("file", result.Name);
        _json.WriteString("verdict", result.VerdictId);
        if (analysis is null)
            _json.WriteString("error", result.Error);
        else
            WriteContext(analysis);
        _json.WriteObjects("timing", analysis?.Timing ?? [], WriteRow);
        _json.WriteObjects("findings", analysis?.Findings ?? [], WriteFinding);
        _json.WriteEndObject();
        if (_json.BytesPending > MaxPendingBytes)
            _json.Flush();
    }

    public void Finish(BatchSummary summary)
    {
        _json.WriteEndArray();
        _json.WriteStartObject("summary");
        foreach (var (verdict, count) in summary.Verdicts)
            _json.WriteNumber(verdict, count);
        _json.WriteObjects("worst_margins", summary.Worst, entry =>
        {
            _json.WriteString("file", entry.File);
            _json.WriteString("bus", entry.Bus.Id());
            WriteRow(entry.Row);
        });
        _json.WriteEndObject();
        _json.WriteEndObject();
        _json.Dispose();
        _output.WriteByte((byte)'\n');
    }

    private void WriteContext(Analysis analysis)
    {
        WriteVerdicts(analysis);
        _json.WriteString("only", analysis.Criteria.Only?.Id());
        _json.WriteNumber("tolerance", analysis.Criteria.Tolerance);
        _json.WriteObjects("other_displays", analysis.OtherDisplays, other =>
        {
            _json.WriteString("display", other.Place);
            _json.WriteString("controller", other.Analysis.Controller);
            WriteVerdicts(other.Analysis);
        });
        InfoJson.WriteDetected(_json, analysis.Facts);
        WriteClocks(analysis.Clocks);
        _json.WriteString("table", analysis.Table.Source);
        _json.WriteStrings("table_notes", analysis.TableNotes);
        _json.WriteNumberOrNull("max_clock_hz", analysis.Table.HighestClock);
        _json.WriteNumber("updates", analysis.Traffic.Updates);
        _json.WriteNumberOrNull("frame_rate_hz", analysis.Traffic.FrameRate);
        _json.WriteNumberOrNull("bus_load", analysis.Traffic.BusLoad);
        _json.WriteNumberOrNull("unchanged_share", analysis.Traffic.UnchangedShare);
        _json.WriteStrings("warnings", analysis.Warnings);
    }

    private void WriteVerdicts(Analysis analysis)
    {
        _json.WriteString("firmware_verdict", analysis.FirmwareVerdict.Id());
        _json.WriteString("timing_verdict", analysis.TimingVerdict.Id());
    }

    private void WriteClocks(ClockCounts clocks)
    {
        _json.WriteStartObject("clocks");
        _json.WriteNumber("total", clocks.Total);
        _json.WriteNumber("display", clocks.Display);
        _json.WriteNumber("other", clocks.Other);
        _json.WriteNumber("ignored", clocks.Ignored);
        _json.WriteNumber("unexplained", clocks.Unexplained);
        _json.WriteNumber("repaired", clocks.Repaired);
        _json.WriteEndObject();
    }

    private void WriteFinding(Finding finding)
    {
        _json.WriteString("id", finding.Id);
        _json.WriteString("severity", finding.Severity.Id());
        _json.WriteNumberOrNull("t_ns", finding.KnownNanoseconds);
        _json.WriteNumber("count", finding.Count);
        _json.WriteString("message", finding.Message);
        _json.WriteString("fix", finding.Fix);
        _json.WriteBoolean("waived", finding.IsWaived);
        if (finding.Display is { } place)
            _json.WriteString("display", place);
    }

    private void WriteRow(TimingRow row)
    {
        _json.WriteString("symbol", row.Symbol);
        if (row.Access is not null)
            _json.WriteString("access", row.Access);
        _json.WriteString("verdict", row.Verdict.Id());
        _json.WriteNumberOrNull("min_ns", row.MinNanoseconds);
        _json.WriteNumberOrNull("max_ns", row.MaxNanoseconds);
        _json.WriteNumberOrNull("worst_ns", row.WorstNanoseconds);
        _json.WriteNumberOrNull("uncertainty_ns", row.UncertaintyNanoseconds);
        _json.WriteNumberOrNull("margin_ns", row.MarginNanoseconds);
        _json.WriteNumberOrNull("t_ns", row.TimeNanoseconds);
        _json.WriteNumber("count", row.Count);
        _json.WriteNumber("failures", row.Failures);
        _json.WriteNumber("inconclusive", row.Undecided);
        _json.WriteString("where", row.Location);
        _json.WriteNumberOrNull("settling_samplerate_hz", row.SettlingRate);
        _json.WriteString("note", row.Note);
        _json.WriteString("fix", row.Fix);
        _json.WriteBoolean("waived", row.IsWaived);
        if (row.Display is { } place)
            _json.WriteString("display", place);
    }
}
