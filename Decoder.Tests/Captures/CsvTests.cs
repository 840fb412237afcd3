using System.Globalization;
using System.Text;
using CsCheck;
using OledTrace.Basics;
using OledTrace.Captures;
using OledTrace.Captures.Text;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Captures;

internal sealed class CsvTests : FileTest
{
    // Nine clocks at about 400 kHz, sampled at 10 MHz.
    private const int SamplesPerByte = 230;

    private static readonly Recording Traffic = new I2cWriter()
        .Commands(Init + " AF B0 00 10")
        .Data([1, 2, 3])
        .Record(10_000_000);

    private static readonly Dictionary<string, Func<string>> Spellings = new()
    {
        ["semicolons and decimal commas"] = () => Csv().Replace(',', ';').Replace('.', ','),
        ["quoted decimal commas"] = () => Csv(time: time => $"\"{Seconds(time).Replace('.', ',')}\""),
        ["tabs"] = () => Csv().Replace(',', '\t'),
        ["spaces"] = () => Csv("t,SCL,SDA").Replace(',', ' '),
        ["padding"] = () => Csv().Replace(",", " , "),
        ["CRLF"] = () => Csv().Replace("\n", "\r\n"),
        ["CR"] = () => Csv().Replace('\n', '\r'),
        ["title rows"] = () => "Board 2, after the fix\n2026\n\n" + Csv(),
        ["separator hint"] = () => "sep=;\n" + Csv().Replace(',', ';'),
        ["blank rows"] = () => Csv().Replace("\n", "\n\n,,\n"),
        ["trailing separators"] = () => Csv().Replace("\n", ",,\n"),
        ["upper case"] = () => Csv().ToUpperInvariant(),
        ["lower case"] = () => Csv().ToLowerInvariant(),
        ["a row of units"] = () => Csv("Time,SCL,SDA\nus,-,-", time => Units.Number(time / 10.0)),
        ["no header"] = () => Csv("")[1..],
        ["microseconds"] = () => Csv("Time (µs),SCL,SDA", time => Units.Number(time / 10.0)),
        ["nanoseconds"] = () => Csv("time_ns,SCL,SDA", time => $"{time * 100}"),
        ["units in cells"] = () => Csv("Time,SCL,SDA", time => $"{time * 100} ns"),
        ["grouped thousands"] = () => Csv("Time [ps],SCL,SDA", time => $"\"{Units.Number(time * 1e5, "#,0")}\""),
        ["exponents"] = () => Csv(time: time => Units.Number(time / 1e7, "0.00000E+00")),
        ["negative times"] = () => Csv(time: time => Seconds(time - 3000)),
        ["ISO stamps"] = () => Csv(time: IsoStamp),
        ["Unix times"] = () => Csv(time: time => "177000000" + Seconds(time)),
        ["time in the last column"] = () =>
            string.Concat(CleanLines().Select(line => line.Split(',')).Select(row => $"{row[1]},{row[2]},{row[0]}\n")),
        ["an index column"] = () =>
            string.Concat(CleanLines().Select((line, index) => $"{(index == 0 ? "" : index - 1)},{line}\n")),
        ["words for levels"] = () => Csv(levels: edge => $"{(edge & 1) == 1},{((edge & 2) == 2 ? "HIGH" : "LOW")}"),
        ["one packed number"] = () => Csv("Time[s], Data[Hex]", levels: edge => $" 0x{edge:X}"),
    };

    private static IEnumerable<string> Names => Spellings.Keys;

    [Test]
    public void A_file_as_people_save_it_gives_the_clean_files_result([ValueSource(nameof(Names))] string spelling)
    {
        var path = Write("saved.csv", Spellings[spelling]());
        Assert.That(Result(path), Is.EqualTo(CleanResult()));
    }

    [Test]
    public void Any_encoding_gives_the_clean_files_result(
        [Values("utf-8", "utf-16", "utf-16BE", "utf-32", "latin1")] string name,
        [Values] bool hasMark
    )
    {
        var encoding = Encoding.GetEncoding(name);
        var mark = hasMark ? encoding.GetPreamble() : [];
        var text = encoding.GetBytes(Spellings["microseconds"]());
        var path = Write("saved.txt", output => output.Write([.. mark, .. text]));
        Assert.That(Result(path), Is.EqualTo(CleanResult()));
    }

    [Test]
    public void A_row_of_a_known_shape_gives_its_levels_and_any_other_is_noticed()
    {
        static string Cells(char[] levels) => $",{string.Join(',', levels)}";

        var levelPairs = Gen.Int[1, 64].SelectMany(channels => Gen.Char["01"].Array[channels].Array[2]);
        ForAll(300, levelPairs, Any.Fraction, Gen.Char[":/x-2"], (pair, place, wrong) =>
        {
            var shape = RowShape.Of(Encoding.ASCII.GetBytes(Cells(pair[0])), "\r\n"u8, pair[0].Length);
            var bytes = Encoding.ASCII.GetBytes($"{Cells(pair[1])}\r\n0.123456789,1,1,1");

            var firstChannelLowest = Convert.ToUInt64(string.Concat(Enumerable.Reverse(pair[1])), 2);
            Assert.That(shape.TryRead(bytes, out var levels));
            Assert.That(levels, Is.EqualTo(firstChannelLowest));

            bytes[(int)(place * shape.Length)] = (byte)wrong;
            Assert.That(shape.TryRead(bytes, out _), Is.False);
        });
    }

    [Test]
    public void A_plain_time_reads_the_same_the_quick_way([Values(0, 3, 6, 9, 12)] int exponent)
    {
        static Gen<string> Digits(int least, int most) =>
            Gen.Char["0123456789"].Array[least, most].Select(text => new string(text));

        var cells = Gen.Select(
            Gen.Bool.Select(isNegative => isNegative ? "-" : ""),
            Digits(1, 18 - exponent),
            Gen.OneOf(Gen.Const(""), Digits(0, 16).Select(fraction => $".{fraction}")),
            (sign, whole, fraction) => sign + whole + fraction
        );
        ForAll(2000, cells, cell =>
        {
            var row = Encoding.ASCII.GetBytes($"{cell},1,0\n{new string('7', PlainTime.Reach)}");
            TimeText.TryParse(row.AsSpan(0, cell.Length), exponent, DigitGroups.NoMark, out var expected);

            var length = new PlainTime(exponent, (byte)'.').Read(row, out var time);

            Assert.That((length, time), Is.EqualTo((cell.Length, (long)expected)));
        });
    }

    [Test]
    public void Sample_numbers_need_a_rate([Values("Sample", "Time")] string label)
    {
        var path = Write("samples.csv", Csv($"{label},SCL,SDA", time => $"{time}"));
        AssertRefused(Run(path), "sample numbers.*--samplerate");
        var options = new CaptureOptions { SampleRate = 10_000_000 };
        Assert.That(Result(path, options), Is.EqualTo(Result(Write("clean.csv", Csv()), options)));
    }

    [TestCase("0.000004,1,0\n0.000003,0,0\n0.000005,0,1\n", "backwards at line 5")]
    [TestCase("0.000004,1,7x\n0.000005,0,0\n", "Line 4 has '7x' where 0 or 1")]
    [TestCase("0.000004,1,\n0.000005,0,0\n", "Line 4 has an empty cell")]
    [TestCase("soon,1,0\n0.000005,0,0\n", "Line 4 has 'soon' where a time")]
    [TestCase("#DIV/0!,1,0\n0.000005,0,0\n", "Line 4 has '#DIV/0!' where a time")]
    [TestCase("1e30,1,0\n", "Line 4.*weeks")]
    public void A_bad_row_is_refused_by_its_line(string rows, string message) =>
        AssertRefused(Run("info", Write("bad.csv", "Time [s],A,B\n0,0,0\n0.000001,1,1\n" + rows)), message);

    [Test]
    public void Rows_taken_past_the_parser_keep_their_edges_and_line_numbers(
        [Values("\n", "\r\n")] string end,
        [Values] bool isTimed
    )
    {
        const int Rows = 60_000;
        string Row(int row) => (isTimed ? $"0.{row:D6}," : "") + $"{row / 7 % 2},{row / 100 % 2}";
        string Line(int row) =>
            (row % 5000) switch
            {
                1 => Row(row) + "\r\n",
                2 => Row(row) + "\n",
                3 => Row(row).Replace(",", ", ") + end,
                _ => Row(row) + end,
            };
        var text = (isTimed ? "Time [s]," : "") + "A,B" + end + string.Concat(Enumerable.Range(0, Rows).Select(Line));

        var whole = Run("info", Write("whole.csv", text), "--samplerate", "1MHz");
        var spoilt = Run(
            "info",
            Write("spoilt.csv", $"{text}{Row(Rows)}x{end}{Row(Rows + 1)}"),
            "--samplerate",
            "1MHz"
        );

        Assert.That(whole.Output, Does.Match(@"A\s+8,571").And.Match(@"B\s+599"));
        AssertRefused(spoilt, $"Line {Rows + 2} has");
    }

    [Test]
    public void Nearly_all_rows_of_one_shape_are_taken_past_the_parser(
        [Values("\n", "\r\n")] string end,
        [Values("F9", "F15", "0.#########")] string format,
        [Values(-1, 0, 10, 1000)] int firstSecond
    )
    {
        const int Rows = 200_000;
        string Time(int row) => (firstSecond + (row / 2e6m)).ToString(format, CultureInfo.InvariantCulture);
        var lines = Enumerable.Range(0, Rows).Select(row => $"{Time(row)},{row % 2},1{end}");
        var text = Encoding.UTF8.GetBytes($"Time [s],A,B{end}{string.Concat(lines)}");
        using var input = new CaptureInput(new MemoryStream(text), path: null, new ReadOptions());
        var head = new CsvHead(input);
        var layout = CsvLayout.TryFind(head, input.Options);
        var rows = head.OpenAt(input, layout.FirstRow);
        using var capture = new LogicCsvCapture(rows, layout);

        using var block = new EdgeBlock();
        while (capture.Read(block))
            block.Clear();

        Assert.That(rows.RowsBypassed, Is.InRange(0.95 * Rows, Rows));
    }

    [TestCase("Time [us];A\n0;0\n500;1\n1.250;0\n2.500;1\n", "Line 4.*decimal mark or group thousands")]
    [TestCase("Time [ticks],A\n0.5,0\n1.5,1\n", "unit 'ticks'")]
    [TestCase("Time [s],A,B\nNaN,1,1\n0.1,0,1\n0.2,0,0\n", "Line 2 has 'NaN' where a time")]
    [TestCase("Time [s],A,B\n", "no rows")]
    public void A_file_without_clear_times_is_refused(string text, string message) =>
        AssertRefused(Run(Write("unclear.csv", text)), message);

    [Test]
    public void A_line_that_is_too_long_is_refused()
    {
        var longCell = new string('1', 200_000);
        var path = Write("long.csv", $"Time [s],A\n0,0\n1,1\n2,{longCell}\n3,1\n");
        AssertRefused(Run(path), "Line 4 is longer than 64 KiB");
    }

    [Test]
    public void Too_many_channels_are_refused()
    {
        var names = string.Concat(Enumerable.Repeat(",A", 65));
        var levels = string.Concat(Enumerable.Repeat(",0", 65));
        AssertRefused(Run(Write("wide.csv", $"Time [s]{names}\n0.1{levels}")), "more than 64 channels");
    }

    [Test]
    public void A_last_row_that_is_cut_short_is_left_out_with_a_warning([Range(2, 14, 3)] int missing)
    {
        var analysis = Analyzer.Analyze(Write("cut.csv", Csv()[..^missing]));
        var lastLine = Traffic.Once.Count + 1;
        Assert.That(analysis.Picture[0, 0], Is.EqualTo(Pixel.Lit));
        Assert.That(
            analysis.Warnings.Single(),
            Is.EqualTo($"The last row (line {lastLine}) is cut short or cannot be read, and is left out.")
        );
    }

    [Test]
    public void Saleae_i2c_tables_give_the_picture_and_no_timing(
        [Values("packets", "no packet ids", "frames", "results")] string layout
    )
    {
        byte[][] transfers =
        [
            [0, .. BusWriter.ParseHex(Init + " 20 00 AF 21 00 7F 22 00 07")],
            .. Art().Bytes().Chunk(32).Select(piece => (byte[])[0x40, .. piece]),
        ];
        var lines = layout switch
        {
            "frames" => FrameTable(transfers),
            "results" => ResultTable(transfers),
            _ => PacketTable(transfers, hasIds: layout == "packets"),
        };

        var analysis = Analyzer.Analyze(Write("table.csv", string.Join('\n', lines)));

        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art().Text()));
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Inconclusive));
        Assert.That(analysis.Timing.Select(row => row.Verdict), Is.All.EqualTo(TimingVerdict.NotMeasured));
    }

    [Test]
    public void An_spi_table_is_refused_with_the_export_to_make()
    {
        var path = Write("spi.csv", "Time [s],Packet ID,MOSI,MISO\n0.1,0,0xAE,\n");
        AssertRefused(Run(path), "no D/C#.*Export the raw data");
    }

    private static IEnumerable<string> FrameTable(byte[][] transfers)
    {
        var sample = 0L;
        string NextTime()
        {
            sample += SamplesPerByte;
            return Seconds(sample);
        }

        yield return "name,type,start_time,duration,\"ack\",\"address\",\"read\",\"data\"";
        foreach (var transfer in transfers)
        {
            yield return $"\"I2C\",\"start\",{NextTime()},2e-08,,,,";
            yield return $"\"I2C\",\"address\",{NextTime()},2e-05,true,0x3C,false,";
            foreach (var value in transfer)
                yield return $"\"I2C\",\"data\",{NextTime()},2e-05,true,,,0x{value:X2}";
            yield return $"\"I2C\",\"stop\",{NextTime()},2e-08,,,,";
        }
    }

    private static IEnumerable<string> ResultTable(byte[][] transfers)
    {
        var sample = 0L;
        yield return "Time [s], Analyzer Name, Decoded Protocol Result";
        foreach (var transfer in transfers)
        {
            foreach (var result in transfer.Select(value => $"0x{value:X2}").Prepend("Setup Write to [0x78]"))
            {
                sample += SamplesPerByte;
                yield return $"{Seconds(sample)},I2C,{result} + ACK";
            }
        }
    }

    private static IEnumerable<string> PacketTable(byte[][] transfers, bool hasIds)
    {
        // STOP, START and the address, which have no rows.
        const int SamplesBetweenTransfers = 270;

        var sample = 0L;
        yield return "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK";
        foreach (var (id, transfer) in transfers.Index())
        {
            sample += SamplesBetweenTransfers;
            foreach (var value in transfer)
            {
                sample += SamplesPerByte;
                yield return $"{Seconds(sample)},{(hasIds ? id : 0)},0x3C,0x{value:X2},Write,ACK";
            }
        }
    }

    private static string Seconds(long sample) => Units.Number(sample / 1e7, "F9");

    // The capture runs across midnight. A DateTime tick is one sample.
    private static string IsoStamp(long sample) =>
        new DateTime(2026, 3, 1, 23, 59, 59)
            .AddTicks(9_998_000 + sample)
            .ToString("yyyy-MM-ddTHH:mm:ss.fffffff00+01:00", CultureInfo.InvariantCulture);

    /// <summary>The clean file, or one with another header or other spellings of times and levels.</summary>
    private static string Csv(
        string header = "Time [s],SCL,SDA",
        Func<long, string> time = null,
        Func<ulong, string> levels = null
    )
    {
        time ??= Seconds;
        levels ??= bits => $"{bits & 1},{bits >> 1}";
        var rows = Traffic.Edges.Select(edge => $"{time(edge.Time)},{levels(edge.Levels)}\n");
        return header + "\n" + string.Concat(rows);
    }

    private static string[] CleanLines() => Csv().Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private static string Result(string path, CaptureOptions options = null)
    {
        var analysis = Analyzer.Analyze(path, options);
        var timing = analysis.Timing.Select(row =>
            $"{row.Key} {row.Verdict} {row.WorstNanoseconds:F3} {row.UncertaintyNanoseconds:F3} {row.Count}"
        );
        return string.Join('\n', [analysis.Picture.Text(), .. analysis.Warnings, .. timing]);
    }

    private string CleanResult() => Result(Write("clean.csv", Csv()));
}
