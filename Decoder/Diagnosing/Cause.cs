using OledTrace.Diagnosing;

namespace OledTrace;

/// <summary>One explanation of a wrong picture, with its fix.</summary>
public sealed class Cause
{
    internal Cause(Departure departure, Hardware? hardware)
    {
        Id = departure.Id;
        Message = departure.Message;
        Fix = departure.Fix;
        Sign = departure.Sign;
        Commands = departure.Commands;
        Controller = hardware?.Chip.Id;
        Panel = hardware?.Glass.Size;
    }

    /// <summary>A stable name. It is the <see cref="Finding.Id"/> of the same fault, where there is one.</summary>
    public string Id { get; }

    /// <summary>What is wrong, and what that assumes.</summary>
    public string Message { get; }

    /// <summary>What to change.</summary>
    public string Fix { get; }

    /// <summary>How to tell it from other causes on the bench. It may be empty.</summary>
    public string Sign { get; }

    /// <summary>The commands, in hexadecimal, that the fix sends in place of any with the same purpose.</summary>
    public IReadOnlyList<string> Commands { get; }

    /// <summary>The <see cref="Chip.Id"/> that it assumes. Null if there is no display.</summary>
    public string? Controller { get; }

    /// <summary>The glass that it assumes. Null if there is no display.</summary>
    public PanelSize? Panel { get; }

    /// <summary>What the glass shows if this is the cause. Null unless the fix was replayed.</summary>
    public Picture? OnBench { get; internal init; }

    /// <summary>What it shows after the fix. Null unless that was replayed.</summary>
    public Picture? AfterFix { get; internal init; }

    /// <summary>What speaks for it, in a few words.</summary>
    internal string Grounds { get; init; } = "";
}
