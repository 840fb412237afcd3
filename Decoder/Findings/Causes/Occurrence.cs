using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Findings;

/// <summary>A finding seen as a consequence: where its cause would have to lie.</summary>
/// <param name="Period">When a fault could have led to it.</param>
/// <param name="Settings">The settings that it rests on, if any.</param>
internal readonly record struct Origin(TickRange Period, Register[]? Settings = null);

/// <summary>A finding seen as a cause: which other findings it can explain.</summary>
/// <param name="Period">When it was at work.</param>
/// <param name="Symptoms">The kinds of consequence.</param>
/// <param name="LostSettings">The settings that it kept from the chip, or null if it could be any.</param>
internal readonly record struct Reach(TickRange Period, Symptoms Symptoms, IReadOnlySet<Register>? LostSettings = null);

/// <summary>One occurrence of a finding, as a consequence and as a cause.</summary>
internal sealed class Occurrence(FindingKind kind, Origin origin, Reach reach)
{
    public FindingKind Kind => kind;

    public Origin Origin { get; set; } = origin;

    public Reach Reach { get; set; } = reach;

    /// <summary>Whether it stands for several occurrences, from the first of them to the last.</summary>
    public bool StandsForSeveral { get; private set; }

    public bool Causes(Occurrence other)
    {
        var symptoms = Reach.Symptoms & other.Kind.Is;
        if (symptoms == Symptoms.None)
            return false;
        if ((symptoms & Symptoms.WholeCapture) != 0)
            return true;
        if (!Reach.Period.Touches(other.Origin.Period))
            return false;
        return Reach.LostSettings is not { } lost || lost.Overlaps(other.Origin.Settings ?? []);
    }

    public void Merge(Origin laterOrigin, Reach laterReach)
    {
        StandsForSeveral = true;
        Origin = Origin with { Period = Origin.Period.With(laterOrigin.Period) };
        Reach = new Reach(Reach.Period.With(laterReach.Period), Reach.Symptoms | laterReach.Symptoms);
    }
}
