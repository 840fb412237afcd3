using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Findings;

/// <summary>Commands whose arguments never come, so that the chip takes other bytes for them.</summary>
internal sealed class ArgumentRules : Rule
{
    // An argument is late only if it takes this many times as long as any before. Stepped firmware is always slow.
    private const int TimesSlowerThanUsual = 20;

    // An argument from this value up may be a swallowed opcode. Lower opcodes are common as arguments.
    private const int LowestTellingOpcode = 0x80;

    public static readonly FindingKind Missing = new("argument-missing", Symptoms.OddCommands);
    private static readonly FindingKind Suspected = Missing with { IsReportedOnlyAsCause = true };

    private readonly long _longestWait;
    private readonly Command _previous = new();
    private long _slowestCommand;
    private bool _holdsOpcode;

    public ArgumentRules(RuleContext context)
        : base(context)
    {
        _longestWait = Time.Ticks(StateCheck.SupplyWaitNanoseconds);
        Controller.CommandArriving += OnCommand;
        Controller.CommandInterrupted += OnInterrupted;
    }

    public static FindingKind[] Kinds => [Missing];

    /// <summary>
    /// Whether some arguments have come. If none has, the next bytes may be its arguments at the wrong D/C# level.
    /// </summary>
    public static bool IsCutShort(Command command) => command.Bytes.Length > 1;

    public static string Shortfall(Command command, string outcome) =>
        $"{Name(command)} gets {command.Bytes.Length - 1} of its {Arguments(command)}, {outcome}";

    public override void Finish(CaptureExtent extent)
    {
        if (Controller.PendingCommand is not { } command)
            return;
        var silence = extent.Last.Time - command.End;
        if (Time.Nanoseconds(silence) > DamageTracker.LongestGapNanoseconds && IsUnusuallyLong(silence))
            Report(command, $"and nothing follows for {Time.Duration(silence)}. It never takes effect, and {Swallows}");
    }

    private static string Swallows => "the next commands would be taken for the rest.";

    private static string Name(Command command) => $"{command.Opcode:X2} ({command.Spec.Name})";

    public static string Fix(Command command) =>
        $"Send {command.Opcode:X2} with {Arguments(command)}; check the length of the write.";

    private static string Arguments(Command command) => Units.Count(command.Spec.Arguments, "argument");

    public static HashSet<Register> SettingsOf(CommandSpec spec) =>
        [.. spec.Fields.Select(field => field.Register).OfType<Register>()];

    /// <summary>
    /// Whether a command would only repeat the settings in force, had it got these bytes as its arguments.
    /// </summary>
    public static bool WouldChangeNothing(Command command, ReadOnlySpan<byte> arguments, Controller controller)
    {
        if (command.Spec.MovesPointer || arguments.Length < command.Spec.Arguments)
            return false;
        byte[] bytes = [command.Opcode, .. arguments];
        bool IsInForce(Field field) =>
            field.Register is { } register
            && (controller.StartsFromReset || controller.Registers.WasSent(register))
            && field.Read(bytes) == controller.Registers[register];
        return command.Spec.Fields.Where(field => !field.IsFiller).All(IsInForce);
    }

    private bool IsUnusuallyLong(long ticks) => _slowestCommand > 0 && ticks / TimesSlowerThanUsual > _slowestCommand;

    private void OnInterrupted(Command command)
    {
        if (Chip.ArgumentLevel == ArgumentLevel.Command && IsCutShort(command))
            Report(command, "and then come pixels. The setting is lost.");
    }

    private void Report(Command command, string outcome)
    {
        var period = new TickRange(command.Time, Math.Max(command.End, Context.Transactions.LastByteEnd));
        var reach = new Reach(period, Symptoms.State, SettingsOf(command.Spec));
        Log.Add(Missing.For(command.Spec.Name), Severity.Error, command.Time, new Origin(period), reach)
            ?.Explain(Shortfall(command, outcome), Fix(command));
    }

    private void OnCommand(Command command)
    {
        if (!command.Spec.IsDefined && _holdsOpcode)
            ReportSwapped(command);
        _holdsOpcode = false;
        var ticks = command.End - command.Time;
        if (command.Spec.Arguments == 0)
            return;
        if (ticks > _longestWait && IsUnusuallyLong(ticks))
            ReportLate(command, ticks);
        else
            _slowestCommand = Math.Max(_slowestCommand, ticks);
        if (command.Spec.Arguments == 1)
            CheckForOpcode(command);
    }

    private void ReportLate(Command command, long ticks)
    {
        var period = new TickRange(command.Time, command.End + Time.Ticks(DamageTracker.LongestGapNanoseconds));
        Log.Add(
                Missing,
                Severity.Warning,
                command.Time,
                new Origin(TickRange.At(command.Time)),
                new Reach(period, Symptoms.WrongBytes)
            )
            ?.Explain(
                $"{Name(command)} is complete only after {Time.Duration(ticks)}, as {command.Hex}. "
                    + "Its last bytes seem to be the next commands, which are then lost.",
                Fix(command)
            );
    }

    private void ReportSwapped(Command undefined)
    {
        // Drivers send another chip's commands on purpose.
        if (Chip.Family.CommandOfAnyChip(undefined.Opcode).IsDefined)
            return;
        var value = _previous.Bytes[1];
        var period = new TickRange(_previous.Time, undefined.End);
        var reach = new Reach(period, Symptoms.OddCommands);
        Log.Add(Missing, Severity.Warning, period.From, new Origin(period), reach)
            ?.Explain(
                $"{Name(_previous)} takes {value:X2} ({Commands[value].Name}) for its argument, and {undefined.Hex}, "
                    + "which is no command, follows. The two seem to be swapped.",
                $"Send {_previous.Opcode:X2} {undefined.Hex}, and then {value:X2}."
            );
    }

    // The argument may be the next opcode. As most values are legal, this is reported only if that command is missed.
    private void CheckForOpcode(Command command)
    {
        var value = command.Bytes[1];
        var swallowed = Commands[value];
        if (value < LowestTellingOpcode || !swallowed.IsDefined || Chip.ArgumentLevel != ArgumentLevel.Command)
            return;
        _previous.CopyFrom(command);
        _holdsOpcode = swallowed.Arguments == 0 && Chip.Family.PairScore(command.Opcode, value) == 0;
        var usesEveryBit = command.Spec.Fields.Sum(field => field.Bits) >= 8;
        var isOdd =
            !usesEveryBit || !command.IsAsListed || swallowed.Has(Register.Power) || swallowed.Has(Register.Pump);
        if (!isOdd || Chip.Family.PairScore(command.Opcode, value) > 0)
            return;
        var period = new TickRange(command.Time, command.End);
        Log.Add(
                Suspected,
                Severity.Note,
                command.Time,
                new Origin(period),
                new Reach(period, Symptoms.State, SettingsOf(swallowed))
            )
            ?.Explain(
                $"{Name(command)} takes {value:X2} for its argument, which seems to be meant as {swallowed.Name}.",
                Fix(command)
            );
    }
}
