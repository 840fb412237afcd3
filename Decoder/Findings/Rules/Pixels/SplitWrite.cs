using OledTrace.Transactions;

namespace OledTrace.Findings;

/// <summary>
/// Recognises one long I2C write that a bus driver has cut into pieces without repeating the control byte. The first
/// pixel of a piece can look like a control byte, so the pieces are known by their lengths: they are equally long, and
/// add up to one control byte and the pixels that the address asks for.
/// </summary>
internal sealed class SplitWrite
{
    private const int ShortestPiece = 8;

    // A write of commands that is longer than this is no init sequence.
    private const int MaxBytesOfInit = 48;

    // A control byte and both window commands.
    private const int BytesOfAddressWrite = 7;

    private long _pieceBytes;
    private long _sum;
    private long _announced;
    private int _piecesOfCommands;
    private int _pieces;
    private byte? _control;
    private bool _isEveryPieceWhole;

    public long PieceBytes => _pieceBytes;

    public long Start { get; private set; }

    /// <summary>When the second piece began.</summary>
    public long FirstCut { get; private set; }

    /// <summary>Whether this write is seen to be a later piece.</summary>
    /// <param name="write">The next write to the display.</param>
    /// <param name="room">If it holds the first pixels after an address, how many that announces, and else 0.</param>
    public bool IsContinuedBy(Transfer write, long room)
    {
        var goesOn = _pieces > 0 && write.Length <= _pieceBytes && _sum == _pieces * _pieceBytes && _sum <= _announced;
        if (!goesOn)
        {
            Begin(write, room);
            return false;
        }

        if (++_pieces == 2)
            FirstCut = write.Time;
        _sum += write.Length;
        var isWholePiece = write.Length == _pieceBytes;
        _piecesOfCommands += isWholePiece && write.DataBytes == 0 ? 1 : 0;

        // Whole writes of pixels, with or without the next address, may add up by chance.
        var isAddress = write is { DataBytes: 0, Length: > 1 and <= BytesOfAddressWrite };
        var isPixels = write.Length > 1 && write.DataBytes == write.Length - 1;
        _isEveryPieceWhole &= isAddress || (isPixels && write.FirstControl == _control);
        var addsUp = _sum == _announced + 1 && (_pieces > 2 || write.Length != 2) && !_isEveryPieceWhole;
        return addsUp || _piecesOfCommands >= (_pieceBytes > MaxBytesOfInit ? 1 : 2);
    }

    private void Begin(Transfer write, long room)
    {
        var isFirstPiece = room > 0 && write.Length >= ShortestPiece && write.DataBytes == write.Length - 1;
        _pieces = isFirstPiece ? 1 : 0;
        Start = write.Time;
        _control = write.FirstControl;
        _pieceBytes = write.Length;
        _sum = write.Length;
        _announced = room;
        _piecesOfCommands = 0;
        _isEveryPieceWhole = true;
    }
}
