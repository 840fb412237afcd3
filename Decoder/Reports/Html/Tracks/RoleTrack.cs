using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Sessions;
using OledTrace.Transactions;

namespace OledTrace.Reports.Html.Tracks;

/// <summary>
/// What the display takes its bytes for. Those of one kind within a transfer are one item: its time, length, kind,
/// and the number of bytes or, for a control byte, its value.
/// </summary>
internal sealed class RoleTrack : Track
{
    // Without a select, one transfer may never end.
    private const int MaxBytesOfItem = 4096;

    private readonly Controller _controller;
    private Transaction _first;
    private long _end;
    private int _bytes;

    public RoleTrack(Pipeline pipeline, Spool spool, TickRange wanted)
        : base("roles", spool, wanted, weightOfByte: sizeof(double))
    {
        _controller = pipeline.Controller;
        _controller.Received += Add;
        pipeline.Transactions.TransferEnded += _ => Flush();
    }

    public override void Finish()
    {
        Flush();
        base.Finish();
    }

    private void Add(Transaction next)
    {
        var followsPause = _controller.BreaksRun(next.Time - _end, next.End - next.Time);
        var isOtherKind = next.Kind != _first.Kind || next.Kind == TransactionKind.Control;
        if (isOtherKind || followsPause || _bytes == MaxBytesOfItem)
            Flush();
        if (_bytes++ == 0)
            _first = next;
        _end = next.End;
    }

    private void Flush()
    {
        if (_bytes > 0 && IsWanted(_first.Time, _end))
        {
            Prepare(_first.Time);
            WriteTime(_first.Time);
            Buffer.Count(Math.Max(0, _end - _first.Time));
            Buffer.Count((int)_first.Kind);
            Buffer.Count(_first.Kind == TransactionKind.Control ? _first.Value : _bytes);
        }

        _bytes = 0;
    }
}
