using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>A wiring that a quick reading of one clock speaks for.</summary>
internal sealed record Proposal(Wiring Wiring, CommandStreamScore Commands)
{
    // One page address. Less cannot pay for naming the wiring.
    private const int BitsWorthDecoding = 10;

    /// <summary>What it takes for the words to make sense.</summary>
    public HostFault Fault { get; init; }

    public bool IsPromising => Promises(Commands);

    /// <summary>Whether so much speaks for it that less usual wirings of its clock need not be tried.</summary>
    public bool IsStrong =>
        Commands.Foreign is null && Commands.ScoreWithoutRepeats >= CommandStreamScore.InitSequenceScore;

    public static bool Promises(CommandStreamScore reading) =>
        reading.ScoreWithoutRepeats >= BitsWorthDecoding || reading.Foreign is not null;
}
