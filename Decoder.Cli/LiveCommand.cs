namespace OledTrace.Cli;

internal sealed class LiveCommand(Host host)
{
    // The samples still queued at Ctrl-C must reach the saved file.
    private const int PatienceSeconds = 60;

    // After an overrun: the verdict, the two messages and the prompt.
    private const int OtherLines = 4;

    private readonly Option<string?> _driver = Options.Text(
        "--driver",
        "NAME",
        "A libsigrok driver, such as fx2lafw or ols:conn=/dev/ttyACM0"
    );
    private readonly Option<string?> _replay = Options.Text(
        "--replay",
        "FILE",
        "Play an .sr file through libsigrok in place of an analyzer"
    );
    private readonly Option<long?> _samples = Options.Value(
        "--samples",
        "N",
        "Stop after this many samples",
        "5000000 or 5m",
        Units.ParseHertz
    );
    private readonly Option<double?> _time = Options.Time("--time", "Stop after this long [default: until Ctrl-C]");
    private readonly Option<string?> _save = Options.Text(
        "--save",
        "FILE",
        "Also save the samples as a sigrok .sr file"
    );
    private readonly Option<string?> _channels = Options.Text(
        "--channels",
        "LIST",
        "The channels to switch on, such as D0-D3 or D0=SCL,D1=SDA [default: those in --pins, or else all]"
    );
    private readonly Option<string?> _config = Options.Text(
        "--config",
        "KEY=VALUE:...",
        "Settings of the device, such as voltage_threshold=1.4-3.6"
    );
    private readonly Option<string?> _trigger = Options.Text(
        "--trigger",
        "CHANNEL=CONDITION,...",
        "Wait for this, such as D2=f. Conditions: 0, 1, r (rising), f (falling), e (either edge)"
    );
    private readonly Option<string> _via = Options.Choice(
        "--via",
        "How to reach the analyzer; auto takes sigrok-cli where the library cannot be loaded",
        "auto",
        "libsigrok",
        "sigrok-cli"
    );
    private readonly Option<bool> _listDrivers = new("--list-drivers") { Description = "List the drivers" };
    private readonly Option<bool> _listDevices = new("--list-devices")
    {
        Description = "List the analyzers that --driver finds, or else the common USB drivers",
    };
    private readonly CaptureFlags _flags = new();

    public CliCommand Define()
    {
        var command = new CliCommand("live", "Capture from an analyzer through sigrok, and watch the picture")
        {
            _driver,
            _replay,
            _samples,
            _time,
            _save,
            _channels,
            _config,
            _trigger,
            _via,
            _listDrivers,
            _listDevices,
        };
        _flags.AddTo(command);
        command.SetAction(Run);
        return HelpWithExamples.Give(
            command,
            "live --driver fx2lafw --samplerate 8MHz",
            "live --driver fx2lafw --samplerate 24MHz --time 2s --save boot.sr",
            "live --driver fx2lafw --samplerate 8MHz --pins scl=D0,sda=D1 --trigger D1=f",
            "live --list-devices"
        );
    }

    // Side lines alone leave the bus to be found among all the channels.
    private static string? ChannelsOfPins(DecodeOptions options)
    {
        var namesBus = options.Pins.Keys.Any(role => role is not (PinRole.Res or PinRole.Vdd or PinRole.Vcc));
        return namesBus ? string.Join(',', options.Pins.Values) : null;
    }

    private int Run(ParseResult parsed)
    {
        var route = parsed.GetValue(_via) switch
        {
            "libsigrok" => LiveRoute.Library,
            "sigrok-cli" => LiveRoute.SigrokCli,
            _ => LiveRoute.Automatic,
        };
        var listsDrivers = parsed.GetValue(_listDrivers);
        var listsDevices = parsed.GetValue(_listDevices);
        if (listsDrivers)
            Print(LiveCapture.ListDrivers(route));
        if (listsDevices)
            Print(LiveCapture.FindDevices(parsed.GetValue(_driver), route, line => host.Report($"warning: {line}")));
        return listsDrivers || listsDevices ? Program.Done : Record(parsed, route);
    }

    private void Print(IEnumerable<string> lines)
    {
        foreach (var line in lines)
            host.Text.Write($"{line}\n");
    }

    private int Record(ParseResult parsed, LiveRoute route)
    {
        var options = _flags.Read(parsed);
        var defaultChannels = parsed.GetValue(_replay) is null ? ChannelsOfPins(options) : null;
        var liveOptions = new LiveOptions
        {
            Driver = parsed.GetValue(_driver),
            Replay = parsed.GetValue(_replay),
            SampleRate = options.SampleRate,
            Samples = parsed.GetValue(_samples),
            DurationNanoseconds = parsed.GetValue(_time),
            SavePath = parsed.GetValue(_save),
            Channels = parsed.GetValue(_channels) ?? defaultChannels,
            Settings = parsed.GetValue(_config),
            Trigger = parsed.GetValue(_trigger),
            Route = route,
        };
        if (liveOptions.SavePath is { } savePath)
            OutputFile.RequireNotInput(savePath, _flags.InputFiles(parsed));
        using var live = new LiveCapture(liveOptions);

        // Ctrl-C ends the capture, not the analysis of it.
        host.CatchInterrupts(PatienceSeconds);
        using var stopping = host.Interruption.Token.Register(live.Stop);
        host.Report("capturing; waiting for display traffic");
        var status = Capture(live, options);

        live.Finish();
        if (liveOptions.SavePath is { } saved)
            host.Report($"saved {SafeText.Printable(saved)}");
        if (live.Overrun is { } overrun)
            throw new CaptureException(overrun);
        return status;
    }

    private int Capture(LiveCapture live, DecodeOptions options)
    {
        try
        {
            return host.WithSession(live.Source, options, session => Watch(session, live), CancellationToken.None);
        }
        catch
        {
            if (live.Rescue() is { } kept)
                host.Report($"the samples taken so far are kept as {SafeText.Printable(kept)}");
            throw;
        }
    }

    private int Watch(CaptureSession session, LiveCapture live)
    {
        var found = session.Description;
        if (found.Bus is null)
        {
            // The samples are still to be saved.
            session.Run();
            host.Report(found.NoDisplayReason!);
            return Program.Unusable;
        }

        LiveView? view = null;
        if (host.Terminal is { TakesEscapes: true } terminal && found.Controller is not null)
            view = new LiveView(session, host.Text, terminal);
        var analysis = session.Analyze(progress: view);
        if (live.Overrun is null)
        {
            analysis.WriteSummary(host.Page);
            return Program.Done;
        }

        // What is missing may have failed, so nothing is called a pass.
        if (host.Terminal is not null && analysis.Picture is { } picture)
            TerminalPicture.Draw(host.Page, picture, OtherLines, canScroll: true);
        host.Page.WriteField("Verdict", "none, as the capture was cut short");
        return Program.Unusable;
    }
}
