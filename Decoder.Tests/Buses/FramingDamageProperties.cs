using CsCheck;
using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Synthesis;

namespace OledTrace.Tests.Buses;

/// <summary>Damages a healthy capture at one place, as a poor probe or a slow analyzer would.</summary>
internal sealed class FramingDamageProperties
{
    private const int Cases = 100;
    private const int Width = 64;
    private const int Height = 32;

    private static readonly CaptureOptions Small = new() { Controller = "ssd1306", Panel = "64x32" };

    internal enum Damage
    {
        LostClockPulse,
        ExtraClockPulse,
        Spike,
        MergedEdges,
    }

    [Test]
    public void The_frames_are_right_or_a_warning_says_that_they_may_not_be([Values] BusKind bus)
    {
        var healthy = Healthy(bus);
        var clock = healthy.Names.ToList().FindIndex(name => name is "SCL" or "SCLK" or "E" or "WR");
        var (expected, _) = Decode(healthy);
        Assert.That(expected[^1], Is.EqualTo(Art(2, Width, Height).Text()));

        // A parallel bus has no framing. A strobe that is lost or added shows only where a window says how many are
        // due.
        var first = bus.IsParallel() ? healthy.Once.Count * 2 / 5 : 2;
        var flaws = Gen.Select(
            Gen.Enum<Damage>(),
            Gen.Int[first, healthy.Once.Count - 4],
            Gen.Int[0, healthy.Names.Count - 1]
        );
        ForAll(Cases, flaws, flaw =>
        {
            var (damage, at, channel) = flaw;
            var damaged = healthy with
            {
                Once = Apply(healthy.Once, damage, at, damage == Damage.Spike ? channel : clock),
            };
            var (frames, analysis) = Decode(damaged);

            var failsTiming = analysis.Timing.Any(row => row.Verdict == TimingVerdict.Fail);
            if (!frames.SequenceEqual(expected) && analysis.Uncertainty is null && !failsTiming)
            {
                Assert.That(
                    analysis.Problems(),
                    Is.Not.Empty,
                    $"At {healthy.Once[at].Time} of {healthy.Once[^1].Time} on {healthy.Names[channel]}"
                );
            }

            if (!bus.IsParallel())
                Assert.That(analysis.Clocks.Total, Is.EqualTo(damaged.EdgesOf(clock).Count() / 2));
        });
    }

    private static Recording Healthy(BusKind bus)
    {
        var glass = Chips.Ssd1306.GenericPanel(new(Width, Height));
        var writer = BusWriter.For(bus).Show(Chips.Ssd1306, glass, Art(0, Width, Height));
        for (var frame = 1; frame <= 2; frame++)
            writer.Wait(2e7).Commands("20 00 21 20 5F 22 00 03").Data(Art(frame, Width, Height).Bytes());
        return writer.Wait(2e7).Record();
    }

    private static (List<string> Frames, Analysis Analysis) Decode(Recording recording)
    {
        List<string> frames = [];
        using var session = CaptureSession.Open(recording.AsSource(), Small.Parse());
        session.FrameDrawn += frame => frames.Add(frame.Picture.Text());
        return (frames, session.Analyze());
    }

    private static List<Edge> Apply(List<Edge> healthy, Damage damage, int at, int channel)
    {
        List<Edge> edges = [.. healthy];
        var line = 1UL << channel;
        var time = edges[at].Time;
        var room = edges[at + 1].Time - time;
        switch (damage)
        {
            case Damage.LostClockPulse:
                var moves = Enumerable
                    .Range(at, edges.Count - at)
                    .Where(next => ((edges[next].Levels ^ edges[next - 1].Levels) & line) != 0);
                if (moves.Take(2).ToList() is [var first, var second])
                    Invert(edges, line, edges[first].Time, edges[second].Time);
                break;
            case Damage.ExtraClockPulse:
                Invert(edges, line, time + (room / 3), time + (2 * room / 3));
                break;
            case Damage.Spike:
                // Around an edge, where it can change a bit.
                Invert(edges, line, time - 1, time + 1);
                break;
            default:
                edges[at] = edges[at] with { Levels = edges[at + 1].Levels };
                break;
        }

        return edges;
    }

    private static void Invert(List<Edge> edges, ulong line, long from, long to)
    {
        foreach (var time in new[] { from, to })
        {
            var before = edges.FindLastIndex(edge => edge.Time <= time);
            if (edges[before].Time < time)
                edges.Insert(before + 1, edges[before] with { Time = time });
        }

        for (var at = edges.FindIndex(edge => edge.Time == from); edges[at].Time < to; at++)
            edges[at] = edges[at] with { Levels = edges[at].Levels ^ line };
    }
}
