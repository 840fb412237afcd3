using System.Runtime.InteropServices;
using OledTrace.Basics;

namespace OledTrace.Detection;

/// <summary>The bits that are saved by describing two lanes as an I2C bus, whatever its devices.</summary>
internal static class I2cFraming
{
    public const int BrokenTransferBits = 4;

    // Of the nine places where a STOP could come, it takes one.
    private const int WholeTransferBits = 3;

    // A scan sends them, but so does a steady clock beside a faster one.
    private const int BareAddressBits = 1;

    // Chatter breaks many addresses before the traffic, so they only undo what has been saved by then.
    private const int BrokenAddressBits = 3;

    // Every ninth bit is low, which means something only where the bits before it are not.
    private const double AcknowledgeBits = 1;

    // After one chance START, nine-bit SPI words read as a transfer without end.
    private const int MaxBitsOfOpenTransfer = 3;

    // Chatter between such words closes those transfers too. It shows by the bytes that it breaks.
    private const int TransfersPerBrokenOne = 4;
    private const int MaxBitsAmidChatter = 16;

    // A line that rests at one level spells these two.
    private const int AllLowAddress = 0x00;
    private const int AllHighAddress = 0x7F;

    public static double ScoreOf(DetectionContext context, TrialDecode trial)
    {
        var isAmidChatter = trial.Broken * TransfersPerBrokenOne > trial.Transfers;
        var maxBitsOfTransfer = isAmidChatter ? MaxBitsAmidChatter : double.MaxValue;
        long lastByteEnd = 0;
        double saved = 0;
        double inTransfer = 0;
        var isAddressed = false;
        var isAnswered = false;
        var isBare = false;
        var isRepaired = false;
        foreach (ref readonly var next in CollectionsMarshal.AsSpan(trial.Events))
        {
            if (next.Is(BusTraits.Chatter))
                continue;
            switch (next.Kind)
            {
                case BusEventKind.Address:
                    isAnswered = !next.Is(BusTraits.Nack);
                    isAddressed = next.Value is not (AllLowAddress or AllHighAddress);
                    inTransfer = BareAddressBits + BitsOfByte(next);
                    isBare = true;
                    lastByteEnd = next.End;
                    break;
                case BusEventKind.Byte:
                    inTransfer += isBare ? WholeTransferBits - BareAddressBits : 0;
                    inTransfer += isAnswered ? BitsOfByte(next) : 0;
                    isBare = false;
                    lastByteEnd = next.End;
                    break;
                case BusEventKind.PartialByte when isAddressed:
                    inTransfer = -BrokenTransferBits;
                    break;
                case BusEventKind.PartialByte:
                    saved = Math.Max(0, saved - BrokenAddressBits);
                    break;
                case BusEventKind.Glitch:
                    isRepaired |= next.Is(BusTraits.Repaired);
                    break;
                case BusEventKind.Start or BusEventKind.RepeatedStart or BusEventKind.Stop:
                    // A repair is made only where it gives whole bytes, so those prove nothing.
                    if (isAddressed && !isRepaired && !next.Is(BusTraits.Repaired))
                    {
                        var isWhole = HasOwnPulse(context, trial, next, lastByteEnd);
                        saved += isWhole ? Math.Min(inTransfer, maxBitsOfTransfer) : -BrokenTransferBits;
                    }

                    isAddressed = false;
                    isRepaired = next.Is(BusTraits.Repaired) && next.Kind != BusEventKind.Stop;
                    break;
            }
        }

        return saved + (isAddressed ? Math.Min(MaxBitsOfOpenTransfer, inTransfer) : 0);
    }

    // A STOP has a clock pulse of its own, which nine-bit SPI words lack.
    private static bool HasOwnPulse(DetectionContext context, TrialDecode trial, in BusEvent stop, long lastByteEnd) =>
        trial.Wiring.Clock is not { } clock
        || context.Window.RisesOf(clock, after: lastByteEnd, until: stop.Time).Any();

    private static double BitsOfByte(in BusEvent word)
    {
        // The host refuses the last byte of a read, and a scan finds nobody at most addresses.
        if (word.Is(BusTraits.Nack))
            return word.Kind == BusEventKind.Address || word.Is(BusTraits.Read) ? 0 : -2 * AcknowledgeBits;

        // A slow, unrelated line beside a clock changes level once in a byte at most.
        var changes = int.PopCount((word.Value ^ (word.Value >> 1)) & 0x7F);
        return changes > 1 ? AcknowledgeBits : 0;
    }
}
