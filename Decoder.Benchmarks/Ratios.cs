using OledTrace.Buses;
using OledTrace.Sessions;
using OledTrace.Synthesis;

namespace OledTrace.Benchmarks;

/// <summary>The whole-process figures of docs/performance.md, each a ratio within this run.</summary>
internal sealed class Ratios : IDisposable
{
    // Fewer rounds go to commands that take longer.
    private const int Rounds = 15;
    private const int SlowRounds = 7;

    private readonly string _folder = Directory.CreateTempSubdirectory("oledtrace-ratios-").FullName;
    private readonly string _tool;
    private readonly string? _installed;
    private readonly string[] _parts;
    private readonly ProcessTimer _timer;
    private readonly Lazy<string> _i2c;
    private readonly Lazy<string> _spi;
    private readonly Lazy<string> _long;

    public Ratios(string tool, string[] parts)
    {
        string? Given(string key) =>
            parts.FirstOrDefault(part => part.StartsWith(key, StringComparison.Ordinal))?[key.Length..];

        _tool = $"'{tool}'";
        _installed = Given("installed=");
        _parts = [.. parts.Where(part => !part.Contains('='))];
        _timer = new ProcessTimer(_folder);
        _i2c = new(() => Given("i2c=") ?? Save("i2c.sr", Traffic.Of(BusKind.I2c, 90)));
        _spi = new(() =>
            Given("spi=") ?? Save("spi.sr", Traffic.Of(BusKind.Spi4, 80) with { Names = ["CLK", "MOSI", "CS", "DC"] })
        );
        _long = new(() => Repeat(_i2c.Value, 20));
    }

    public void Print()
    {
        (string Name, Action Measure)[] parts =
        [
            ("sigrok", AgainstSigrok),
            ("installed", Installed),
            ("live", Live),
            ("unzip", AgainstUnzip),
            ("why", Why),
            ("logs", Logs),
            ("buses", Buses),
            ("colour", Colour),
            ("detection", Detection),
            ("batch", Batch),
            ("scaling", Scaling),
            ("text", LargeText),
        ];
        foreach (var (_, measure) in parts.Where(part => _parts.Length == 0 || _parts.Contains(part.Name)))
            measure();
    }

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    private static void Report(string what, double ratio, string target, string detail) =>
        Console.WriteLine($"{what, -52} {ratio, 8:0.00}  target {target, -7} {detail}");

    private static string Times(params double[] seconds) =>
        string.Join(" / ", seconds.Select(time => $"{time * 1000:0.0} ms"));

    private string Tool(string command, string path, string options = "") => $"{_tool} {command} '{path}' {options}";

    private string Save(string name, Recording recording, string format = "sigrok.sr")
    {
        var path = Path.Combine(_folder, name);
        FileFormat.Named(format).Save(recording, path);
        return path;
    }

    private string Repeat(string path, int times)
    {
        var target = Path.Combine(_folder, $"{times}-times.sr");
        SessionRepeater.Repeat(path, times, target);
        return target;
    }

    private string Memory(string command) => $"{_timer.PeakMegabytes(command):0} MB";

    private void AgainstSigrok()
    {
        AgainstSigrok("I2C", _i2c.Value, "-P i2c:scl=SCL:sda=SDA -B i2c=data-write");
        AgainstSigrok("SPI", _spi.Value, "-P spi:clk=CLK:mosi=MOSI:cs=CS -B spi=mosi");
    }

    private void AgainstSigrok(string bus, string path, string decoder)
    {
        var check = Tool("check", path);
        var times = _timer.Shortest(SlowRounds, $"sigrok-cli -i '{path}' {decoder}", check);
        Report($"sigrok-cli / check, {bus}", times[0] / times[1], ">= 150", $"{Times(times)}, {Memory(check)}");
    }

    private void Installed()
    {
        if (_installed is null)
        {
            Console.WriteLine("The installed tool is left out. Name it with installed=FILE.");
            return;
        }

        foreach (var (bus, path) in new[] { ("I2C", _i2c.Value), ("SPI", _spi.Value) })
        {
            var times = _timer.Shortest(Rounds, $"'{_installed}' check '{path}'", Tool("check", path));
            Report($"check, installed tool / native build, {bus}", times[0] / times[1], "<= 5", Times(times));
        }
    }

