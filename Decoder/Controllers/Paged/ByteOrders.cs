using OledTrace.Basics;

namespace OledTrace.Controllers.Paged;

/// <summary>Tries the orders in which firmware mistakenly keeps a screen's bytes.</summary>
/// <param name="bytes">A screen as the RAM holds it, page by page.</param>
/// <param name="width">The bytes in a page.</param>
/// <param name="chip">The chip, for the commands of a fix.</param>
/// <param name="isVertical">Whether they were sent down the columns.</param>
internal sealed class ByteOrders(byte[] bytes, int width, Chip chip, bool isVertical)
{
    private const int ByteBits = 8;

    // A few characters.
    private const int MinEdges = 100;

    // Lines and shapes have fewer edges than scattered dots would. Textures and noise have as many.
    private const double ShareOfChanceEdges = 0.8;

    // Text that is drawn rightly costs about as much in any other order, and noise the same in all.
    private const double ShareOfCost = 0.72;

    // A picture changes from row to row at least this share as often as along them. A pattern that repeats does not.
    private const double MinBalance = 0.35;

    // In any wrong order, one page has nothing to do with the next. Tiles and stripes run on regardless.
    private const double TimesAsManyBreaks = 1.3;

    private readonly PageBoundaries _boundaries = new(bytes, width);
    private readonly int _pages = bytes.Length / width;

    public WrongPixelOrder? Find() => ByNeighbours() ?? (isVertical ? null : ByPageBoundaries());

    private static string Count(RowMatch match) => $"{match.Continuing} of {match.Edges}";

    /// <summary>The pixels that differ from those a stride before, scaled up to all bytes.</summary>
    private static double Roughness(byte[] sent, int stride)
    {
        var changes = 0L;
        for (var at = stride; at < sent.Length; at++)
            changes += byte.PopCount((byte)(sent[at] ^ sent[at - stride]));
        return changes * sent.Length / (double)(sent.Length - stride);
    }

    /// <summary>Finds which earlier byte lies side by side with each: the one before, or one further back.</summary>
    private WrongPixelOrder? ByNeighbours()
    {
        var edges = bytes.Sum(value => int.PopCount((value ^ (value >> 1)) & 0x7F));
        var litShare = bytes.Sum(value => int.PopCount(value)) / (double)(ByteBits * bytes.Length);
        var chanceEdges = 2 * litShare * (1 - litShare) * (ByteBits - 1) * bytes.Length;
        if (edges < MinEdges || edges > ShareOfChanceEdges * chanceEdges || !_boundaries.CutPicture(TimesAsManyBreaks))
            return null;
        var sent = isVertical ? DownTheColumns() : bytes;
        int[] strides = [width / ByteBits, isVertical ? 1 : _pages];
        if (Array.Exists(strides, stride => Roughness(sent, stride) < MinBalance * edges))
            return null;

        var asDrawn = CostOfPages(bytes);
        var asRows = Math.Min(CostOfRows(sent, topBitFirst: true), CostOfRows(sent, topBitFirst: false));
        var turned = CostOfPages(isVertical ? sent : AsIfDownTheColumns());
        var least = Math.Min(asRows, turned);
        if (least > ShareOfCost * asDrawn)
            return null;
        return asRows < turned ? RowMajor() : WrongDirection();
    }

    private double CostOfPages(byte[] pages) =>
        PictureCost.Bits(width, _pages * ByteBits, (x, y) => (pages[(y / ByteBits * width) + x] >> (y % ByteBits)) & 1);

    private double CostOfRows(byte[] rows, bool topBitFirst)
    {
        var flip = topBitFirst ? ByteBits - 1 : 0;
        return PictureCost.Bits(width, _pages * ByteBits, (x, y) =>
            (rows[((y * width) + x) / ByteBits] >> ((x % ByteBits) ^ flip)) & 1
        );
    }

    private byte[] AsIfDownTheColumns() =>
        [.. Enumerable.Range(0, bytes.Length).Select(at => bytes[(at % width * _pages) + (at / width)])];

    private byte[] DownTheColumns() =>
        [.. Enumerable.Range(0, bytes.Length).Select(at => bytes[(at % _pages * width) + (at / _pages)])];

    private WrongPixelOrder RowMajor() =>
        new(
            WrongPixelOrderKind.RowMajor,
            $"Read as rows of {width / ByteBits} bytes, each with eight pixels side by side, the picture is much "
                + "more regular. The chip takes a byte for eight pixels above each other, "
                + "so the glass shows scrambled stripes.",
            "Convert the bitmap to pages: a byte for each column of eight rows, with the top pixel in bit 0."
        );

    private WrongPixelOrder WrongDirection()
    {
        var meant = isVertical ? AddressingMode.Horizontal : AddressingMode.Vertical;
        var order = isVertical ? "along the pages" : "down the columns";
        var mode = chip.HasWindows ? $"Send {chip.Commands.Hex(Register.Mode, (int)meant)}, or reorder" : "Reorder";
        return new WrongPixelOrder(
            WrongPixelOrderKind.WrongDirection,
            $"The picture is much more regular if the bytes run {order}, "
                + "but the chip's pointer runs the other way. The glass shows scrambled stripes.",
            $"{mode} the buffer to suit the addressing mode."
        );
    }

    private WrongPixelOrder? ByPageBoundaries()
    {
        if (_boundaries.Reversed() is { } reversed)
        {
            return new WrongPixelOrder(
                WrongPixelOrderKind.ReversedBits,
                $"With the bits of each byte reversed, {Count(reversed)} outlines join up from page to page; "
                    + $"as sent, {Count(_boundaries.AsDrawn)} do. Each strip of eight rows is upside down.",
                "Put the top pixel of each byte in bit 0."
            );
        }

        if (_boundaries.AtOtherStride() is not { } other)
            return null;
        return new WrongPixelOrder(
            WrongPixelOrderKind.WrongStride,
            $"With {other.Stride} bytes to a page, {Count(other)} outlines join up from page to page; "
                + $"with the {width} that are drawn, {Count(_boundaries.AsDrawn)} do. The picture is sheared.",
            $"Make the window {other.Stride} columns wide, or send {width} bytes of each page."
        );
    }
}
