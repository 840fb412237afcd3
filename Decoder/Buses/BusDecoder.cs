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
    private long _lastTime;

    /// <summary>What has been decoded since the caller last cleared or replaced it.</summary>
    public List<BusEvent> Events { get; set; } = [];

    /// <summary>The levels of all channels before the next edge.</summary>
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
        if (!edges.IsEmpty)
            _lastTime = edges[^1].Time;
        DecodeOrKeep(edges, isEnd: false);
    }

    /// <summary>Decodes what is still waiting at the end of the capture.</summary>
    public void Finish()
    {
        DecodeOrKeep([], isEnd: true);
        CutShort(_lastTime);
        ReleaseShortPulses(areGlitches: true);
    }

    /// <summary>Gives up what the end of the capture, or a gap in it, has cut short.</summary>
    protected virtual void CutShort(long time) { }

    /// <summary>Called once, when <see cref="Levels"/> holds the capture's initial levels.</summary>
    protected virtual void Begin(long time) { }

    /// <summary>Forgets any open byte and transfer, and goes on from <see cref="Levels"/>.</summary>
    protected virtual void Restart(long time, bool followsGap) { }

    /// <summary>Called when the chip comes out of reset, or gets its supply.</summary>
    protected virtual void ChipWoke() { }

    /// <summary>
    /// Takes the edges before the first that moves one of <see cref="SideLines"/>, or that has to wait, and counts
    /// them.
    /// </summary>
    protected abstract int Run(ReadOnlySpan<Edge> edges);

    // List.Add would copy the struct in wide loads just after its narrow stores, which stalls the processor.
    [MethodImpl(MethodImplOptions.NoInlining)]
    protected void Emit(BusEventKind kind, long time, long end, int value = 0, BusTraits traits = BusTraits.None)
    {
        CollectionsMarshal.SetCount(Events, Events.Count + 1);
        CollectionsMarshal.AsSpan(Events)[^1] = new BusEvent(kind, time, end, (byte)value, traits);
    }

    /// <summary>Returns the number of edges taken, which is less than all if the decoder waits for more.</summary>
    private int DecodeStretch(ReadOnlySpan<Edge> edges)
    {
        if (!_hasStarted)
            Start(edges[0]);

        var at = Run(edges);
        while (at < edges.Length && ((edges[at].Levels ^ Levels) & SideLines) != 0)
        {
            TakeSideEdge(edges[at]);
            at++;
            at += Run(edges[at..]);
        }

        return at;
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
