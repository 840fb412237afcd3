using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace OledTrace.Captures.Archives;

/// <summary>
/// The CRC-32 of ZIP. Where the processor multiplies polynomials in wide vectors, long input is first folded into 128
/// bytes with the same CRC, at twice the speed of <see cref="Crc32"/>.
/// </summary>
internal sealed class MemberCrc
{
    private const int RowBytes = 128;

    // The powers of x that move each half of a 16-byte lane on by a row, 1024 + 32 and 1024 - 32, modulo the
    // polynomial and bit-reversed. Intel, "Fast CRC Computation for Generic Polynomials Using PCLMULQDQ".
    private const ulong FirstHalfFactor = 0x1_E88E_F372;
    private const ulong SecondHalfFactor = 0x1_4A7F_E880;

    private readonly Crc32 _crc = new();

    public uint Value => _crc.GetCurrentHashAsUInt32();

    public void Reset() => _crc.Reset();

    public void Append(ReadOnlySpan<byte> bytes)
    {
        var folded = Pclmulqdq.V256.IsSupported && bytes.Length > RowBytes ? AppendRows(bytes) : 0;
        _crc.Append(bytes[folded..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ulong> MovedOn(Vector256<ulong> lanes, Vector256<ulong> factors)
    {
        const byte FirstHalves = 0x00;
        const byte SecondHalves = 0x11;

        var first = Pclmulqdq.V256.CarrylessMultiply(lanes, factors, FirstHalves);
        var second = Pclmulqdq.V256.CarrylessMultiply(lanes, factors, SecondHalves);
        return first ^ second;
    }

    private static Vector256<ulong> InFirstBytes(uint register) => Vector256.CreateScalar((ulong)register);

    /// <summary>Appends the whole rows, and returns the number of their bytes.</summary>
    private int AppendRows(ReadOnlySpan<byte> bytes)
    {
        var rows = MemoryMarshal.Cast<byte, Row>(bytes);
        var factors = Vector256.Create(FirstHalfFactor, SecondHalfFactor, FirstHalfFactor, SecondHalfFactor);
        var (a, b, c, d) = rows[0];

        // A CRC's register acts as if it were added to the next four bytes. It holds the inverse of the value.
        a ^= InFirstBytes(~Value);
        foreach (ref readonly var row in rows[1..])
        {
            a = MovedOn(a, factors) ^ row.A;
            b = MovedOn(b, factors) ^ row.B;
            c = MovedOn(c, factors) ^ row.C;
            d = MovedOn(d, factors) ^ row.D;
        }

        // The fresh register is added likewise, so that it cancels.
        _crc.Reset();
        var residue = new Row(a ^ InFirstBytes(~Value), b, c, d);
        _crc.Append(MemoryMarshal.AsBytes(new ReadOnlySpan<Row>(in residue)));
        return rows.Length * RowBytes;
    }

    private readonly record struct Row(Vector256<ulong> A, Vector256<ulong> B, Vector256<ulong> C, Vector256<ulong> D);
}
