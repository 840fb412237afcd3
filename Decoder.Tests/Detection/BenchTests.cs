using OledTrace.Synthesis.Bench;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Detection;

[Parallelizable(ParallelScope.Children)]
internal sealed class BenchTests
{
    private const int CombinedSeeds = 150;

    private static IEnumerable<object[]> KindsOnBuses =>
        from kind in BenchKind.All
        from bus in kind.Buses
        select new object[] { kind.Name, bus };

    [TestCaseSource(nameof(KindsOnBuses))]
    public void AKindAloneIsRead(string kind, BusKind bus) =>
        AssertRead(BenchCase.Generate(1, BenchKind.Find(kind), bus));

    [Test]
    public void CombinedKindsAreRead([Range(1, CombinedSeeds)] int seed) => AssertRead(BenchCase.Generate(seed));

    [TestCase(41249, Description = "CS# reads as D/C# until the first pixels")]
    [TestCase(42815, Description = "The same after a short set-up")]
    [TestCase(48918, Description = "The chip is guessed anew once the wiring is corrected")]
    [TestCase(40877, Description = "CS# stands in for a stuck strobe")]
    [TestCase(42367, Description = "A late copy of SDA with short pulses")]
    [TestCase(51474, Description = "A copy of a data line frames the bytes")]
    [TestCase(60590, Description = "A copy of a data line sorts the bytes")]
    [TestCase(46369, Description = "Late data, and a second display")]
    [TestCase(63861, Description = "Only the selected accesses read well")]
    [TestCase(55069, Description = "A poor bit order takes the strobe for data")]
    [TestCase(47513, Description = "Chatter frames nine-bit words as I2C")]
    [TestCase(54431, Description = "High-speed I2C shows a false STOP")]
    [TestCase(62382, Description = "High-speed I2C spells the display's address")]
    [TestCase(52212, Description = "High-speed I2C breaks ever more transfers")]
    [TestCase(57214, Description = "Chatter spells a setting")]
    [TestCase(59261, Description = "A weak acknowledge is seen once")]
    [TestCase(61652, Description = "A switch is written just before a slow first byte")]
    [TestCase(65964, Description = "A partial update reaches past column 127")]
    [TestCase(66364, Description = "A long capture begins inside a byte")]
    [TestCase(69647, Description = "A switch is written just after chatter")]
    [TestCase(70776, Description = "Whole writes add up to the room in a page")]
    [TestCase(80140, Description = "A copy of E is high in every access")]
    [TestCase(81218, Description = "Open probes repeat both lines of an I2C bus")]
    [TestCase(81711, Description = "Skew puts the data before the fall")]
    [TestCase(81799, Description = "An inverted select frames whole updates")]
    [TestCase(90912, Description = "A memory bus spells drawing commands")]
    [TestCase(100153, Description = "D/C# also reads as the select of a second display")]
    [TestCase(100291, Description = "The same beside two real displays")]
    [TestCase(101431, Description = "Without CS#, a short set-up follows a restart in mid-word")]
    [TestCase(101711, Description = "A TFT's commands spell a display's once its pixels are left out")]
    [TestCase(101823, Description = "A few ragged words come just before the set-up")]
    [TestCase(111545, Description = "Spikes shift a long I2C transfer without breaking a byte")]
    [TestCase(111916, Description = "CS# stands in for a stuck D/C#")]
    [TestCase(113955, Description = "Bit-banged words end the first boot")]
    [TestCase(114176, Description = "A stuck data line leaves a legal command")]
    [TestCase(115181, Description = "A processor's loop spells windows")]
    [TestCase(120486, Description = "A later select frames the chatter")]
    [TestCase(121717, Description = "An interrupt hides where the set-up begins")]
    [TestCase(122304, Description = "Two displays on one parallel bus")]
    [TestCase(126532, Description = "Chatter spells a command that takes the set-up for arguments")]
    [TestCase(127106, Description = "Two glitches shift the only pixels")]
    [TestCase(127798, Description = "A frame of 256 bytes begins with FF")]
    [TestCase(132291, Description = "A flash memory's replies frame as I2C")]
    [TestCase(135122, Description = "A pause parts a command of the set-up from its argument")]
    [TestCase(136918, Description = "A repeated glyph spells windows")]
    [TestCase(137429, Description = "D/C# also reads as a select without pixels")]
    [TestCase(138376, Description = "Many wrong selects stand in the way of two right ones")]
    [TestCase(139611, Description = "Without CS#, less than a word of chatter")]
    [TestCase(139781, Description = "A filter mends the wrong line")]
    [TestCase(140584, Description = "Another device is written before an inverted select")]
    [TestCase(143855, Description = "A processor's clock reads as a data line")]
    [TestCase(147830, Description = "The corrected select keeps a faster clock out")]
    [TestCase(155131, Description = "D/C# floats along with the clock")]
    [TestCase(156099, Description = "A second display does not make D/C# a select")]
    [TestCase(158213, Description = "A pause stretches a high-speed address")]
    [TestCase(120305, Description = "A boot loader's select is no RES#")]
    [TestCase(163167, Description = "The second display's set-up begins at the window's end")]
    [TestCase(141294, Description = "A poor reading does not rule out the true strobe")]
    [TestCase(166916, Description = "A loop spells one drawing with ever new numbers")]
    [TestCase(200974, Description = "A wrong select keeps out the bytes that ringing breaks")]
    [TestCase(201184, Description = "Mains hum is low for every command")]
    [TestCase(202012, Description = "Repeated glyphs crowd the true wiring out of the search")]
    [TestCase(207066, Description = "Glitches turn pixels into commands")]
    [TestCase(207420, Description = "A ringing strobe within each selection")]
    [TestCase(212981, Description = "CS# also reads as R/W# where nothing is read")]
    [TestCase(214280, Description = "The first boot ends in a transfer of its own")]
    [TestCase(230006, Description = "A pause parts a command of the second set-up from its argument")]
    [TestCase(230283, Description = "D/C# moves once, and mains hum all the time")]
    [TestCase(230674, Description = "A short set-up follows a cut byte")]
    [TestCase(235567, Description = "A chance I2C reading costs SDIN but not its copy")]
    [TestCase(237833, Description = "A heartbeat stands in for a stuck D/C#")]
    [TestCase(245279, Description = "AF is lost in the noise of a restart")]
    [TestCase(232555, Description = "Another select pulses in the middle of the longest pause")]
    [TestCase(150694, Description = "R/W# floats, and reads as a D/C# without pixels")]
    [TestCase(251800, Description = "Without CS# and D/C#, a short set-up follows a restart in mid-word")]
    [TestCase(256809, Description = "A dozen late data edges show no SPI mode")]
    [TestCase(267903, Description = "Mains hum sorts the words as D/C# does")]
    public void AHardCombinationIsRead(int seed) => AssertRead(BenchCase.Generate(seed));

