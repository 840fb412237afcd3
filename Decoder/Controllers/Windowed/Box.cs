using System.Numerics;

namespace OledTrace.Controllers.Windowed;

/// <summary>The addresses between two corners, both included.</summary>
internal readonly record struct Box(int Top, int Left, int Bottom, int Right)
{
    public int Height => Bottom - Top + 1;

    public IEnumerable<RamAddress> Addresses
    {
        get
        {
            for (var row = Top; row <= Bottom; row++)
            {
                for (var column = Left; column <= Right; column++)
                    yield return new RamAddress(row, column);
            }
        }
    }

    /// <summary>The box of a drawing command, whichever way round its corners come.</summary>
    public static Box Of(ReadOnlySpan<byte> command, Chip chip)
    {
        var a = Corner(command[1..], chip);
        var b = Corner(command[3..], chip);
        return new Box(
            Math.Min(a.Row, b.Row),
            Math.Min(a.Column, b.Column),
            Math.Max(a.Row, b.Row),
            Math.Max(a.Column, b.Column)
        );
    }

    /// <summary>The address in two arguments, of which the chip keeps the low bits.</summary>
    public static RamAddress Corner(ReadOnlySpan<byte> arguments, Chip chip)
    {
        var rowMask = (int)BitOperations.RoundUpToPowerOf2((uint)chip.Rows) - 1;
        return new RamAddress(arguments[1] & rowMask, arguments[0] & chip.ColumnMask);
    }

    public bool IsOnEdge(RamAddress address) =>
        address.Row == Top || address.Row == Bottom || address.Column == Left || address.Column == Right;
}
