using System.Runtime.InteropServices;
using OledTrace.Basics;

namespace OledTrace.Detection;

/// <summary>Scores how much two channels look like an I2C bus, whatever its devices.</summary>
internal static class I2cFraming
{
    // A data line that stays at one level reads as these two.
    private const int AllLowAddress = 0x00;
    private const int AllHighAddress = 0x7F;

    public static double ScoreOf(TrialDecode trial)
    {
        var total = 0;
        var ofTransfer = 0;
        var isAddressed = false;
        var isAnswered = false;
        var hasBytes = false;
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
                    ofTransfer = Scores.AddressAlone + ScoreOfNinthBit(next);
                    hasBytes = false;
                    break;
                case BusEventKind.Byte:
                    ofTransfer += hasBytes ? 0 : Scores.WholeTransfer - Scores.AddressAlone;
                    ofTransfer += isAnswered ? ScoreOfNinthBit(next) : 0;
                    hasBytes = true;
                    break;
                case BusEventKind.PartialByte when isAddressed:
                    ofTransfer = -Scores.BrokenTransfer;
                    break;
                case BusEventKind.PartialByte:
                    total = Math.Max(0, total - Scores.BrokenAddress);
                    break;
                case BusEventKind.Glitch:
                    isRepaired |= next.Is(BusTraits.Repaired);
                    break;
                case BusEventKind.Start or BusEventKind.RepeatedStart or BusEventKind.Stop:
                    // A repair is made only where it gives whole bytes, so those prove nothing.
                    if (isAddressed && !isRepaired && !next.Is(BusTraits.Repaired))
                        total += ofTransfer;
                    isAddressed = false;
                    isRepaired = next.Is(BusTraits.Repaired) && next.Kind != BusEventKind.Stop;
                    break;
            }
        }

        return total + (isAddressed ? Math.Min(Scores.MaxOpenTransfer, ofTransfer) : 0);
    }

    private static int ScoreOfNinthBit(in BusEvent word)
    {
        // A NACK is usual after the last byte of a read, and for most addresses of a scan.
        if (word.Is(BusTraits.Nack))
            return word.Kind == BusEventKind.Address || word.Is(BusTraits.Read) ? 0 : -2 * Scores.Acknowledge;

        // A slow, unrelated line beside a clock changes level once in a byte at most.
        var changes = int.PopCount((word.Value ^ (word.Value >> 1)) & 0x7F);
        return changes > 1 ? Scores.Acknowledge : 0;
    }
}
