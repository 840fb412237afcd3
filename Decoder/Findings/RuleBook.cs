using OledTrace.Controllers;
using OledTrace.Detection;

namespace OledTrace.Findings;

/// <summary>Every rule, and the captures that it applies to. A new rule class needs one line here.</summary>
internal static class RuleBook
{
    // Rules hear each event, and finish, in this order.
    private static readonly Entry[] Entries =
    [
        new(SignalRules.Kinds, AnyTraffic, context => new SignalRules(context)),
        new(WiringRules.Kinds, AnyTraffic, context => new WiringRules(context)),
        new(DcTimingRules.Kinds, SpiWithDc, context => new DcTimingRules(context)),
        new(I2cRules.Kinds, AnyI2c, context => new I2cRules(context)),
        new(ControlByteRules.Kinds, I2cDisplay, context => new ControlByteRules(context)),
        new(LengthByteRules.Kinds, I2cDisplay, context => new LengthByteRules(context)),
        new(LostTrafficRules.Kinds, DisplayOrI2c, context => new LostTrafficRules(context)),
        new([], AnyDisplay, context => context.Watch),
        new(GapRules.Kinds, AnyDisplay, context => new GapRules(context)),
        new(LedgerRules.Kinds, AnyDisplay, context => new LedgerRules(context)),
        new(LevelRules.Kinds, AnyDisplay, context => new LevelRules(context)),
        new(SupplyLevelRules.Kinds, AnyDisplay, context => new SupplyLevelRules(context)),
        new(CommandRules.Kinds, AnyDisplay, context => new CommandRules(context)),
        new(DataCommandRules.Kinds, AnyDisplay, context => new DataCommandRules(context)),
        new(ArgumentRules.Kinds, AnyDisplay, context => new ArgumentRules(context)),
        new(RequirementRules.Kinds, AnyDisplay, context => new RequirementRules(context)),
        new(ScrollRules.Kinds, AnyDisplay, context => new ScrollRules(context)),
        new(ResetRules.Kinds, AnyDisplay, context => new ResetRules(context)),
        new(NeverOnRules.Kinds, AnyDisplay, context => new NeverOnRules(context)),
        new(PowerRules.Kinds, AnyDisplay, context => new PowerRules(context)),
        new(SupplySequenceRules.Kinds, AnyDisplay, context => new SupplySequenceRules(context)),
        new(AddressingRules.Kinds, AnyDisplay, context => new AddressingRules(context)),
        new(FrameSizeRules.Kinds, AnyDisplay, context => new FrameSizeRules(context)),
        new(TruncationRules.Kinds, AnyDisplay, context => new TruncationRules(context)),
        new(InterleavingRules.Kinds, AnyDisplay, context => new InterleavingRules(context)),
        new(GlassRules.Kinds, AnyDisplay, context => new GlassRules(context)),
        new(PictureRules.Kinds, AnyDisplay, context => new PictureRules(context)),
        new(DriveRules.Kinds, AnyDisplay, context => new DriveRules(context)),
        new(DataArgumentRules.Kinds, ArgumentsAsData, context => new DataArgumentRules(context)),
        new(WindowRules.Kinds, WindowsOnly, context => new WindowRules(context)),
    ];

    /// <summary>Every kind of finding, for waivers and the manual.</summary>
    public static IEnumerable<FindingKind> AllKinds =>
        Entries.SelectMany(entry => entry.Kinds).Append(PictureComparison.Differs);

    /// <summary>Creates the rules that apply, which subscribes them to the decoder.</summary>
    public static List<Rule> Attach(RuleContext context)
    {
        List<Rule> rules =
        [
            .. Entries.Where(entry => entry.AppliesTo(context.Detected)).Select(entry => entry.Create(context)),
        ];
        context.Log.FollowTransfers();
        return rules;
    }

    private static bool AnyTraffic(DetectionResult _) => true;

    private static bool AnyDisplay(DetectionResult detected) => detected.IsDisplay;

    private static bool AnyI2c(DetectionResult detected) => detected.Wiring!.Bus == BusKind.I2c;

    private static bool I2cDisplay(DetectionResult detected) => detected.IsDisplay && AnyI2c(detected);

    // A display that is in reset refuses its I2C address, so no display is detected.
    private static bool DisplayOrI2c(DetectionResult detected) => detected.IsDisplay || AnyI2c(detected);

    private static bool SpiWithDc(DetectionResult detected) =>
        detected.Wiring!.Bus == BusKind.Spi4 && detected.Wiring.Has(PinRole.Dc);

    private static bool ArgumentsAsData(DetectionResult detected) =>
        detected is { IsDisplay: true, Chip.ArgumentLevel: ArgumentLevel.Data };

    private static bool WindowsOnly(DetectionResult detected) =>
        detected is { IsDisplay: true, Chip.HasPageMode: false };

    private sealed record Entry(
        FindingKind[] Kinds,
        Func<DetectionResult, bool> AppliesTo,
        Func<RuleContext, Rule> Create
    );
}
