using OledTrace.Transactions;

namespace OledTrace.Controllers;

/// <summary>A chip's commands by opcode. It also spells them, so that advice needs to know no opcode.</summary>
internal sealed class CommandTable
{
    private readonly CommandSpec[] _byOpcode = new CommandSpec[byte.MaxValue + 1];
    private Field[]? _settings;

    public CommandTable(IEnumerable<CommandSpec> rows)
    {
        Array.Fill(_byOpcode, CommandSpec.Undefined);
        foreach (var spec in rows)
            Array.Fill(_byOpcode, spec, spec.First, spec.Last - spec.First + 1);
    }

    /// <summary>For each register, the field that says most about it.</summary>
    public Field[] Settings =>
        _settings ??= [
            .. Rows.SelectMany(spec => spec.Fields)
                .Where(item => item.Register is not null)
                .OrderBy(item => ((int)item.Register!, item.Reset is null, item.Implied is not null))
                .DistinctBy(item => item.Register),
        ];

    private IEnumerable<CommandSpec> Rows
    {
        get
        {
            var rows = _byOpcode.Distinct<CommandSpec>(ReferenceEqualityComparer.Instance).ToList();
            return rows.Concat(rows.Select(spec => spec.Variant?.Spec).OfType<CommandSpec>());
        }
    }

    public CommandSpec this[int opcode] => _byOpcode[opcode];

    public Field? SettingOf(Register register) => Array.Find(Settings, field => field.Register == register);

    /// <summary>The first opcode with an effect, plus a value that travels in its low bits.</summary>
    public string Hex(Effect effect, int value = 0) => $"{Opcode(effect) + value:X2}";

    public int Opcode(Effect effect) => Array.FindIndex(_byOpcode, spec => spec.Effect == effect);

    /// <summary>The bytes, in hexadecimal, of the command that gives a register a value.</summary>
    public string Hex(Register register, int value) => Hex(new Setting(register, value));

    /// <summary>
    /// The same for the command of the first setting. Those of the others that it has no field for are left out.
    /// </summary>
    public string Hex(params Setting[] settings) => Units.Hex(Encode(settings));

    /// <summary>The commands, joined by "and", that make these changes and keep the other settings.</summary>
    public string HexOfChange(Registers registers, params Setting[] changes)
    {
        var kept = Settings.Select(field => new Setting(field.Register!.Value, registers[field.Register.Value]));
        var commands = changes.Select(change => Hex([change, .. changes, .. kept]));
        return string.Join(" and ", commands.Where(command => command.Length > 0).Distinct());
    }

    /// <summary>The commands that some bytes spell. The last may lack arguments, and the object is reused.</summary>
    public IEnumerable<Command> Parse(byte[] bytes)
    {
        var command = new Command();
        foreach (var (index, value) in bytes.Index())
        {
            command.Append(new Transaction(TransactionKind.Command, 0, 0, value), this);
            if (command.IsComplete || index == bytes.Length - 1)
                yield return command;
        }
    }

    /// <summary>Empty if the chip has no such command.</summary>
    public byte[] Encode(params Setting[] settings)
    {
        var wanted = settings[0].Register;
        foreach (var spec in Rows.Where(spec => spec.Has(wanted)).OrderBy(spec => SwitchesOnOthers(spec, wanted)))
        {
            for (var opcode = spec.First; opcode <= spec.Last; opcode++)
            {
                var bytes = WithArguments(spec, opcode, settings);
                var row = _byOpcode[opcode];
                var isInForce = ReferenceEquals(row, spec) || ReferenceEquals(row.Variant?.Spec, spec);
                if (isInForce && Gives(spec, bytes, settings[0]))
                    return bytes;
            }
        }

        return [];
    }

    private static bool SwitchesOnOthers(CommandSpec spec, Register wanted) =>
        Array.Exists(spec.Fields, field => field.Register != wanted && field.Implied > 0);

    private static byte[] WithArguments(CommandSpec spec, int opcode, Setting[] settings)
    {
        var bytes = new byte[1 + spec.Arguments];
        bytes[0] = (byte)opcode;
        foreach (var field in spec.Fields.Where(field => field.Byte > 0 && field.Implied is null))
        {
            var wanted = Array.FindIndex(settings, setting => setting.Register == field.Register);
            var value = wanted >= 0 ? settings[wanted].Value : field.Printed ?? field.Reset ?? 0;
            bytes[field.Byte] |= (byte)(value << field.Shift);
        }

        return bytes;
    }

    private static bool Gives(CommandSpec spec, byte[] bytes, Setting setting) =>
        Array.Exists(spec.Fields, field => field.Register == setting.Register && field.Read(bytes) == setting.Value);
}
