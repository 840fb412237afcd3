using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using OledTrace.Basics;
using OledTrace.Timing;

namespace OledTrace.Buses;

/// <summary>
/// Turns edges into bus events, and hands the intervals between them to the meters. It can stop after any edge.
/// </summary>
internal abstract partial class BusDecoder(Wiring wiring, MeterBank meters)
{
    protected const long Never = TimeBase.Never;

    private bool _hasStarted;

    /// <summary>What has been decoded since the caller last cleared or replaced it.</summary>
    public List<BusEvent> Events { get; set; } = [];

    /// <summary>The levels of all lanes before the next edge.</summary>
    protected ulong Levels { get; set; }

    public static BusDecoder Create(Wiring wiring, MeterBank meters)
    {
        if (!wiring.IsComplete)
            return new NoLines(wiring, meters);

        return wiring.Bus switch
        {
            BusKind.I2c => new I2cDecoder(wiring, meters),
            BusKind.Spi4 or BusKind.Spi3 => new SpiDecoder(wiring, meters),
            _ => new ParallelDecoder(wiring, meters),
        };
    }

    public void Decode(ReadOnlySpan<Edge> edges)
    {
        if (_opening == Opening.Undecided)
        {
            DecodeOpening(edges, isAll: false);
            return;
        }

        while (!edges.IsEmpty)
        {
            PassBoundariesUpTo(edges[0].Time);
            var count = CountBefore(edges, NextBoundary);
            var firstEvent = Events.Count;
            DecodeStretch(edges[..count]);
            if (_isDisregarding)
                MarkDisregarded(firstEvent);
            edges = edges[count..];
        }
    }

    /// <summary>Decodes what is still held at the end of the capture.</summary>
    public void Finish()
    {
        if (_opening == Opening.Undecided)
            DecodeOpening([], isAll: true);
        CutShort();
    }

    /// <summary>Gives up what the end of the capture, or a gap in it, has cut short.</summary>
    protected virtual void CutShort() { }

    /// <summary>Called once, when <see cref="Levels"/> holds the capture's initial levels.</summary>
    protected virtual void Begin(long time) { }

    /// <summary>Forgets any open byte and transfer, and goes on from <see cref="Levels"/>.</summary>
    protected virtual void Restart(long time, bool followsGap) { }

    /// <summary>Called when the chip comes out of reset, or gets its supply.</summary>
    protected virtual void ChipWoke() { }

    /// <summary>Takes the edges before the first that moves one of <see cref="SideLines"/>, and counts them.</summary>
    protected abstract int Run(ReadOnlySpan<Edge> edges);

    // List.Add would copy the struct in wide loads just after its narrow stores, which stalls the processor.
    [MethodImpl(MethodImplOptions.NoInlining)]
    protected void Emit(BusEventKind kind, long time, long end, int value = 0, BusTraits traits = BusTraits.None)
    {
        CollectionsMarshal.SetCount(Events, Events.Count + 1);
        CollectionsMarshal.AsSpan(Events)[^1] = new BusEvent(kind, time, end, (byte)value, traits);
    }

    protected void EmitGlitch(PinRole line, long from, long to)
    {
        if (IsJudgedSince(from))
            Emit(BusEventKind.Glitch, from, to, (int)line);
    }

    protected void EmitPartialByte(long from, long to, int bits, bool isCut)
    {
        var traits = isCut || !IsJudgedSince(from) ? BusTraits.Cut : BusTraits.None;
        Emit(BusEventKind.PartialByte, from, to, bits, traits);
    }

    private void DecodeStretch(ReadOnlySpan<Edge> edges)
    {
        if (!_hasStarted)
            Start(edges[0]);

        var at = Run(edges);
        while (at < edges.Length)
        {
            TakeSideEdge(edges[at]);
            at++;
            at += Run(edges[at..]);
        }
    }

    private void Start(Edge first)
    {
        Levels = first.Levels;
        _gapStart = first.Time;
        StopJudgingIfDue(Levels);
        EmitSideLevels(first, SideLines, BusTraits.Cut);
        Begin(first.Time);
        _hasStarted = true;
    }

    /// <summary>For analyzer tables, whose events come ready made.</summary>
    private sealed class NoLines(Wiring wiring, MeterBank meters) : BusDecoder(wiring, meters)
    {
        protected override int Run(ReadOnlySpan<Edge> edges) => edges.Length;
    }
}
