using static OledTrace.Controllers.Register;

namespace OledTrace.Controllers.Paged;

/// <summary>A glass that the traffic may be for.</summary>
/// <param name="Glass">Its wiring.</param>
/// <param name="Shown">The part of the RAM that shows on it.</param>
/// <param name="DrivenRows">The mux ratio that it is driven with.</param>
/// <param name="IsUsual">Whether modules are known to be wired so.</param>
internal sealed record GlassCandidate(Glass Glass, RamArea Shown, int DrivenRows, bool IsUsual)
{
    /// <summary>Whether the chip drives more rows than the glass has.</summary>
    public bool IsOverdriven => DrivenRows > Glass.Height;
}

/// <summary>The two settings that turn the picture.</summary>
internal readonly record struct Orientation(bool IsRemapped, bool IsReversed)
{
    /// <summary>
    /// Firmware sends segment remap and scan direction as a pair, so if the capture shows only one, the other is
    /// assumed to match.
    /// </summary>
    public static Orientation Of(Dictionary<Register, int> settings, bool startsFromReset)
    {
        int? unsent = startsFromReset ? 0 : null;
        var remap = settings.TryGetValue(SegmentRemap, out var sentRemap) ? sentRemap : unsent;
        var scan = settings.TryGetValue(ComScan, out var sentScan) ? sentScan : unsent;
        return new Orientation((remap ?? scan ?? 1) == 1, (scan ?? remap ?? 1) == 1);
    }
}

/// <summary>Lists every glass on one chip that the init sequence allows, as far as the capture shows that.</summary>
internal sealed class GlassCandidates(PagedChip chip, TrafficProfile traffic, bool startsFromReset)
{
    private readonly Orientation _orientation = Orientation.Of(traffic.Settings, startsFromReset);

    /// <summary>The mux ratio, if it is known.</summary>
    public int? DrivenRows => Known(Multiplex, atReset: chip.Rows - 1) + 1;

    /// <summary>Whether the COM pins alternate, if it is known.</summary>
    public bool? Alternates => Known(ComAlternating, atReset: 1) is { } layout ? layout == 1 : null;

    /// <summary>Of those that fit equally well, the first is the likeliest.</summary>
    public IEnumerable<GlassCandidate> All()
    {
        var panels = chip.Panels.Select(size => chip.GenericPanel(size)!).ToList();
        if (DrivenRows is { } rows && !chip.Panels.Contains(new PanelSize(PagedChip.FullWidth, rows)))
            panels.Add(panels[0] with { Height = rows });
        return panels.SelectMany(RowPlacements).SelectMany(ColumnPlacements);
    }

    private int? Known(Register register, int atReset)
    {
        if (traffic.Settings.TryGetValue(register, out var value))
            return value;
        return startsFromReset ? atReset : null;
    }

    private IEnumerable<GlassCandidate> RowPlacements(Glass panel)
    {
        var rows = DrivenRows ?? chip.Rows;
        var isNarrow = panel.Width < PagedChip.FullWidth;
        if (DrivenRows is null || rows == panel.Height)
            yield return ShowingTopRows(panel, panel.Height, isUsual: true);
        if (rows <= panel.Height)
            yield break;

        // Unless a mux ratio is sent, drawing on half of a full-width screen is more likely a partial update than short
        // glass.
        var mayBeOverdriven = DrivenRows is not null || isNarrow || chip.OftenDrivesUnusedRows;
        if (mayBeOverdriven && WithUsualWiring(panel, rows) is { } wired)
            yield return wired;
        if (isNarrow && DrivenRows is not null)
            yield return ShowingTopRows(panel, rows, isUsual: false);
    }

    /// <summary>The panel on whichever lines the init sequence puts the first rows of the RAM.</summary>
    private GlassCandidate ShowingTopRows(Glass panel, int rows, bool isUsual)
    {
        // With every line driven, an offset rolls the picture and does not move it to other lines.
        var offset = rows == chip.Rows ? 0 : traffic.Settings.GetValueOrDefault(Offset);
        var topLine = _orientation.IsReversed ? rows - 1 + offset : panel.Height - 1 + chip.Rows - offset;
        var keepsLines = DrivenRows is null && !traffic.Settings.ContainsKey(Offset);
        var glass = panel with
        {
            TopLine = keepsLines ? panel.TopLine : topLine % chip.Rows,
            Alternating = Alternates ?? panel.Alternating,
            Swapped = traffic.Settings.GetValueOrDefault(ComSwap) == 1,
        };
        var shown = new RamArea(0, 0, 0, (panel.Height - 1) / Gddram.RowsPerPage);
        return new GlassCandidate(glass, shown, rows, isUsual);
    }

    /// <summary>The panel as modules wire it, if whole pages of the RAM then show on it in their order.</summary>
    private GlassCandidate? WithUsualWiring(Glass panel, int rows)
    {
        var registers = new Registers(chip);
        registers.Set(Multiplex, rows - 1);
        registers.Set(ComScan, _orientation.IsReversed ? 1 : 0);
        registers.Set(ComAlternating, (Alternates ?? panel.Alternating) ? 1 : 0);
        registers.Set(ComSwap, traffic.Settings.GetValueOrDefault(ComSwap));
        registers.Set(Offset, traffic.Settings.GetValueOrDefault(Offset));
        var places = Enumerable.Range(0, panel.Height).Select(y => panel.PlaceOfRow(y, registers, chip) ?? -1).ToList();
        if (!_orientation.IsReversed)
            places.Reverse();
        var top = places[0];
        var showsWholePages =
            top % Gddram.RowsPerPage == 0 && places.SequenceEqual(Enumerable.Range(top, panel.Height));
        if (!showsWholePages)
            return null;
        var shown = new RamArea(0, 0, top / Gddram.RowsPerPage, places[^1] / Gddram.RowsPerPage);
        return new GlassCandidate(panel, shown, rows, IsUsual: true);
    }

    private IEnumerable<GlassCandidate> ColumnPlacements(GlassCandidate candidate)
    {
        var panel = candidate.Glass;
        var usual = panel;
        if (panel.Width == PagedChip.FullWidth)
            usual = panel.StartingAt(chip.UsualFirstColumn, chip, remapped: true);
        yield return At(candidate, usual.FirstColumn(chip, _orientation.IsRemapped), isUsual: true);

        if (traffic.Drawn.FirstColumnOfRows(panel.Width) is not { } drawn || drawn + panel.Width > chip.Columns)
            yield break;

        // Drivers often keep their column offset when they turn the picture.
        bool BeginsThere(Glass glass) =>
            glass.FirstColumn(chip, remapped: true) == drawn || glass.FirstColumn(chip, remapped: false) == drawn;
        yield return At(candidate, drawn, isUsual: BeginsThere(usual) || BeginsThere(panel));
    }

    private GlassCandidate At(GlassCandidate candidate, int column, bool isUsual) =>
        candidate with
        {
            Glass = candidate.Glass.StartingAt(column, chip, _orientation.IsRemapped),
            Shown = candidate.Shown with { Left = column, Right = column + candidate.Glass.Width - 1 },
            IsUsual = candidate.IsUsual && isUsual,
        };
}
