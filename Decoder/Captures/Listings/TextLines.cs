using System.Text;
using OledTrace.Basics;
using OledTrace.Captures.Text;

namespace OledTrace.Captures.Listings;

/// <summary>The lines of a text that are not blank, one at a time.</summary>
internal sealed class TextLines(Stream stream) : IDisposable
{
    private readonly ByteSource _bytes = new(stream, "The listing");
    private readonly byte[] _line = new byte[Limits.LineBytes];
    private int _length;
    private long _breaks;

    /// <summary>The current line's number, from 1.</summary>
    public long Number { get; private set; }

    public ReadOnlySpan<byte> Current => _line.AsSpan(0, _length);

    /// <summary>The whole lines in the head of a file.</summary>
    public static TextLines OfHead(CaptureInput input) => new(new MemoryStream(input.WholeLinesOfHead.ToArray()));

    /// <summary>False at the end.</summary>
    public bool Next()
    {
        while (!_bytes.Peek().IsEmpty)
        {
            ReadLine();
            if (Current.ContainsAnyExcept(CsvRows.Blank))
                return true;
        }

        return false;
    }

    /// <summary>Moves past the line with this number.</summary>
    public void SkipTo(long number)
    {
        while (Number < number)
        {
            if (!Next())
                return;
        }
    }

    public override string ToString() => Encoding.UTF8.GetString(Current);

    public void Dispose() => _bytes.Dispose();

    private void ReadLine()
    {
        Number = _breaks + 1;
        _length = 0;
        var isUnfinished = true;
        while (isUnfinished && _bytes.Peek() is { IsEmpty: false } ahead)
        {
            var end = ahead.IndexOfAny("\r\n"u8);
            isUnfinished = end < 0;
            var piece = isUnfinished ? ahead : ahead[..end];
            if (piece.Length > _line.Length - _length)
                throw CsvRows.LineTooLong(Number);
            piece.CopyTo(_line.AsSpan(_length));
            _length += piece.Length;
            _bytes.Advance(piece.Length);
        }

        if (isUnfinished)
            return;
        _breaks++;
        if (_bytes.ReadByte() == '\r' && _bytes.Peek() is [(byte)'\n', ..])
            _bytes.Advance(1);
    }
}
