using OledTrace.Buses;
using OledTrace.Detection;

namespace OledTrace.Sessions;

/// <summary>What one pass over a capture hands to the next.</summary>
internal sealed record EarlierPass(DetectionResult Detected, AnalogWiring Analog);

/// <summary>Ends a run whose capture has contradicted the reading that it began with.</summary>
internal sealed class ContradictionException(EarlierPass better) : Exception("The capture is to be read again.")
{
    public EarlierPass Better => better;
}

/// <summary>Repeats a run with the better reading that its later traffic has shown.</summary>
internal static class Rereading
{
    // Once for the wiring, and once more for the chip that its bytes show.
    private const int MaxRereads = 2;

    public static T Run<T>(RunSettings settings, Func<RunSettings, T> run)
    {
        for (var rereads = 0; ; rereads++)
        {
            try
            {
                return run(settings with { MayReread = rereads < MaxRereads });
            }
            catch (ContradictionException contradiction)
            {
                settings = settings with { Known = contradiction.Better };
            }
        }
    }
}
