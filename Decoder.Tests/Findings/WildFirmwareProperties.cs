using OledTrace.Controllers;
using OledTrace.Controllers.Paged;
using OledTrace.Synthesis;
using OledTrace.Synthesis.Bench;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Findings;

/// <summary>Firmware that has gone astray sends any command with any arguments, and still gets an answer.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class WildFirmwareProperties
{
    private const int Seeds = 6;
    private const int Steps = 40;

    // Arguments near the ends of the RAM and near each other make empty, reversed and oversized windows.
    private static readonly byte[] Edgy = [0, 0, 1, 2, 3, 7, 8, 15, 16, 31, 63, 64, 95, 119, 127, 128, 131, 255];

    private static IEnumerable<string> ChipIds => Chips.All.Select(chip => chip.Id);

    [Test]
    public void Any_commands_give_a_picture_of_the_glass_or_no_display(
        [ValueSource(nameof(ChipIds))] string id,
        [Values] bool namesChip
    )
    {
        var chip = Chips.All.Single(known => known.Id == id);
        for (var seed = 0; seed < Seeds; seed++)
        {
            var analysis = Wild(chip, new Dice(seed))
                .Analyse(namesChip ? new CaptureOptions { Controller = id } : null);
            if (analysis.Controller is null)
            {
                Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Fail), $"seed {seed}");
                continue;
            }

            var pixels = analysis.Picture.Width * analysis.Picture.Height;
            var glass = analysis.Detected.Glass.Size;
            Assert.That(pixels, Is.EqualTo(glass.Width * glass.Height), $"seed {seed}");
        }
    }

    [Test]
    public void A_window_that_ends_just_before_it_begins_is_reported()
    {
        var bus = Working().Commands("20 00 21 10 0F 22 00 07").Data(new byte[64]).Commands("21 00 7F");

        Assert.That(bus.Analyse(Ssd1306).Findings.Select(finding => finding.Id), Has.Member("invalid-argument"));
    }

    private static BusWriter Wild(Chip chip, Dice dice)
    {
        var bus = new SpiWriter().Reset();
        if (chip is PagedChip)
            bus.SetUp(chip, chip.GenericPanel(chip.Panels[0]));
        bus.Commands("AF");
        byte[] defined =
        [
            .. Enumerable.Range(0, 256).Where(code => chip.Commands[code].IsDefined).Select(code => (byte)code),
        ];
        var withArguments = Array.FindAll(defined, code => chip.Commands[code].Arguments > 0);
        var placing = Array.FindAll(defined, code =>
            chip.Commands[code].MovesPointer || chip.Commands[code].Effect == Effect.BeginWrite
        );
        var windows = Array.FindAll(defined, code => chip.Commands[code].SetsWindow);
        for (var step = 0; step < Steps; step++)
        {
            var opcode = dice.Pick(dice.Pick(defined, withArguments, placing, windows.Length > 0 ? windows : placing));
            var arguments = Enumerable.Range(0, chip.Commands[opcode].Arguments).Select(_ => dice.Pick(Edgy)).ToArray();
            bus.Write([opcode], isData: false);
            if (arguments.Length > 0)
                bus.Write(arguments, isData: chip.ArgumentLevel == ArgumentLevel.Data);
            if (dice.Chance(0.4))
                bus.Data(dice.Bytes(dice.Pick(1, 5, 16, 32, 128)));
            bus.Wait(dice.Pick(0, 0, 1e6, 30e6));
        }

        return bus;
    }
}
