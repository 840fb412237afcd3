using OledTrace.Basics;
using OledTrace.Findings;

namespace OledTrace;

/// <summary>How much a finding matters.</summary>
public enum Severity
{
    /// <summary>Harmless.</summary>
    Note,

    /// <summary>Outside the specification, or likely wrong.</summary>
    Warning,

    /// <summary>It breaks the picture.</summary>
    Error,
}

/// <summary>Something that the firmware or the signals do, with its fix.</summary>
public sealed class Finding
{
    internal Finding(FindingKind kind, Severity severity, TimeBase time, long tick)
    {
        Kind = kind;
        Severity = severity;
        TimeNanoseconds = time.WholeNanoseconds(tick);
        Line = time.HasTimes ? null : tick;
    }

    /// <summary>A stable name, such as <c>charge-pump-off</c>.</summary>
    public string Id => Kind.Id;

    /// <summary>How much it matters.</summary>
    public Severity Severity { get; internal set; }

    /// <summary>When it first happened, from the capture's time zero. 0 in a listing without times.</summary>
    public long TimeNanoseconds { get; }

    /// <summary>How often it happened.</summary>
    public long Count { get; internal set; }

    /// <summary>What was seen, and what that does to the picture.</summary>
    public string Message { get; internal set; } = "";

    /// <summary>What to change.</summary>
    public string Fix { get; private set; } = "";

    /// <summary>Whether a waiver keeps it out of the verdict.</summary>
    public bool IsWaived { get; internal set; }

    internal FindingKind Kind { get; }

    /// <summary>Where it first happened in a listing without times. Null in any other capture.</summary>
    internal long? Line { get; }

    internal long? KnownNanoseconds => Line is null ? TimeNanoseconds : null;

    /// <summary>When its first few occurrences are.</summary>
    internal List<long> Ticks { get; } = [];

    /// <summary>The gravest of the findings that are left out as its consequences, and are not waived.</summary>
    internal Severity WorstConsequence { get; set; }

    /// <summary>Where its display is, if that is not the first of the capture.</summary>
    internal string? Display { get; private set; }

    internal void MoveToDisplay(string place)
    {
        Display = place;
        Message = $"The display {place}: {Message}";
    }

    internal void Explain(string message, string fix)
    {
        Message = message;
        Fix = fix;
    }
}