    private void Live()
    {
        const double MinSeconds = 5;

        var once = Traffic.BusySpi(frames: 40);
        var secondsOnce = (double)once.Samples / once.Rate;
        var repeats = (int)Math.Ceiling(MinSeconds / secondsOnce);
        var path = Save("live.sr", once with { Repeats = repeats });
        var live = $"{_tool} live --replay '{path}'";
        var time = _timer.Shortest(Rounds, live)[0];
        var played = repeats * secondsOnce;
        Report(
            "24 MS/s of busy SPI, its length / its replay",
            played / time,
            ">= 3",
            $"{Times(played, time)}, {Memory(live)}"
        );
    }

    private void AgainstUnzip()
    {
        var check = Tool("check", _long.Value);
        var times = _timer.Shortest(Rounds, check, $"unzip -p '{_long.Value}'");
        var detail = $"{Times(times)}, {Memory(check)}";
        Report("check / unzip -p, the I2C capture 20 times over", times[0] / times[1], "<= 0.2", detail);
    }

    private void Why()
    {
        string[] why = [Tool("why", _i2c.Value, "--symptom shifted"), Tool("why", _long.Value, "--symptom shifted")];
        var times = _timer.Shortest(Rounds, why[0], Tool("check", _i2c.Value));
        Report(
            "why / check, I2C",
            times[0] / times[1],
            "<= 50",
            $"{Times(times)}, {Memory(why[0])}; 20 times as long, {Memory(why[1])}"
        );
    }

    private void Logs()
    {
        string[] levels = ["commands", "transactions", "bus"];
        string[] formats = ["jsonl", "csv"];
        var options = levels.SelectMany(_ => formats, (level, format) => $"--level {level} --format {format}").ToList();
        var decodes = options.Select(option => Tool("decode", _long.Value, option));
        var times = _timer.Shortest(Rounds, [Tool("check", _long.Value), .. decodes]);
        foreach (var (option, time) in options.Zip(times.Skip(1)))
            Report($"decode {option} / check", time / times[0], "<= 3", Times(time, times[0]));
    }

    private void Buses()
    {
        var buses = Enum.GetValues<BusKind>();
        var recordings = Array.ConvertAll(buses, bus => Traffic.Of(bus, 40).RepeatedTo(edges: 20e6));
        var checks = buses.Zip(recordings, (bus, recording) => Tool("check", Save($"bus-{bus}.sr", recording)));
        var times = _timer.Shortest(Rounds, [.. checks]);
        double NanosecondsPerEdge(BusKind bus)
        {
            var index = Array.IndexOf(buses, bus);
            return times[index] * 1e9 / recordings[index].EdgeCount();
        }

        var i2c = NanosecondsPerEdge(BusKind.I2c);
        foreach (var bus in buses.Where(bus => bus != BusKind.I2c))
        {
            var cost = NanosecondsPerEdge(bus);
            Report($"cost per edge, {bus.Title()} / I2C", cost / i2c, "<= 2", $"{cost:0.0} ns / {i2c:0.0} ns");
        }
    }

    private void Colour()
    {
        foreach (var bus in (BusKind[])[BusKind.Spi4, BusKind.Parallel8080])
        {
            var plain = Traffic.Of(bus, 40).RepeatedTo(edges: 40e6);
            var colour = Traffic.InColour(bus, 4).RepeatedTo(edges: 40e6);
            var large = Save($"colour-{bus}.sr", colour);
            var times = _timer.Shortest(Rounds, Tool("check", large), Tool("check", Save($"plain-{bus}.sr", plain)));
            var cost = times[0] * 1e9 / colour.EdgeCount();
            var usual = times[1] * 1e9 / plain.EdgeCount();
            var small = Save($"small-colour-{bus}.sr", colour with { Repeats = colour.Repeats / 10 });
            var growth = MeasureGrowth("check", small, large, "");
            var detail =
                $"{cost:0.0} ns / {usual:0.0} ns; {growth.SmallMegabytes:0} MB then {growth.LargeMegabytes:0} MB";
            Report($"cost per edge, colour / one bit, {bus.Title()}", cost / usual, "<= 1.5", detail);
        }
    }

