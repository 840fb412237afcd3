using OledTrace.Basics;
using OledTrace.Signals;
using static OledTrace.Captures.Sigrok.Native;

namespace OledTrace.Captures.Sigrok;

/// <summary>Reaches an analyzer through libsigrok in this process.</summary>
internal sealed unsafe class LibraryRoute(SigrokFeed feed) : ISigrokRoute
{
    private NativeDevice _device = null!;

    public SampleFeed Feed => feed;

    public List<(string Name, string Title)> ListDrivers() =>
        Drivers().ConvertAll(driver => (ReadText(((Driver*)driver)->Name), ReadText(((Driver*)driver)->Title)));

    public List<string> Scan(DriverText driver) => FindDevices(driver).ConvertAll(device => device.Describe());

    public DeviceFacts Open(DriverText driver)
    {
        var devices = FindDevices(driver);
        if (devices.Count == 0)
            throw driver.NoDevice(feed.Log);
        if (devices.Count > 1)
            feed.Log.Add($"The first of {devices.Count} analyzers is used. Pick one with conn= in {Terms.Driver}.");
        _device = devices[0];
        Check(sr_dev_open(_device.Handle), "open the device");
        feed.OnDispose(() => _ = sr_dev_close(_device.Handle));
        return _device.ReadFacts();
    }

    public long? Configure(IReadOnlyList<Channel> channels, IReadOnlyList<Setting> settings, long rate)
    {
        foreach (var item in _device.Channels)
        {
            var channel = *(ChannelInfo*)item;
            var isOn = channel.Type == ChannelLogic && channels.Any(chosen => chosen.Lane == channel.Index);
            Check(sr_dev_channel_enable((ChannelInfo*)item, isOn ? 1 : 0), "choose the channels");
        }

        foreach (var setting in settings)
        {
            var config = NativeValues.Parse(setting);
            if (!_device.TrySet(config.Key, config.Value))
                throw Refused($"take {SafeText.Quote(setting.ToString())}");
        }

        if (!_device.TrySet(ConfigSampleRate, g_variant_new_uint64((ulong)rate)))
            throw Refused($"sample at {Units.Frequency(rate)}");
        return _device.Rate;
    }

    public void Start(Acquisition acquisition)
    {
        if (acquisition.DeviceLimit is { } limit)
            SetLimit(limit);
        feed.CreateSession();
        Check(sr_session_dev_add(feed.Session, _device.Handle), "set up a session");
        if (acquisition.Triggers.Count > 0)
            SetTrigger(acquisition.Triggers);
        feed.Start(acquisition, feed.RunSession);
    }

    private CaptureException Refused(string what) =>
        feed.Log.Append($"The device does not {what}. 'sigrok-cli --driver NAME --show' lists what it takes.");

    private List<nint> Drivers()
    {
        var drivers = new List<nint>();
        for (var next = sr_driver_list(feed.Context); *next != null; next++)
            drivers.Add((nint)(*next));
        return drivers;
    }

    private List<NativeDevice> FindDevices(DriverText text)
    {
        NativeLog.SendTo(feed.Log);
        var driver = (Driver*)Drivers().Find(known => ReadText(((Driver*)known)->Name) == text.Name);
        if (driver == null)
            throw text.Unknown();
        var options = text.Options.Select(Keep).ToArray();
        Check(sr_driver_init(feed.Context, driver), "start the driver");
        fixed (Config* first = options)
        {
            ListNode* list = null;
            for (var index = 0; index < options.Length; index++)
                list = g_slist_append(list, (nint)(first + index));
            var found = sr_driver_scan(driver, list);
            var devices = Items(found);
            g_slist_free(found);
            g_slist_free(list);
            return devices.ConvertAll(device => new NativeDevice(device));
        }
    }

    // A driver may hold on to the text of a scan option.
    private Config Keep(Setting option)
    {
        var config = NativeValues.Parse(option);
        var value = g_variant_ref_sink(config.Value);
        feed.OnDispose(() => g_variant_unref(value));
        return config;
    }

    private void SetLimit(long limit)
    {
        // A driver cuts a limit beyond its memory without a word.
        if (_device.MaxSamples is > 0 and var most && limit > most)
        {
            throw new CaptureException(
                $"The device can store only {most} samples with these channels. "
                    + $"Lower {Terms.Samples} or {Terms.Duration}, or choose fewer {Terms.Channels}."
            );
        }

        if (!_device.TrySet(ConfigLimitSamples, g_variant_new_uint64((ulong)limit)))
            throw Refused($"take a limit of {limit} samples");
    }

    private void SetTrigger(IReadOnlyList<TriggerText> parts)
    {
        var trigger = sr_trigger_new(name: 0);
        feed.OnDispose(() => sr_trigger_free(trigger));
        var stages = new List<nint>();
        foreach (var part in parts)
        {
            var channel = _device.Channels.Find(item =>
                ((ChannelInfo*)item)->Type == ChannelLogic && ((ChannelInfo*)item)->Index == part.Lane
            );
            foreach (var (stage, condition) in part.Stages.Index())
            {
                if (stage == stages.Count)
                    stages.Add(sr_trigger_stage_add(trigger));
                var match = TriggerText.Conditions.IndexOf(condition, StringComparison.Ordinal) + 1;
                Check(sr_trigger_match_add(stages[stage], channel, match, level: 0), "set the trigger");
            }
        }

        Check(sr_session_trigger_set(feed.Session, trigger), "set the trigger");
    }
}
