using OledTrace.Controllers;

namespace OledTrace.Synthesis.Bench;

/// <summary>A display as its firmware drives it.</summary>
internal sealed record Display(Library Library, Chip Chip, Glass Glass, bool IsUpsideDown)
{
    /// <summary>The column address of the glass's left edge.</summary>
    public int FirstColumn { get; init; } = Glass.FirstColumn(Chip, remapped: true);

    /// <summary>The page of the RAM that the start line puts at the top of the glass.</summary>
    public int FirstPage { get; init; }

    public CellFormat Format => Library.Format;

    public bool HasShades => Format != CellFormat.Page;

    public Area Whole => new(0, Glass.Width / Format.Width, 0, Glass.Height / Format.Height);

    /// <summary>The mux ratio. The SH1107 scans its glass from side to side.</summary>
    public int Lines => Chip == Chips.Sh1107 ? Glass.Width : Glass.Height;

    /// <summary>
    /// The display offset on a chip with 128 lines. Small glass is on the SH1107's middle lines, and on the SSD1327's
    /// last.
    /// </summary>
    public int Offset
    {
        get
        {
            const int AllLines = 128;
            var upright = (AllLines - Lines) / (Chip == Chips.Sh1107 ? 2 : 1);
            return IsUpsideDown ? (AllLines - upright) % AllLines : upright;
        }
    }
}
