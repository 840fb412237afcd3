using OledTrace.Buses;

namespace OledTrace.Synthesis.Bench;

/// <summary>A probed line of the display.</summary>
/// <param name="Channel">The name of its channel.</param>
/// <param name="Alike">The channels that nothing in the capture tells from it, its own among them.</param>
/// <param name="IsDeterminable">Whether the capture shows its role. If not, it may be left out.</param>
internal sealed record TruePin(string Channel, IReadOnlyList<string> Alike, bool IsDeterminable);

/// <summary>What was on the bench, and how much of that the capture can tell.</summary>
internal sealed record BenchTruth(BusKind Bus, IReadOnlyList<string> Kinds)
{
    /// <summary>Null if the traffic is another device's.</summary>
    public Display? Display { get; init; }

    /// <summary>What each channel really is.</summary>
    public IReadOnlyList<string> Channels { get; init; } = [];

    public IReadOnlyDictionary<PinRole, TruePin> Pins { get; init; } = new Dictionary<PinRole, TruePin>();

    /// <summary>The chips that the traffic in the capture fits.</summary>
    public IReadOnlyList<Chip> Chips { get; init; } = [];

    public bool GlassIsDeterminable { get; init; }

    public SentPicture Picture { get; init; } = new(CellFormat.Page);

    public bool PictureIsDeterminable { get; init; }

    /// <summary>The ids of findings, and the symbols of timing rows, that may be raised.</summary>
    public IReadOnlySet<string> Deserved { get; init; } = new HashSet<string>();

    /// <summary>Whether the traffic never reaches the display, so that no picture is right.</summary>
    public bool IsMiswired { get; init; }

    /// <summary>Whether the display's clock is provably too fast somewhere, so that the verdict must be fail.</summary>
    public bool BreaksTiming { get; init; }

    /// <summary>The id of the finding that says all there is to say, where nothing on the bus answers.</summary>
    public string? RequiredFinding { get; init; }

    /// <summary>Whether another device's select tells words of nine bits from words of eight.</summary>
    public bool ShowsWordLength { get; init; }

    /// <summary>The display's branch of an I2C switch, where naming it is enough to read the capture.</summary>
    public int? Branch { get; init; }

    /// <summary>Why it is enough to say that the capture cannot be read. Null if it holds enough to tell.</summary>
    public string? Doubt { get; init; }

    public IEnumerable<string> Describe()
    {
        static string Mark(bool isDeterminable) => isDeterminable ? "" : " (not determinable)";

        yield return $"bus: {Bus.Id()}";
        yield return $"kinds: {string.Join(' ', Kinds)}";
        yield return $"channels: {string.Join(", ", Channels)}";
        yield return $"doubt: {Doubt ?? "none"}";
        yield return $"deserved: {string.Join(' ', Deserved)}";
        if (BreaksTiming)
            yield return "verdict: fail";
        if (RequiredFinding is not null)
            yield return $"required: {RequiredFinding}";
        if (Display is null)
        {
            yield return "display: none";
            yield break;
        }

        foreach (var (role, pin) in Pins)
            yield return $"{role.Id()}: {pin.Channel}{Mark(pin.IsDeterminable)}";
        yield return $"driver: {Display.Library.Name}";
        yield return $"chip: {Display.Chip.Id}; the traffic fits {string.Join(' ', Chips.Select(chip => chip.Id))}";
        yield return $"glass: {Display.Glass.Size} from column {Display.FirstColumn}{Mark(GlassIsDeterminable)}";
        yield return $"picture:{Mark(PictureIsDeterminable)}";
        foreach (var row in Picture.Rows(Display.Glass.Size, Display.FirstColumn))
            yield return row;
    }
}
