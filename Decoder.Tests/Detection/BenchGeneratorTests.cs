using OledTrace.Synthesis.Bench;
using OledTrace.Tests.Support;
using Drivers = OledTrace.Synthesis.Bench.Library;

namespace OledTrace.Tests.Detection;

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

    private static IEnumerable<int> BenignSeeds =>
        Enumerable.Range(1, CombinedSeeds).Where(seed => BenchParts.Draw(seed).FindKinds().TrueForAll(IsBenign));

    private static IEnumerable<string> ChipIds => Chips.All.Select(chip => chip.Id);

    private static IEnumerable<object[]> DriversOnBuses =>
        from library in Drivers.All
        from bus in BenchKind.AnyBus
        where library.Chips.Any(chip => ChipFacts.Has(chip, bus))
        select new object[] { library.Name, bus };

    [Test]
    public void Every_chip_has_a_driver() =>
        Assert.That(Drivers.All.SelectMany(library => library.Chips).Distinct(), Is.EquivalentTo(Chips.All));

    [Test]
    public void Each_chip_shows_its_picture([ValueSource(nameof(ChipIds))] string chip) =>
        AssertDecodesToTruth(new BenchCase(new BenchParts(BusKind.Spi4, "plain", 1, Chip: chip)));

    [Explicit, Category("Slow")]
    [TestCaseSource(nameof(DriversOnBuses))]
    public void Each_driver_sends_its_picture_with_legal_timing(string driver, BusKind bus) =>
        AssertDecodesToTruth(new BenchCase(new BenchParts(bus, "plain", (int)bus, driver)));

    [Test]
    public void A_wrong_shade_is_a_difference()
    {
        var sent = new SentPicture(CellFormat.TwoGreys);
        sent.Write(new SentPixels { Value = 0xF1 }, isSure: true);

        Assert.That(sent.Differences(Picture.OfColours(2, [0xFFFFFF, 0x111111]), 0), Is.Zero);
        Assert.That(sent.Differences(Picture.OfColours(2, [0xFFFFFF, 0x222222]), 0), Is.EqualTo(1));
    }

    [Explicit, Category("Slow")]
    [TestCaseSource(nameof(BenignKinds))]
    public void The_true_pins_give_the_true_picture_with_legal_timing(string kind, BusKind bus) =>
        AssertDecodesToTruth(BenchCase.Generate(1, BenchKind.Find(kind), bus));

    [Explicit, Category("Slow")]
    [TestCaseSource(nameof(BenignSeeds))]
    public void The_true_pins_give_the_true_picture_of_combined_kinds(int seed)
    {
        var bench = BenchCase.Generate(seed);
        if (bench.Truth.Doubt is null)
            AssertDecodesToTruth(bench);
    }

    [Test]
    public void A_seed_always_gives_the_same_capture()
    {
        var first = BenchCase.Generate(7);
        var second = BenchCase.Generate(7);
        Assert.That(second.Recording.Once.SequenceEqual(first.Recording.Once), Is.True);
        Assert.That(second.Truth.Describe(), Is.EqualTo(first.Truth.Describe()));
    }

    [Test]
    public void The_parts_of_a_capture_give_it_again([Range(1, 4)] int seed)
    {
        var drawn = BenchCase.Generate(seed);
        var named = new BenchCase(drawn.Parts);
        Assert.That(named.Recording.Once.SequenceEqual(drawn.Recording.Once), Is.True);
    }

    [Test]
    public void A_saved_capture_shows_the_true_picture()
    {
        var bench = BenchCase.Generate(1, BenchKind.Plain, BusKind.Parallel8080);
        bench.Save(At("bench"));
        using var session = CaptureSession.Open(CaptureSource.FromFile(At("bench.sr")), OptionsFrom(bench.Truth));
        Assert.That(BenchScore.Of(bench.Truth, session.Analyze()).Grade, Is.EqualTo(Grade.Right));
    }

    [Test]
    public void Each_mistake_is_scored()
    {
        var bench = BenchCase.Generate(1, BenchKind.Plain, BusKind.Spi4);
        var truth = bench.Truth;
        var analysis = bench.Analyse(OptionsFrom(truth));
        var swapped = new Dictionary<PinRole, TruePin>(truth.Pins) { [PinRole.Cs] = truth.Pins[PinRole.Dc] };
        Grade Against(BenchTruth other) => BenchScore.Of(other, analysis).Grade;

        Assert.That(Against(truth), Is.EqualTo(Grade.Right));
        Assert.That(Against(truth with { Bus = BusKind.Spi3 }), Is.EqualTo(Grade.Wrong));
        Assert.That(Against(truth with { Pins = swapped }), Is.EqualTo(Grade.Wrong));
        Assert.That(Against(truth with { Picture = new SentPicture(truth.Display.Format) }), Is.EqualTo(Grade.Wrong));
        Assert.That(Against(truth with { Display = null }), Is.EqualTo(Grade.Wrong));
        Assert.That(Against(truth with { IsMiswired = true }), Is.EqualTo(Grade.Wrong));
        Assert.That(Against(truth with { BreaksTiming = true }), Is.Not.EqualTo(Grade.Right));
        Assert.That(Against(truth with { RequiredFinding = "address-not-acknowledged" }), Is.EqualTo(Grade.Wrong));
        Assert.That(BenchScore.Of(truth, new CaptureException("No bus.")).Grade, Is.EqualTo(Grade.Flagged));
    }

    private static bool IsBenign(BenchKind kind) =>
        (kind.Takes & (Assets.Display | Assets.Wiring)) == Assets.None && !Harmful.Contains(kind.Name);

    private void AssertDecodesToTruth(BenchCase bench)
    {
        var truth = bench.Truth;
        var analysis = bench.Analyse(OptionsFrom(truth));
        var failures = analysis.Timing.Where(row => row.Verdict == TimingVerdict.Fail).Select(row => row.Symbol);
        if (truth.BreaksTiming)
            Assert.That(failures, Is.Not.Empty, $"{bench}");
        else if (!truth.Kinds.Intersect(HardToTime).Any())
            Assert.That(failures, Is.SubsetOf(truth.Deserved), $"{bench}");
        if (truth.PictureIsDeterminable)
            Assert.That(truth.Picture.Differences(analysis.Picture, truth.Display.FirstColumn), Is.Zero, $"{bench}");
    }

    private DecodeOptions OptionsFrom(BenchTruth truth)
    {
        var display = truth.Display;
        var wiring = new DecodeOptions
        {
            Bus = truth.Bus,
            Branch = truth.Branch,
            Pins = truth.Pins.ToDictionary(pin => pin.Key, pin => pin.Value.Channel),
        };
        if (truth.Kinds.Contains("small-glass-elsewhere"))
            return wiring with { Module = ModuleOf(truth) };
        return wiring with { Controller = display.Chip, Panel = display.Glass.Size };
    }

    /// <summary>A generic panel is on the usual columns, so other glass takes a module file.</summary>
    private DisplayModule ModuleOf(BenchTruth truth)
    {
        var display = truth.Display;
        var module = $$"""
            {
              "format": 1,
              "controller": "{{display.Chip.Id}}",
              "glass": {
                "width": {{display.Glass.Width}},
                "height": {{display.Glass.Height}},
                "first_column": {{display.FirstColumn}},
                "com_pins": "{{(display.Glass.Alternating ? "alternating" : "sequential")}}"
              }
            }
            """;
        File.WriteAllText(At("module.json"), module);
        return DisplayModule.Load(At("module.json"));
    }
}
