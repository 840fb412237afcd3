using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Findings;

/// <summary>When each setting got the value that it has.</summary>
internal sealed class SettingHistory
{
    private readonly Registers _registers;
    private readonly long _firstByte;
    private readonly long[] _changedAt = new long[Registers.Count];
    private readonly long[] _sentAt = new long[Registers.Count];
    private readonly bool[] _changing = new bool[Registers.Count];

    public SettingHistory(Controller controller, long firstByte)
    {
        _registers = controller.Registers;
        _firstByte = firstByte;
        OnReset(long.MinValue);
        controller.CommandArriving += NoteChanges;
        controller.CommandApplied += OnApplied;
        controller.WasReset += OnReset;
    }

    /// <summary>When the last of some settings changed, or was first sent.</summary>
    public long LastChange(params Register[] settings) => settings.Max(setting => _changedAt[(int)setting]);

    /// <summary>Whatever left these settings wrong happened since they were last sent, or since the reset.</summary>
    public Origin OriginOf(Register[] settings, long now)
    {
        var from = now;
        foreach (var setting in settings)
            from = Math.Min(from, _sentAt[(int)setting]);
        return new Origin(new TickRange(from, now), settings);
    }

    private void OnReset(long time)
    {
        Array.Fill(_changedAt, Math.Max(time, _firstByte));
        Array.Fill(_sentAt, time);
    }

    private void NoteChanges(Command command)
    {
        foreach (var field in command.Spec.Fields)
        {
            if (field.Register is not { } setting || command.Sets(setting) is not { } value)
                continue;
            _changing[(int)setting] = value != _registers[setting] || !_registers.WasSent(setting);
        }
    }

    // Rules that judge the state that a command ends must still see the times from before it.
    private void OnApplied(Command command)
    {
        foreach (var field in command.Spec.Fields)
        {
            if (field.Register is not { } setting || command.Sets(setting) is null)
                continue;
            _sentAt[(int)setting] = command.Time;
            if (_changing[(int)setting])
                _changedAt[(int)setting] = command.Time;
        }
    }
}
