using OledTrace.Controllers;

namespace OledTrace.Diagnosing;

/// <summary>How common a fault is, as points towards its rank. One point doubles the odds.</summary>
internal static class Odds
{
    /// <summary>One of very many values, none of which stands out.</summary>
    public const double Remote = -6;

    public const double Rare = -2;
    public const double Fair = 0;
    public const double Common = 2;

    /// <summary>The traffic itself departs from what drivers for this hardware send.</summary>
    public const double Suspect = 5;
}

/// <summary>One way in which the firmware or the hardware may differ from what was meant, and its remedy.</summary>
/// <param name="Id">The name of the cause, which is a finding's id where there is one.</param>
/// <param name="Symptoms">What it can look like.</param>
/// <param name="Prior">Its <see cref="Odds"/> before any picture is looked at.</param>
/// <param name="Message">What is wrong.</param>
/// <param name="Fix">What to change.</param>
/// <param name="Sign">How to know it on the bench.</param>
internal sealed record Departure(string Id, Symptom[] Symptoms, double Prior, string Message, string Fix, string Sign)
{
    /// <summary>Departures with one id and one variant are rivals, of which only the best is listed.</summary>
    public string Variant { get; init; } = "";

    /// <summary>The traffic on the hardware that it assumes. Null for the hardware that was detected.</summary>
    public Replay? Bench { get; init; }

    public Setting[] Settings { get; init; } = [];

    public Func<Tape, Tape>? Rewrite { get; init; }

    /// <summary>The commands that the fix sends, in hexadecimal.</summary>
    public string[] Commands { get; init; } = [];

    public bool CanBeReplayed => Settings.Length > 0 || Rewrite is not null;

    /// <summary>Both faults at once.</summary>
    public Departure And(Departure other) =>
        this with
        {
            Variant = $"{Variant} and {other.Id}",
            Message = $"{Message} There is a second fault. {other.Message}",
            Fix = $"{Fix} {other.Fix}",
            Settings = [.. Settings, .. other.Settings],
            Rewrite =
                Rewrite is null || other.Rewrite is null
                    ? Rewrite ?? other.Rewrite
                    : tape => other.Rewrite(Rewrite(tape)),
            Commands = [.. Commands, .. other.Commands],
        };
}
