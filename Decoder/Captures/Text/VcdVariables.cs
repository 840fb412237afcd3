using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using OledTrace.Basics;

namespace OledTrace.Captures.Text;

/// <summary>The variables of a VCD file, found by the identifiers that its value changes use.</summary>
internal sealed partial class VcdVariables
{
    // Identifiers of one or two characters, which nearly all are, index an array.
    private const int ShortKeys = 1 << 16;

    // The multiplier of the 64-bit FNV-1a hash.
    private const ulong HashPrime = 0x100000001B3;

    // Every bit repeats its variable's name and scopes, so a small header could otherwise fill the memory.
    private const long MaxNameLength = 2L * Limits.MetadataBytes;

    private readonly VcdBit[]?[] _byShortKey = new VcdBit[ShortKeys][];
    private readonly Dictionary<ulong, VcdBit[]> _byLongKey = [];
    private long _declaredBits;
    private long _nameLength;

    /// <summary>Every bit, in the order of declaration, a vector's lowest first.</summary>
    public List<VcdBit> Bits { get; } = [];

    /// <summary>
    /// A variable's bits, rightmost digit first. Empty for those that are no logic signals, and null if undeclared.
    /// </summary>
    public VcdBit[]? Find(ReadOnlySpan<byte> identifier)
    {
        var key = Key(identifier);
        return key < ShortKeys ? _byShortKey[key] : _byLongKey.GetValueOrDefault(key);
    }

    /// <summary>Adds a variable, or another name for the one that has this identifier.</summary>
    /// <param name="identifier">What the value changes call the variable.</param>
    /// <param name="width">0 if it is no logic signal.</param>
    /// <param name="nameWords">The name, and perhaps a range such as [7:0].</param>
    /// <param name="scopes">The scopes round it, outermost first.</param>
    public void Declare(string identifier, int width, List<string> nameWords, List<string> scopes)
    {
        var scopedNameLength = nameWords.Sum(word => word.Length) + scopes.Sum(scope => scope.Length + 1);
        CountAgainstLimits(width, scopedNameLength);

        var identifierBytes = Encoding.UTF8.GetBytes(identifier);
        var bits = Find(identifierBytes) ?? AddBits(Key(identifierBytes), width, scopes.Count);
        var name = string.Join(' ', nameWords).Replace(" [", "[", StringComparison.Ordinal);
        foreach (var (bit, bitName) in bits.Zip(BitNames(name, width)))
        {
            bit.Names.Add(bitName);
            bit.Names.Add(string.Join('.', scopes.Append(bitName)));
        }
    }

    /// <summary>The characters themselves where they fit, and otherwise their hash.</summary>
    private static ulong Key(ReadOnlySpan<byte> identifier)
    {
        var fits = identifier.Length <= sizeof(ulong);
        ulong key = 0;
        foreach (var character in identifier)
            key = fits ? (key << 8) | character : (key ^ character) * HashPrime;
        return key;
    }

    /// <summary>Rightmost digit first: "bus[2:0]" gives bus[0], bus[1] and bus[2].</summary>
    private static IEnumerable<string> BitNames(string name, int width)
    {
        var rightmost = 0;
        var step = 1;
        var range = BitRange().Match(name);
        if (range.Success)
        {
            var leftmost = int.Parse(range.Groups["left"].ValueSpan, CultureInfo.InvariantCulture);
            rightmost = int.Parse(range.Groups["right"].ValueSpan, CultureInfo.InvariantCulture);
            step = leftmost >= rightmost ? 1 : -1;
            name = name[..range.Index];
        }

        if (width == 1)
            return [name];
        return Enumerable.Range(0, width).Select(digit => $"{name}[{rightmost + (step * digit)}]");
    }

    private void CountAgainstLimits(int width, int scopedNameLength)
    {
        _declaredBits += Math.Max(1, width);
        _nameLength += (width + 1L) * scopedNameLength;
        if (_declaredBits > Limits.SimulatorSignals || _nameLength > MaxNameLength)
        {
            throw new CaptureException(
                $"The VCD file declares more than {Limits.SimulatorSignals} signal bits "
                    + $"or {MaxNameLength >> 20} MiB of names. Dump only the scope with the display's lines."
            );
        }
    }

    private VcdBit[] AddBits(ulong key, int width, int depth)
    {
        var bits = new VcdBit[width];
        for (var i = 0; i < width; i++)
            bits[i] = new VcdBit(depth, width);
        Bits.AddRange(bits);

        if (key < ShortKeys)
            _byShortKey[key] = bits;
        else
            _byLongKey[key] = bits;
        return bits;
    }

    [GeneratedRegex(@"\[(?<left>-?[0-9]{1,6}):(?<right>-?[0-9]{1,6})\]$")]
    private static partial Regex BitRange();
}
