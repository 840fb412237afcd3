using System.Runtime.InteropServices;
using OledTrace.Basics;
using OledTrace.Buses;
using static OledTrace.Controllers.Register;

namespace OledTrace.Controllers.Windowed;

/// <summary>
/// Reads the traffic as each grey and colour chip would (<see cref="ChipFit"/>), and picks the best fit.
/// </summary>
internal sealed class WindowedDisplayGuess(TrafficSample sample, DisplayHints hints)
{
    // Rules out a chip that lacks the bus, however well its commands fit.
    private const int Impossible = -100;

    // For a chip whose glass the drawing fills. It decides between chips whose commands fit equally well.
    private const int FillsGlass = 3;

    // The library may clear the RAM, and the application again, before a picture is drawn.
    private const int FramesToFirstPicture = 3;

    // The arguments of the longest command, apart from the grey scale tables.
    private const int MaxCutArguments = 10;

    public DisplayReading Identify()
    {
        var cutArguments = sample.BeginsAtOpcode ? 0 : CountCutArguments(CollectionsMarshal.AsSpan(sample.Words));
        var chips = hints.Chip is WindowedChip given ? [given] : WindowedFamily.Members;
        var fits = chips.Select(chip => new ChipFit(chip, sample, cutArguments)).ToList();
        var best = fits.MaxBy(fit => Points(fit) + GlassPoints(fit))!;
        List<Chip> lookAlikes =
        [
            .. fits.Where(fit => fit != best && Points(fit) >= Points(best)).Select(fit => fit.Chip),
        ];
        var (glass, panelGuess) = ChooseGlass(best);
        var startsFromReset = sample.BeginsWithReset || best.BeginsWithInitSequence;
        var start = startsFromReset
            ? new StartingState { StartsFromReset = true }
            : WithoutInitSequence(best, glass, cutArguments);
        return new DisplayReading(best.Chip, lookAlikes, glass, start)
        {
            ChipGuess = hints.Chip is null ? new ChipGuess(ReasonForChip(best)) : null,
            PanelGuess = panelGuess,
            AssumedStart = startsFromReset
                ? null
                : new AssumedStart(Mode: null, FramesBeginAtTopLeft: start.IsUnaddressed),
            Refusal = Refusal(best),
            DataBytesToSettle = DataBytesToSettle(best, startsFromReset),
        };
    }

    /// <summary>
    /// How many first bytes are arguments of a command from before the capture: those before the first pattern that
    /// scores, unless they are whole commands themselves.
    /// </summary>
    private static int CountCutArguments(ReadOnlySpan<Word> words)
    {
        var count = 0;
        while (
            count < words.Length && !words[count].IsData && WindowedPatterns.First(words[count..], default).Score <= 0
        )
        {
            if (++count > MaxCutArguments)
                return 0;
        }

        var length = 0;
        while (length < count)
        {
            var pattern = WindowedPatterns.First(words[length..], default);
            if (pattern.Kind == PatternKind.Invalid || words[length].Value == 0)
                return count;
            length += pattern.Length;
        }

        return length == count || words[count..] is [{ IsData: true }, ..] ? 0 : count;
    }

    private static int DataBytesToSettle(ChipFit fit, bool startsFromReset)
    {
        // Commands that do not fit leave the chip in doubt until a frame has shown the size of its RAM.
        if (startsFromReset && fit.Chip.Glasses.Length == 1 && fit.Faults == 0)
            return 0;
        var ramBytes = fit.Chip.ColumnAddresses * fit.Chip.Rows * fit.Chip.BytesPerColumn(fit.Format);
        if (startsFromReset)
            return (fit.SettingsAreFinal ? 1 : FramesToFirstPicture) * ramBytes;

        // A late capture may begin just after the top of a frame, and the next shows its size.
        return 2 * ramBytes;
    }

    private int Points(ChipFit fit)
    {
        var hasBus = hints.Bus is not { } bus || fit.Chip.Has(bus);
        return fit.Points + (hasBus ? 0 : Impossible);
    }

    private int GlassPoints(ChipFit fit)
    {
        if (hints.Panel is { } size)
            return fit.Chip.Panels.Contains(size) ? FillsGlass : 0;
        return Array.Exists(fit.Chip.Glasses, glass => fit.Spans(glass) && fit.LastRow == glass.Height - 1)
            ? FillsGlass
            : 0;
    }

    private static string ReasonForChip(ChipFit best) =>
        best.UsualValues > 1
            ? "its command table and its usual values fit the set-up best"
            : "its commands and its RAM fit the windows that are drawn";

    private (Glass Glass, PanelGuess? Guess) ChooseGlass(ChipFit fit)
    {
        if (hints.Glass is { } given)
            return (given, null);
        if (hints.Panel is { } size && fit.Chip.Panels.Contains(size))
            return (fit.BestWiring(size), null);
        var (glass, reason) = fit.Chip.GlassFor(fit);
        return (glass, new PanelGuess(reason));
    }

    private string? Refusal(ChipFit fit)
    {
        if (hints.Bus?.IsParallel() != true || fit.Chip.WiderBus(fit, hints.SpareChannels) is not { } bits)
            return null;
        return $"The traffic is for an {fit.Chip.Name} on a parallel bus of {bits} bits. A {bits}-bit bus is not "
            + "supported, so its pixels cannot be read. Strap the display for an 8-bit or a serial bus; "
            + $"{Terms.BusLog} lists the low bytes.";
    }

    private StartingState WithoutInitSequence(ChipFit fit, Glass glass, int cutArguments)
    {
        var chip = fit.Chip;
        var isUnaddressed = !fit.PlacesColumns && !fit.PlacesRows;
        var isReversed = fit.Settings.GetValueOrDefault(ComScan, 1) == 1;
        var left = glass.FirstColumn(chip, remapped: !glass.SegmentsRise);
        Setting[] assumed =
        [
            .. glass.Orientation(chip, upright: true),
            .. glass.ComSettings,
            new(Power, 1),
            new(Unbarred, 1),
            new(Fill, 1),
            new(ColourSwap, glass.NeedsColourSwap ? 1 : 0),
            new(PixelFormat, fit.Format),
            new(Multiplex, glass.Height - 1),
            new(Offset, glass.OffsetFor(chip, isReversed)),
            new(StartLine, fit.FirstRowFor(glass)),
            new(ColumnStart, left),
            new(ColumnEnd, left + (glass.Width / chip.PixelsPerColumn) - 1),
            new(RowEnd, glass.Height - 1),
        ];
        return new StartingState
        {
            AwaitsRow = fit.PlacesRows,
            AwaitsColumn = fit.PlacesColumns,
            IsUnaddressed = isUnaddressed,
            UnplacedUntil = isUnaddressed ? sample.CutTransferEnd ?? long.MinValue : long.MinValue,
            CutArguments = chip.ArgumentLevel == ArgumentLevel.Command ? cutArguments : 0,
            AssumedSettings = assumed.ToDictionary(setting => setting.Register, setting => setting.Value),
        };
    }
}
