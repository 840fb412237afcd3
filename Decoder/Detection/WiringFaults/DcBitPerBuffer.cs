using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>On three wires, the host sends the D/C bit once a selection, and not once a byte.</summary>
internal sealed record DcBitPerBuffer : HostFault
{
    private const int ByteBits = 8;

    // At least an init sequence and a frame. Two transfers have one spare clock each by chance once in 64 times.
    private const int MinBuffers = 2;

    // This share of the transfers must fit. The rest may be chatter, or cut by the ends of the capture.
    private const double ShareThatFits = 0.75;

    public override FaultFinding Finding =>
        new(
            "partial-byte",
            IsProven: true,
            "Each transfer has one D/C bit and then plain bytes. The chip wants that bit before every byte, "
                + "so all but the first are shifted, and many pixels run as commands.",
            "Send nine bits for every byte: the D/C bit, then the eight data bits."
        );

    public override bool CanOccurOn(Wiring wiring) => wiring.Bus == BusKind.Spi3 && wiring.Has(PinRole.Cs);

    public override TrialDecode Undo(DetectionContext context, TrialDecode received) =>
        received.With(Events(context, received.Wiring));

    /// <summary>Whether the selections have one clock more than whole bytes take.</summary>
    public static bool Fits(Latches latches, int select)
    {
        var selections = Selections(latches, select);
        var fitting = selections.FindAll(selection => selection.Clocks % ByteBits == 1);
        var buffers = fitting.Count(selection => selection.Clocks > 2 * ByteBits);
        return buffers >= MinBuffers && fitting.Count >= ShareThatFits * selections.Count;
    }

    public static List<BusEvent> Events(DetectionContext context, Wiring wiring)
    {
        using var latches = new Latches(context.Window, wiring[PinRole.Sclk]!.Value, rising: true);
        var data = wiring[PinRole.Sdin]!.Value;
        var bits = latches.BitsOf(data);
        var times = latches.Times;
        List<BusEvent> events = [];
        foreach (var (first, clocks) in Selections(latches, wiring[PinRole.Cs]!.Value))
        {
            var traits = latches.Levels[first].Has(data) ? BusTraits.Data : BusTraits.None;
            var end = first + clocks;
            events.Add(new BusEvent(BusEventKind.Select, times[first], times[first]));
            for (var at = first + 1; at + ByteBits <= end; at += ByteBits)
            {
                var value = (byte)Latches.Word(bits, at, ByteBits);
                events.Add(new BusEvent(BusEventKind.Byte, times[at], times[at + ByteBits - 1], value, traits));
            }

            events.Add(new BusEvent(BusEventKind.Deselect, times[end - 1], times[end - 1]));
        }

        return events;
    }

    private static List<Selection> Selections(Latches latches, int select)
    {
        List<Selection> selections = [];
        for (var at = 0; at < latches.Count; at++)
        {
            if (latches.Levels[at].Has(select))
                continue;
            var first = at;
            while (at + 1 < latches.Count && !latches.Moved[at + 1].Has(select))
                at++;
            selections.Add(new Selection(first, at - first + 1));
        }

        return selections;
    }

    private readonly record struct Selection(int First, int Clocks);
}
