using OledTrace.Buses;
using OledTrace.Detection;

namespace OledTrace.Sessions;

/// <summary>Judges the displays of a capture besides the first, each in a pass of its own.</summary>
internal static class OtherDisplays
{
    /// <summary>Whether the capture has other displays, and the user has not picked one.</summary>
    public static bool AreDue(Pipeline first) =>
        first
            is {
                Correction: null,
                Detected: { IsDisplay: true, OtherDisplays.Count: > 0 },
                Options: { Address: null, Branch: null }
            }
        && !first.Options.Pins.ContainsKey(PinRole.Cs);

    /// <summary>
    /// Each of them with its analysis. What turns out to be no display, such as a probed address, is left out.
    /// </summary>
    public static IEnumerable<(Wiring Wiring, Analysis Analysis)> Analyze(Pipeline first, Criteria criteria)
    {
        var settings = new RunSettings { Cancellation = first.Cancellation };
        foreach (var wiring in first.Detected.OtherDisplays)
        {
            var analysis = Passes.Analyze(first.Source, OptionsFor(wiring, first), settings, pipeline =>
            {
                pipeline.Until = first.Until;
                return Analysis.RunOneDisplay(pipeline, criteria with { ExpectedPicture = null });
            });
            if (analysis.Detected.IsConfirmedDisplay && (wiring.Bus != BusKind.I2c || analysis.Detected.DisplayAcks))
                yield return (wiring, analysis);
        }
    }

    // What the user has said about the first display's chip, glass and side lines need not hold for another.
    private static DecodeOptions OptionsFor(Wiring wiring, Pipeline first) =>
        first.Options with
        {
            Bus = wiring.Bus,
            Pins = wiring.Pins.ToDictionary(
                pin => pin.Role,
                pin => OptionText.NameOrIndex(pin.Channel, first.Capture.Channels)
            ),
            Address = wiring.Bus == BusKind.I2c ? wiring.Address : null,
            Branch = wiring.Branch?.Number,
            Module = null,
            Controller = null,
            Panel = null,
        };
}