    [TestCase(117560, Description = "D/C# floats, and keeps step with the chatter as a select would")]
    [TestCase(140855, Description = "A copy of SDA frames better and reads worse")]
    [TestCase(136384, Description = "A cut set-up reads alike on 6800 and 8080")]
    [TestCase(234892, Description = "The best wiring leaves the pixels to no one")]
    public void ACloseCallGivesNoVerdict(int seed)
    {
        var analysis = BenchCase.Generate(seed).Analyse();

        Assert.That(analysis.Uncertainty, Does.Contain("reads about as well"));
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Inconclusive));
    }

    [Test]
    public void TwoDisplaysLeaveNoDoubt([Values(122304, 142484, 153524)] int seed)
    {
        var analysis = BenchCase.Generate(seed).Analyse();

        Assert.That(analysis.Detected.OtherDisplays, Has.Count.EqualTo(1));
        Assert.That(analysis.Uncertainty, Is.Null);
    }

    private static void AssertRead(BenchCase bench)
    {
        var score = BenchScore.Of(bench);
        Assert.That(score.Satisfies(bench.Truth), Is.True, $"{bench}: {score}");
    }
}

/// <summary>Checks the generator and the scoring, with nothing left to detect.</summary>
internal sealed class BenchGeneratorTests : FileTest
{
    private const int CombinedSeeds = 60;

    // These need more than the true pins: missed settings, a stretch to skip, a branch, an edge or a filter.
    private static readonly string[] Harmful =
    [
        "starts-in-set-up",
        "supply-ramp",
        "i2c-switch",
        "late-data",
        "slow-edges",
        "ringing",
    ];

