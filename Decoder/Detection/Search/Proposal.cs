using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>A wiring that a quick reading of one clock speaks for.</summary>
internal sealed record Proposal(Wiring Wiring, CommandStreamScore Commands)
{
    /// <summary>What it takes for the words to make sense.</summary>
    public HostFault? Fault { get; init; }

    /// <summary>Whether so much speaks for it that less usual wirings of its clock need not be tried.</summary>
    public bool IsStrong => Commands.Foreign is null && Commands.ScoreWithoutRepeats >= Scores.InitSequence;
}
