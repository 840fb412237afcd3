using static OledTrace.Controllers.Register;

namespace OledTrace.Controllers.Paged;

/// <summary>Works out the state in which the capture finds a chip, once the chip and the glass are chosen.</summary>
internal sealed class StartingStateGuess(TrafficSample sample, TrafficProfile traffic, PagedChip chip, Glass glass)
{
    /// <summary>What <see cref="WithoutInitSequence"/> takes for granted.</summary>
    public AssumedStart Assumptions => new(ImpliedMode, FramesBeginAtTopLeft: IsUnaddressed);

    private bool IsUnaddressed => traffic.HasPixels && !traffic.Drawn.PlacesColumn;

    private AddressingMode ImpliedMode
    {
        get
        {
            if (!chip.HasWindows || (traffic.Drawn.IsPageByPage && traffic.Drawn.PlacesPage))
                return AddressingMode.Page;
            return traffic.Pixels.IsVertical ? AddressingMode.Vertical : AddressingMode.Horizontal;
        }
    }

    public StartingState AfterReset()
    {
        if (sample.BeginsWithReset || traffic.BeginsWithDisplayOff)
            return new StartingState { StartsFromReset = true };

        // The capture may have just missed the addressing mode, which some drivers set first of all.
        return new StartingState
        {
            StartsFromReset = true,
            AssumedSettings = new() { [Mode] = (int)ImpliedMode },
        };
    }

    /// <summary>
    /// The mux ratio to assume. With all rows driven, short glass shows the last pages, so a driver that draws only
    /// there is taken to drive all rows.
    /// </summary>
    public int RowsDrivenOnGivenGlass()
    {
        var rows = traffic.Drawn.Rows;
        var drawsBelow = rows.Any(row => row.Page * Gddram.RowsPerPage >= glass.Height);
        var drawsTop = rows.Any(row => row.Page == 0);
        return drawsBelow && !drawsTop && !traffic.Drawn.IsDoubleBuffered ? chip.Rows : glass.Height;
    }

    public StartingState WithoutInitSequence(int drivenRows)
    {
        var drawn = traffic.Drawn;
        return new StartingState
        {
            AwaitsRow = drawn.PlacesPage,
            AwaitsColumn = drawn.PlacesColumn,
            IsUnaddressed = IsUnaddressed && !drawn.PlacesPage,
            UnplacedUntil = drawn.PlacesColumn ? long.MinValue : sample.CutTransferEnd ?? long.MinValue,
            CutArguments = traffic.CutArguments,
            AssumedSettings = AssumedSettings(drivenRows),
        };
    }

    private Dictionary<Register, int> AssumedSettings(int drivenRows)
    {
        var orientation = Orientation.Of(traffic.SettingsBeforePixels, startsFromReset: false);
        var assumed = new Dictionary<Register, int>
        {
            [Power] = 1,
            [Mode] = (int)ImpliedMode,
            [SegmentRemap] = orientation.IsRemapped ? 1 : 0,
            [ComScan] = orientation.IsReversed ? 1 : 0,
            [Multiplex] = drivenRows - 1,
            [Offset] = drivenRows == chip.Rows ? 0 : glass.OffsetFor(chip, orientation.IsReversed),
            [StartLine] = traffic.Drawn.FirstStartLine,
            [ComAlternating] = glass.Alternating ? 1 : 0,
            [ComSwap] = glass.Swapped ? 1 : 0,
        };

        // A driver that never places the pointer has made the window as large as the glass.
        if (IsUnaddressed && chip.HasWindows)
        {
            var left = glass.FirstColumn(chip, orientation.IsRemapped);
            assumed[ColumnStart] = left;
            assumed[ColumnEnd] = left + glass.Width - 1;
            assumed[RowEnd] = (glass.Height - 1) / Gddram.RowsPerPage;
        }

        return assumed;
    }
}
