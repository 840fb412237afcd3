namespace OledTrace.Reports.Images;

/// <summary>The variable-width LZW of GIF89a, appendix F.</summary>
/// <param name="indexBits">The bits of a palette index, which GIF calls the minimum code size.</param>
internal sealed class LzwEncoder(byte indexBits)
{
    private const int LastCodeWidth = 12;
    private const int MaxCodes = 1 << LastCodeWidth;
    private const int BitsPerByte = 8;

    // Maps a string's code and one more index to the code of the longer string, or to 0 if that has none yet.
    private readonly short[] _longerStrings = new short[MaxCodes << indexBits];
    private int _nextCode;
    private int _codeWidth;

    // Codes are packed from the lowest bit up. These are the bits that do not yet fill a byte.
    private int _pendingBits;
    private int _pendingCount;

    public byte MinimumCodeSize => indexBits;

    // The codes below these stand for the palette's indexes.
    private int ClearCode => 1 << indexBits;

    private int EndCode => ClearCode + 1;

    public List<byte> Compress(byte[] indexes)
    {
        var output = new List<byte>();
        _pendingBits = 0;
        _pendingCount = 0;
        ClearTable();
        Put(ClearCode, output);

        int prefix = indexes[0];
        foreach (var index in indexes.AsSpan(1))
        {
            var entry = (prefix << indexBits) | index;
            var longer = _longerStrings[entry];
            if (longer != 0)
            {
                prefix = longer;
                continue;
            }

            Put(prefix, output);
            AssignCode(entry, output);
            prefix = index;
        }

        Put(prefix, output);
        Put(EndCode, output);
        output.Add((byte)_pendingBits);
        return output;
    }

    /// <summary>Gives a new string the next code. When none is left, both sides start afresh.</summary>
    private void AssignCode(int entry, List<byte> output)
    {
        if (_nextCode < MaxCodes)
        {
            _longerStrings[entry] = (short)_nextCode;
            _nextCode++;
        }
        else
        {
            Put(ClearCode, output);
            ClearTable();
        }
    }

    private void ClearTable()
    {
        Array.Clear(_longerStrings);
        _nextCode = EndCode + 1;
        _codeWidth = indexBits + 1;
    }

    private void Put(int code, List<byte> output)
    {
        _pendingBits |= code << _pendingCount;
        _pendingCount += _codeWidth;
        while (_pendingCount >= BitsPerByte)
        {
            output.Add((byte)_pendingBits);
            _pendingBits >>= BitsPerByte;
            _pendingCount -= BitsPerByte;
        }

        var nextCodeIsWider = _nextCode == 1 << _codeWidth;
        if (nextCodeIsWider && _codeWidth < LastCodeWidth)
            _codeWidth++;
    }
}