    private void Detection()
    {
        // The options in question have the flags' names: DecodeOptions.Bus is --bus.
        Vocabulary.Translator = option => "--" + option.Split('.')[^1].ToLowerInvariant();
        string[] analyzerNames = [.. Enumerable.Range(0, 16).Select(lane => $"D{lane}")];
        foreach (var bus in Enum.GetValues<BusKind>())
        {
            var recording = Traffic.Of(bus, 40).RepeatedTo(edges: 40e6) with { Names = analyzerNames };
            var path = Save($"unnamed-{bus}.sr", recording);
            using var pipeline = Pipeline.Open(CaptureSource.FromPath(path), new DecodeOptions(), new RunSettings());
            var allGiven = pipeline.Detected.AsOptions(pipeline.Capture.Channels);
            var times = _timer.Shortest(Rounds, Tool("check", path), Tool("check", path, allGiven));
            Report($"check, detected / all given, {bus.Title()}", times[0] / times[1], "<= 1.2", Times(times));
        }
    }

    private void Batch()
    {
        var folder = Directory.CreateDirectory(Path.Combine(_folder, "batch")).FullName;
        var files = Enum.GetValues<BusKind>().Select(bus => Save($"small-{bus}.sr", Traffic.Of(bus, 2))).ToList();
        for (var i = 0; i < 1000; i++)
            File.Copy(files[i % files.Count], Path.Combine(folder, $"{i:D4}.sr"));
        var check = Tool("check", folder);
        var times = _timer.Shortest(Rounds, $"taskset -c 0 {check}", $"taskset -c 0,1 {check}");
        Report("1,000 captures, one core / two cores", times[0] / times[1], ">= 1.6", Times(times));
    }

    private void Scaling()
    {
        var once = Traffic.Of(BusKind.I2c, 10) with { SampleBytes = 1 };
        foreach (var format in FileFormat.All)
        {
            var small = Save($"3-{format.FileName}", once with { Repeats = 3 }, format.FileName);
            var large = Save($"30-{format.FileName}", once with { Repeats = 30 }, format.FileName);
            var rate = format.NeedsRate ? $"--samplerate {once.Rate}" : "";
            Growth[] growths =
            [
                MeasureGrowth("check", small, large, rate),
                MeasureGrowth("decode", small, large, $"--format jsonl {rate}"),
                MeasureGrowth("render", small, large, $"-o '{_folder}/picture.png' {rate}"),
            ];
            var ratio = growths.Max(growth => growth.TimeRatio);
            var before = growths.Max(growth => growth.SmallMegabytes);
            var after = growths.Max(growth => growth.LargeMegabytes);
            var detail = $"worst of check, decode and render; {before:0} MB then {after:0} MB";
            Report($"ten times the capture, {format.FileName}", ratio, "<= 11", detail);
        }
    }

    private Growth MeasureGrowth(string command, string small, string large, string options)
    {
        var onSmall = Tool(command, small, options);
        var onLarge = Tool(command, large, options);
        var times = _timer.Shortest(SlowRounds, onSmall, onLarge);
        return new Growth(times[1] / times[0], _timer.PeakMegabytes(onSmall), _timer.PeakMegabytes(onLarge));
    }

    private void LargeText()
    {
        var once = Traffic.Of(BusKind.I2c, 10);
        LargeText(once, "sigrok.csv", "csv:samplerate=2000000");
        LargeText(once, "logic2.csv", "csv:column_formats=t,*l");
        LargeText(once, "dsview.csv", "csv:column_formats=t,*l");
        LargeText(once, "capture.vcd", "vcd:downsample=500");
    }

    private void LargeText(Recording once, string format, string sigrokReader)
    {
        static double Megabytes(string path) => new FileInfo(path).Length / 1e6;

        var repeats = (int)Math.Ceiling(1000 / Megabytes(Save($"once-{format}", once, format)));
        var large = Save($"large-{format}", once with { Repeats = repeats }, format);

        // sigrok-cli gets a twentieth of the length, and the rates are compared.
        var small = Save($"small-{format}", once with { Repeats = repeats / 20 }, format);
        var check = Tool("check", large);
        var times = _timer.Shortest(SlowRounds, check, $"sigrok-cli -i '{small}' -I {sigrokReader} -O null");
        var ours = Megabytes(large) / times[0];
        var theirs = Megabytes(small) / times[1];
        var what = $"check / sigrok-cli reading, {Megabytes(large) / 1000:0.0} GB {format}";
        var memory = $"{Memory(Tool("check", small))} for a twentieth and {Memory(check)} for all";
        Report(what, ours / theirs, ">= 10", $"{ours:0} MB/s / {theirs:0.0} MB/s, {memory}");
        File.Delete(large);
    }

    private sealed record Growth(double TimeRatio, double SmallMegabytes, double LargeMegabytes);
}