    // These are legal, but look otherwise to a naive measurement.
    private static readonly string[] HardToTime = ["crystal-off", "scope-weak-acknowledge"];

    private static IEnumerable<object[]> BenignKinds =>
        from kind in BenchKind.All
        where IsBenign(kind)
        from bus in kind.Buses
        select new object[] { kind.Name, bus };

    [TestCaseSource(nameof(BenignKinds))]
    public void TheTruePinsGiveTheTruePictureWithLegalTiming(string kind, BusKind bus) =>
        AssertDecodesToTruth(BenchCase.Generate(1, BenchKind.Find(kind), bus));

    [Test]
    public void TheTruePinsGiveTheTruePictureOfCombinedKinds()
    {
        static bool IsHarmless(string kind) => IsBenign(BenchKind.Find(kind));

        var benches = Enumerable.Range(1, CombinedSeeds).Select(BenchCase.Generate);
        foreach (var bench in benches.Where(bench => bench.Truth.Doubt is null && bench.Truth.Kinds.All(IsHarmless)))
            AssertDecodesToTruth(bench);
    }

    [Test]
    public void ASeedAlwaysGivesTheSameCapture()
    {
        var first = BenchCase.Generate(7);
        var second = BenchCase.Generate(7);
        Assert.That(second.Recording.Once.SequenceEqual(first.Recording.Once), Is.True);
        Assert.That(second.Truth.Describe(), Is.EqualTo(first.Truth.Describe()));
    }

    [Test]
    public void ASavedCaptureShowsTheTruePicture()
    {
        var bench = BenchCase.Generate(1, BenchKind.Plain, BusKind.Parallel8080);
        bench.Save(At("bench"));
        using var session = CaptureSession.Open(CaptureSource.FromFile(At("bench.sr")), OptionsFrom(bench.Truth));
        Assert.That(BenchScore.Of(bench.Truth, session.Analyze()).Grade, Is.EqualTo(Grade.Right));
    }

    [Test]
    public void EachMistakeIsScored()
    {
        var bench = BenchCase.Generate(1, BenchKind.Plain, BusKind.Spi4);
        var truth = bench.Truth;
        var analysis = bench.Analyse(OptionsFrom(truth));
        var swapped = new Dictionary<PinRole, TruePin>(truth.Pins) { [PinRole.Cs] = truth.Pins[PinRole.Dc] };
        Grade Against(BenchTruth other) => BenchScore.Of(other, analysis).Grade;

        Assert.That(Against(truth), Is.EqualTo(Grade.Right));
        Assert.That(Against(truth with { Bus = BusKind.Spi3 }), Is.EqualTo(Grade.Wrong));
        Assert.That(Against(truth with { Pins = swapped }), Is.EqualTo(Grade.Wrong));
        Assert.That(Against(truth with { Picture = new SentPicture() }), Is.EqualTo(Grade.Wrong));
        Assert.That(Against(truth with { Display = null }), Is.EqualTo(Grade.Wrong));
        Assert.That(Against(truth with { IsMiswired = true }), Is.EqualTo(Grade.Wrong));
        Assert.That(BenchScore.Of(truth, new CaptureException("No bus.")).Grade, Is.EqualTo(Grade.Flagged));
    }

    private static bool IsBenign(BenchKind kind) =>
        (kind.Takes & (Assets.Display | Assets.Wiring)) == Assets.None && !Harmful.Contains(kind.Name);

    private static void AssertDecodesToTruth(BenchCase bench)
    {
        var truth = bench.Truth;
        var analysis = bench.Analyse(OptionsFrom(truth));
        var failures = analysis.Timing.Where(row => row.Verdict == TimingVerdict.Fail).Select(row => row.Symbol);
        if (!truth.Kinds.Intersect(HardToTime).Any())
            Assert.That(failures, Is.SubsetOf(truth.Deserved), $"{bench}");
        if (truth.PictureIsDeterminable)
            Assert.That(truth.Picture.Differences(analysis.Picture, truth.Display.FirstColumn), Is.Zero, $"{bench}");
    }

    private static DecodeOptions OptionsFrom(BenchTruth truth) =>
        new()
        {
            Bus = truth.Bus,
            Pins = truth.Pins.ToDictionary(pin => pin.Key, pin => pin.Value.Channel),
            Controller = truth.Display.Chip,
            Panel = truth.Display.Glass.Size,
        };
}
