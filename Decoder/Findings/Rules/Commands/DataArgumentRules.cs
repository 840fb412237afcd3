using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Findings;

/// <summary>Commands that an opcode cuts short, on chips that take their arguments with D/C# high.</summary>
internal sealed class DataArgumentRules : Rule
{
    private static readonly FindingKind AsCommand = new("argument-sent-as-command", Symptoms.OddCommands);

    private readonly Command _cut = new();
    private bool _isCut;
    private bool _isHarmful;
    private long? _firstAsCommand;

    public DataArgumentRules(RuleContext context)
        : base(context)
    {
        Controller.CommandArriving += JudgeBy;
        Controller.CommandInterrupted += OnInterrupted;
    }

    public static FindingKind[] Kinds => [AsCommand];

    private void OnInterrupted(Command command)
    {
        JudgeBy(command);
        _cut.CopyFrom(command);
        _isCut = true;
    }

    /// <summary>The byte that has cut a command short tells whether it was meant as its argument.</summary>
    private void JudgeBy(Command next)
    {
        if (!_isCut)
            return;
        _isCut = false;

        var readsAsArgument =
            !next.Spec.IsDefined || next.Opcode == 0 || Chip.Family.PairScore(_cut.Opcode, next.Opcode) > 0;
        if (readsAsArgument && !ArgumentRules.IsCutShort(_cut))
            ReportLevel(next);
        else
            ReportMissing();
    }

    private void ReportLevel(Command next)
    {
        // The other arguments run as commands too, and what they spoil shows only with the next pixels.
        _firstAsCommand ??= _cut.Time;
        var spoiled = new TickRange(
            _isHarmful ? _cut.Time : _firstAsCommand.Value,
            next.End + Time.Ticks(DamageTracker.LongestGapNanoseconds)
        );
        var isHarmless = !_isHarmful && ArgumentRules.WouldChangeNothing(_cut, [next.Opcode], Controller);

        // The first loss that matters speaks for the harmless ones before it.
        if (!isHarmless && !_isHarmful)
            Log.Withdraw(AsCommand);
        _isHarmful = !isHarmless;
        var outcome = isHarmless
            ? "the value is lost. It equals the one in force, so that does no harm"
            : "the setting is lost and its arguments run as commands";
        Log.Add(
                AsCommand,
                isHarmless ? Severity.Warning : Severity.Error,
                _cut.Time,
                new Origin(TickRange.At(_cut.Time)),
                new Reach(isHarmless ? new TickRange(_cut.Time, next.End) : spoiled, Symptoms.WrongBytes)
            )
            ?.Explain(
                $"{_cut.Opcode:X2} ({_cut.Spec.Name}) is followed by {next.Opcode:X2} with "
                    + $"D/C# low. The {Chip.Name} takes "
                    + $"every such byte for an opcode, so {outcome}.",
                "Send only the opcode with D/C# low, and its arguments with D/C# high."
            );
    }

    private void ReportMissing()
    {
        var period = new TickRange(_cut.Time, _cut.End);
        var reach = new Reach(period, Symptoms.State, ArgumentRules.SettingsOf(_cut.Spec));
        Log.Add(ArgumentRules.Missing.For(_cut.Spec.Name), Severity.Error, _cut.Time, new Origin(period), reach)
            ?.Explain(
                ArgumentRules.Shortfall(_cut, "and then comes an opcode. The setting is lost."),
                ArgumentRules.Fix(_cut)
            );
    }
}
