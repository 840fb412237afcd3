using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Transactions;

namespace OledTrace.Findings;

/// <summary>
/// The bytes that the chip has ignored in one reset, power-off or lock, and what they would have done.
/// </summary>
internal sealed class LostBytes(Chip chip, IgnoreReason reason, long first)
{
    // Lines that fall or rise one after another with the supply can read as a byte or two.
    private const int MaxBytesOfNoise = 2;

    // A third of random bytes are no opcode. In a driver's traffic it is less than one in six.
    private const int CommandsPerUndefined = 6;

    private readonly Command _command = new();
    private long _commands;
    private long _undefined;

    public IgnoreReason Reason => reason;

    public TickRange Period { get; private set; } = TickRange.At(first);

    public long Count { get; private set; }

    public long PixelBytes { get; private set; }

    public HashSet<Register> Settings { get; } = [];

    public bool SwitchesOn { get; private set; }

    /// <summary>Whether a transfer had the display's I2C address, which no line reads as by chance.</summary>
    public bool IsAddressed { get; set; }

    /// <summary>Whether the host gave up at a refused address, so that what it had to send is unknown.</summary>
    public bool IsIncomplete { get; private set; }

    public bool IsMoreThanNoise => IsAddressed || Count > MaxBytesOfNoise;

    /// <summary>Whether it reads as a driver's traffic, and not as the chatter of floating lines.</summary>
    public bool LooksLikeDriver
    {
        get
        {
            var hasContent = Settings.Count > 1 || PixelBytes > chip.Columns / 2 || SwitchesOn;
            return IsAddressed || (hasContent && _undefined * CommandsPerUndefined <= _commands);
        }
    }

    public void Add(in Transaction next)
    {
        Count++;
        Period = Period with { To = next.End };
        var argumentsAreData = chip.ArgumentLevel == ArgumentLevel.Data;
        var isArgument = _command.AwaitsArguments && (next.Kind == TransactionKind.Data) == argumentsAreData;
        if (isArgument)
            _command.Append(next, chip.Commands);
        else if (next.Kind == TransactionKind.Command)
            BeginCommand(next);
        else if (next.Kind == TransactionKind.Data)
            PixelBytes++;
    }

    public void AddRefusedAddress(long time)
    {
        Count++;
        Period = Period.With(TickRange.At(time));
        IsIncomplete = true;
    }

    private void BeginCommand(in Transaction opcode)
    {
        _command.Abandon();
        _command.Append(opcode, chip.Commands);
        _commands++;
        if (!_command.Spec.IsDefined)
            _undefined++;
        foreach (var field in _command.Spec.Fields)
        {
            if (field.Register is { } setting and not Register.Power)
                Settings.Add(setting);
        }

        if (!_command.IsComplete || _command.Sets(Register.Power) is null or 0)
            return;
        SwitchesOn = true;
        Settings.Add(Register.Power);
    }
}
