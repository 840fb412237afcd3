using OledTrace.Signals;
using static OledTrace.Captures.Sigrok.Native;

namespace OledTrace.Captures.Sigrok;

/// <summary>Asks a device of libsigrok about itself.</summary>
internal sealed unsafe class NativeDevice(nint handle)
{
    // The bits of an option that are its key. The others tell whether it can be read, set and listed.
    private const uint KeyMask = 0x1FFFFFFF;

    public nint Handle => handle;

    /// <summary>Pointers to its channels, analog ones too.</summary>
    public List<nint> Channels => Items(sr_dev_inst_channels_get(handle));

    public long? Rate => Get<long?>(ConfigSampleRate, value => (long)g_variant_get_uint64(value));

    /// <summary>The samples that its memory holds with the channels that are on, if it tells.</summary>
    public long? MaxSamples => List<long?>(ConfigLimitSamples, range => (long)Child(range, 1, g_variant_get_uint64));

    private nint DriverHandle => sr_dev_inst_driver_get(handle);

    /// <summary>A line such as sigrok-cli prints, which begins with the text that picks this device.</summary>
    public string Describe()
    {
        var connection = Get(ConfigConnection, value => $":conn={ReadText(g_variant_get_string(value, 0))}");
        var model = $"{ReadText(sr_dev_inst_vendor_get(handle))} {ReadText(sr_dev_inst_model_get(handle))}".Trim();
        var names = Channels.ConvertAll(channel => ReadText(((ChannelInfo*)channel)->Name));
        return $"{ReadText(((Driver*)DriverHandle)->Name)}{connection} - {model} "
            + $"with {Units.Count(names.Count, "channel")}: {string.Join(' ', names)}";
    }

    public DeviceFacts ReadFacts()
    {
        var logic = Channels.Select(item => *(ChannelInfo*)item).Where(channel => channel.Type == ChannelLogic);
        var matches = List(ConfigTriggerMatch, Numbers<int>) ?? [];
        return new DeviceFacts
        {
            Channels = [.. logic.Select(channel => new Channel(ReadText(channel.Name), channel.Index))],
            Keys = [.. Options().Select(NameOf).Where(name => name.Length > 0)],
            Rates = List(ConfigSampleRate, rates => Entry(rates, "samplerates")) ?? [],
            RateRange = List(ConfigSampleRate, rates => Entry(rates, "samplerate-steps")) ?? [],
            Thresholds = List(ConfigThreshold, Ranges) ?? [],
            Triggers = string.Concat(TriggerText.Conditions.Where((_, index) => matches.Contains(index + 1))),
        };
    }

    public bool TrySet(uint key, nint value) => sr_config_set(handle, WholeDevice, key, value) == Ok;

    private static string NameOf(uint option)
    {
        var key = sr_key_info_get(ConfigKeys, option & KeyMask);
        return key == null ? "" : ReadText(key->Name);
    }

    private static long[] Entry(nint dictionary, string key)
    {
        var rates = g_variant_lookup_value(dictionary, key, type: 0);
        return rates == 0 ? [] : Consume(rates, Numbers<long>);
    }

    private static (double Low, double High)[] Ranges(nint list)
    {
        static (double, double) Range(nint pair) =>
            (Child(pair, 0, g_variant_get_double), Child(pair, 1, g_variant_get_double));

        return [.. Enumerable.Range(0, (int)g_variant_n_children(list)).Select(index => Child(list, index, Range))];
    }

    private static T[] Numbers<T>(nint array)
        where T : unmanaged
    {
        var first = g_variant_get_fixed_array(array, out var count, sizeof(T));
        return new ReadOnlySpan<T>((void*)first, (int)count).ToArray();
    }

    private static T Child<T>(nint parent, int index, Func<nint, T> read) =>
        Consume(g_variant_get_child_value(parent, index), read);

    private static T Consume<T>(nint value, Func<nint, T> read)
    {
        var result = read(value);
        g_variant_unref(value);
        return result;
    }

    private uint[] Options() =>
        sr_config_list(DriverHandle, handle, WholeDevice, ConfigDeviceOptions, out var options) == Ok
            ? Consume(options, Numbers<uint>)
            : [];

    // libsigrok logs an error when it is asked for what a device does not offer.
    private bool Offers(uint key, uint ability) =>
        Options().Any(option => (option & KeyMask) == key && (option & ability) != 0);

    private T? Get<T>(uint key, Func<nint, T> read)
    {
        if (!Offers(key, CanGet) || sr_config_get(DriverHandle, handle, WholeDevice, key, out var value) != Ok)
            return default;
        return Consume(value, read);
    }

    private T? List<T>(uint key, Func<nint, T> read)
    {
        if (!Offers(key, CanList) || sr_config_list(DriverHandle, handle, WholeDevice, key, out var value) != Ok)
            return default;
        return Consume(value, read);
    }
}
