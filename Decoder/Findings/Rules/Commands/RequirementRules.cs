using OledTrace.Controllers;

namespace OledTrace.Findings;

/// <summary>Checks the settings that a chip's datasheet asks for while the display is on.</summary>
internal sealed class RequirementRules : Rule
{
    private static readonly FindingKind Missing = new("required-command-missing", Symptoms.State);

    public RequirementRules(RuleContext context)
        : base(context)
    {
        foreach (var requirement in Chip.Requirements)
        {
            Watch.Add(
                new StateCheck([requirement.Setting.Register], origin => Check(requirement, origin))
                {
                    MayPrecedeSleep = true,
                }
            );
        }
    }

    public static FindingKind[] Kinds => [Missing];

    private bool Check(Requirement requirement, Origin origin)
    {
        var (register, value) = requirement.Setting;
        if (!IsKnown(register) || Registers[register] == value)
            return false;
        var severity = requirement.IsKeptByAllDrivers ? Severity.Warning : Severity.Note;
        var since = Math.Max(Watch.SwitchedOnAt, History.LastChange(register));
        Log.Add(Missing.For(requirement.Fix), severity, since, origin)?.Explain(requirement.Message, requirement.Fix);
        return true;
    }
}
