using OledTrace.Diagnosing;
using OledTrace.Sessions;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Diagnosing;

internal sealed class WhyTests : FileTest
{
    [Test]
    public void Working_firmware_gets_no_cause_but_a_hint()
    {
        var path = Save(Working());

        Assert.That(Run("why", path, "--format", "json").Json.GetProperty("causes").GetArrayLength(), Is.Zero);
        Assert.That(Run("why", path).Output, Does.Contain("--symptom"));
    }

    [Test]
    public void A_driver_for_128_columns_is_shifted_on_an_SH1106()
    {
        var first = Run("why", Save(Working()), "--symptom", "shifted", "--format", "json").Json.GetProperty("causes")[
            0
        ];

        Assert.That(first.GetProperty("id").GetString(), Is.EqualTo("column-offset"));
        Assert.That(first.GetProperty("assumes").GetProperty("controller").GetString(), Is.EqualTo("sh1106"));
        Assert.That(
            first.GetProperty("commands").EnumerateArray().Select(command => command.GetString()),
            Is.EqualTo(["02", "10"])
        );
    }

    [Test]
    public void Two_faults_are_mended_towards_an_enlarged_image_that_is_upside_down()
    {
        Art().Picture.Turned(180).Save(At("meant.png"), scale: 3);

        var output = Run("why", Save(Working().Commands("A7 D3 0B")), "--expect", At("meant.png"), "--format", "json");

        var commands = output.Json.GetProperty("causes")[0].GetProperty("commands").EnumerateArray();
        Assert.That(commands.Select(command => command.GetString()), Is.EquivalentTo(["A6", "D3 00"]));
    }

    [Test]
    public void A_difference_that_no_change_explains_is_located()
    {
        new Canvas(128, 64).Box(0, 0, 40, 20).Box(100, 50, 4, 3).Picture.Save(At("meant.png"));
        var bus = new SpiWriter().Show(Chips.Ssd1306, Chips.Ssd1306.UsualGlass, new Canvas(128, 64).Box(0, 0, 40, 20));

        Assert.That(
            Run("why", Save(bus), "--expect", At("meant.png")).Output,
            Does.Contain("12 pixels differ, within x 100 to 103, y 50 to 52")
        );
    }

    [Test]
    public void What_no_capture_shows_comes_last_and_only_where_it_fits()
    {
        string[] Ids(Symptom symptom) =>
            [.. Diagnose(Working().Commands("81 01"), symptom).Causes.Select(cause => cause.Id)];

        Assert.That(Ids(Symptom.Dim), Has.ItemAt(0).EqualTo("unusual-drive").And.Contain("supply"));
        Assert.That(Ids(Symptom.Dim)[^1], Is.EqualTo("dead-panel"));
        Assert.That(Ids(Symptom.Mirrored), Has.All.EqualTo("mirrored"));
    }

    [Test]
    public void Exchanged_nibbles_are_found_in_thin_text([Range(0, 4)] int seed)
    {
        var driver = ShadedDriver.Ssd1327 with { Remap = "53" };
        var bus = driver.Show(new SpiWriter(), driver.InShades(Mutation.Text(128, 128, new Random(seed))));

        Assert.That(Diagnose(bus, Symptom.Garbled).Causes[0].Commands, Is.EqualTo(["A0 51"]));
    }

    [Test]
    public void A_long_capture_leaves_a_short_tape_with_its_settings()
    {
        var bus = Working();
        for (var frame = 0; frame < 80; frame++)
            bus.Commands(frame == 30 ? "A7" : "E3").DrawPages(Art(frame));
        using var pipeline = Pipeline.Open(bus.Record(Rate).AsSource(), new DecodeOptions(), new RunSettings());
        var recorder = new TapeRecorder(pipeline.Controller, pipeline.Detected.Glass, pipeline.Detected.Start);
        pipeline.Run();

        var tape = recorder.Finish(pipeline.Time, pipeline.Last.Time);

        var replay = new Replay(tape, new Hardware(Chips.Ssd1306, pipeline.Detected.Glass));
        Assert.That(tape.Steps.Sum(step => step.Bytes.Length), Is.LessThan(26_000));
        Assert.That(
            replay.Picture.Text(),
            Is.EqualTo(Art(79).Text().Replace('#', 'x').Replace('.', '#').Replace('x', '.'))
        );
    }

    [Test]
    public void The_sheet_has_a_row_for_each_replayed_cause()
    {
        var causes = Run("why", Save(Working()), "--symptom", "mirrored", "--format", "json", "-o", At("sheet.png"))
            .Json.GetProperty("causes");

        Assert.That(
            PictureFiles.Load(At("sheet.png")).Height / (3 * 78),
            Is.EqualTo(causes.GetArrayLength()).And.Positive
        );
    }

    [Test]
    public void Wrong_words_and_images_are_refused_with_what_is_accepted()
    {
        var path = Save(Working());
        new Canvas(100, 40).Picture.Save(At("odd.png"), scale: 1);

        AssertRefused(Run("why", path, "--symptom", "odd"), "blank, noise, shifted");
        AssertRefused(Run("why", path, "--expect", At("odd.png")), "100x40.*128x64");
        AssertRefused(Run("why", path, "-o", At("sheet.gif")), @"\.png");
    }

    [Test]
    public void Pages_in_vertical_mode_are_an_error_of_the_mode()
    {
        var analysis = new SpiWriter().Commands(Init + " 20 01 AF").DrawPages(Art()).Wait(2e8).Analyse();

        Assert.That(
            analysis.Findings.Where(finding => finding.Severity != Severity.Note).Select(finding => finding.Id),
            Is.EqualTo(["wrong-addressing-mode"])
        );
    }

    [Test]
    public void Noise_is_never_mended_by_hiding_it()
    {
        var causes = Diagnose(new SpiWriter().Commands(Init + " AF").Wait(2e8), Symptom.Noise).Causes;

        Assert.That(causes[0].Id, Is.EqualTo("ram-never-cleared"));
        Assert.That(causes.SelectMany(cause => cause.Commands), Has.None.AnyOf("AE", "A5", "A8 0F"));
    }

    [Test]
    public void A_lost_argument_that_matters_speaks_for_the_harmless_ones()
    {
        var bus = (ShadedDriver.Ssd1351 with { ArgumentsAreData = false }).Send(new SpiWriter(), "FD 12, AE, C7 0A");

        var causes = Diagnose(ShadedDriver.Ssd1351.Show(bus), Symptom.Dim).Causes;

        Assert.That(
            causes.Where(cause => cause.Id == "argument-sent-as-command").Select(cause => cause.Message),
            Has.One.Items.And.All.StartsWith("C7")
        );
    }

    private static Diagnosis Diagnose(BusWriter bus, Symptom symptom) =>
        CaptureSession.Read(bus.Record(Rate).AsSource(), null, session => session.Diagnose(symptom));
}
