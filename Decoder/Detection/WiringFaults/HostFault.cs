using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>A way in which the words that the chip receives differ from those that the firmware means.</summary>
internal enum HostFault
{
    None,

    /// <summary>The data is steady on the falling clock edge, as in SPI modes 1 and 2.</summary>
    FallingEdge,

    LowBitFirst,

    /// <summary>On three wires, a selection has one D/C bit and then plain bytes.</summary>
    DcBitPerBuffer,

    /// <summary>No lane tells pixels from commands.</summary>
    NoDc,
}

/// <summary>Recovers the words that a faulty host means.</summary>
internal static class MeantWords
{
    // Few drivers have any of these faults.
    private const int BitsOfFault = 10;

    // Words are sorted by how they read, so they read well. Any lane that sorts them as well must win.
    private const int BitsOfMissingDc = 24;

    // A shorter selection may be an address or a setting, however odd.
    private const int BytesOfPixelTransfer = 12;

    public static int Price(HostFault fault) =>
        fault switch
        {
            HostFault.None => 0,
            HostFault.NoDc => BitsOfMissingDc,
            _ => BitsOfFault,
        };

    public static TrialDecode Of(DetectionContext context, TrialDecode received, HostFault fault) =>
        fault switch
        {
            HostFault.FallingEdge => TrialDecode.Run(
                context,
                received.Wiring,
                inverted: received.Wiring.Mask(PinRole.Sclk)
            ),
            HostFault.LowBitFirst => received.With(received.Events.ConvertAll(Reversed)),
            HostFault.DcBitPerBuffer => received.With(DcBitPerBuffer.Events(context, received.Wiring)),
            HostFault.NoDc => received.With(WithNonsenseAsPixels(received.Events)),
            _ => received,
        };

    private static BusEvent Reversed(BusEvent next) =>
        next.Kind == BusEventKind.Byte ? next with { Value = Bits.Reversed(next.Value) } : next;

    private static List<BusEvent> WithNonsenseAsPixels(List<BusEvent> received)
    {
        List<BusEvent> events = [.. received];
        for (var first = 0; first < events.Count; first++)
        {
            var end = first;
            while (end < events.Count && events[end].Kind == BusEventKind.Byte)
                end++;
            if (end - first >= BytesOfPixelTransfer && !IsSetup(events[first..end]))
                MarkAsData(events, first, end);
            first = end;
        }

        return events;
    }

    private static bool IsSetup(List<BusEvent> bytes)
    {
        Word[] words =
        [
            .. bytes.Take(2 * CommandStreamScore.InitSequenceWords).Select(next => new Word(next.Value, IsData: false)),
        ];
        return CommandStreamScore.Of(words).ScoreWithoutRepeats >= CommandStreamScore.ShortInitSequenceScore;
    }

    private static void MarkAsData(List<BusEvent> events, int first, int end)
    {
        for (var at = first; at < end; at++)
            events[at] = events[at] with { Traits = events[at].Traits | BusTraits.Data };
    }
}
