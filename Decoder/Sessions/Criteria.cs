using OledTrace.Basics;
using OledTrace.Findings;
using OledTrace.Timing;

namespace OledTrace;

/// <summary>What to hold a capture to, beyond the datasheets.</summary>
public sealed record Criteria
{
    private const double MaxTolerance = 0.5;

    /// <summary>Whether warnings and undecided limits fail too.</summary>
    public bool IsStrict { get; init; }

    /// <summary>The side that alone decides <see cref="Analysis.Verdict"/>. Null for both.</summary>
    public VerdictSide? Only { get; init; }

    /// <summary>The share by which every AC limit is widened, such as 0.01 for 1%.</summary>
    /// <exception cref="CaptureException">It is negative, or above a half.</exception>
    public double Tolerance
    {
        get;
        init
        {
            CaptureException.ThrowUnless(
                value is >= 0 and <= MaxTolerance,
                $"{Terms.Tolerance} must be from 0 to 50%."
            );
            field = value;
        }
    }

    /// <summary>The timing symbols and finding ids whose deviations are accepted, such as <c>tHD</c>.</summary>
    /// <exception cref="CaptureException">A name is unknown, or cannot be waived.</exception>
    public IReadOnlyList<string> Waivers
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value);
            field = [.. value];
            if (field.Count > 0)
                RequireWaivable(field);
        }
    } = [];

    /// <summary>
    /// The picture that the capture must end with. It may be enlarged by a whole factor.
    /// Greys and colours count if both it and the display have them.
    /// </summary>
    public Picture? ExpectedPicture { get; init; }

    /// <summary>
    /// Whether a waiver covers a finding id or a timing row. That of a symbol covers each row, such as tHD/host.
    /// </summary>
    internal static bool Covers(string waiver, string name) =>
        waiver.Equals(name, StringComparison.OrdinalIgnoreCase)
        || name.StartsWith(waiver + "/", StringComparison.OrdinalIgnoreCase);

    internal bool Counts(VerdictSide side) => (Only ?? side) == side;

    internal bool Waives(string name) => Waivers.Any(waiver => Covers(waiver, name));

    private static void RequireWaivable(IReadOnlyList<string> names)
    {
        var timingNames =
            from symbol in Enum.GetValues<Symbol>()
            from access in Enum.GetValues<Access>()
            select new TimingLimit(symbol, access, null, null).Key;
        var known = timingNames.Concat(RuleBook.AllKinds.Select(kind => kind.Id));
        if (names.Except(known, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            throw new CaptureException(
                $"{SafeText.Quote(unknown)} is neither a timing symbol nor a finding id. "
                    + $"Waive it by the name that {Terms.Check} prints, such as tHD or charge-pump-off."
            );
        }

        var noDisplay = SignalRules.NoDisplay.Id;
        if (names.Contains(noDisplay, StringComparer.OrdinalIgnoreCase))
        {
            throw new CaptureException(
                $"{noDisplay} cannot be waived, as such a capture proves nothing. Leave the file out instead."
            );
        }
    }
}
