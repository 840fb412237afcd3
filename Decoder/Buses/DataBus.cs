using System.Runtime.CompilerServices;

namespace OledTrace.Buses;

/// <summary>Reads D0 to D7 from the channels that they are on.</summary>
internal sealed class DataBus
{
    private const int Bits = 8;

    private readonly int[] _channels;
    private readonly int _lowestChannel;

    // Where the channels are adjacent, in any order, one look-up replaces gathering the bits.
    private readonly byte[]? _valueByLevels;

    public DataBus(Wiring wiring)
    {
        _channels = [.. Wiring.DataRoles.Select(role => wiring[role]!.Value)];
        _lowestChannel = _channels.Min();
        Mask = wiring.DataChannels;

        var channelsAreAdjacent = _channels.Max() - _lowestChannel < Bits;
        if (channelsAreAdjacent)
        {
            _valueByLevels =
            [
                .. Enumerable.Range(0, 1 << Bits).Select(levels => Gather((ulong)levels << _lowestChannel)),
            ];
        }
    }

    public ulong Mask { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte Read(ulong levels) =>
        _valueByLevels is null ? Gather(levels) : _valueByLevels[(byte)(levels >> _lowestChannel)];

    public PinRole LowestRoleIn(ulong lines) => Wiring.DataRoles[byte.TrailingZeroCount(Gather(lines))];

    private byte Gather(ulong levels)
    {
        var value = 0;
        for (var bit = 0; bit < Bits; bit++)
        {
            var level = (int)((levels >> _channels[bit]) & 1);
            value |= level << bit;
        }

        return (byte)value;
    }
}
