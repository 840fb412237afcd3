using OledTrace.Transactions;

namespace OledTrace.Controllers;

/// <summary>A command with the arguments that have come so far. The object is reused.</summary>
internal sealed class Command
{
    private readonly byte[] _bytes = new byte[1 + CommandSpec.MaxArguments];
    private int _length;

    public CommandSpec Spec { get; private set; } = CommandSpec.Undefined;

    public long Time { get; private set; }

    public long End { get; private set; }

    public ReadOnlySpan<byte> Bytes => _bytes.AsSpan(0, _length);

    public byte Opcode => _bytes[0];

    public bool IsComplete => _length > Spec.Arguments;

    public bool AwaitsArguments => _length > 0 && !IsComplete;

    public string Hex => Units.Hex(Bytes);

    /// <summary>The decoded fields, as "name value, name value".</summary>
    public string Meaning => string.Join(", ", Spec.Fields.Where(item => item.IsShown).Select(Describe));

    /// <summary>Whether every field has a value that the datasheet lists.</summary>
    public bool IsAsListed
    {
        get
        {
            foreach (var item in Spec.Fields)
            {
                var value = item.Read(Bytes);
                if (!item.IsValid(value) || !item.IsListed(value))
                    return false;
            }

            return true;
        }
    }

    /// <summary>Takes the next argument or, if none is awaited, the opcode of a new command.</summary>
    public void Append(in Transaction next, CommandTable table)
    {
        if (!AwaitsArguments)
        {
            Spec = table[next.Value];
            Time = next.Time;
            _length = 0;
        }

        _bytes[_length++] = next.Value;
        End = next.End;
        if (_length == 2 && Spec.Variant is { } variant && variant.Arguments.Contains(next.Value))
            Spec = variant.Spec;
    }

    public void Bar() => Spec = Spec.AsBarred;

    /// <summary>Keeps a command beyond the event that has lent it.</summary>
    public void CopyFrom(Command other)
    {
        other.Bytes.CopyTo(_bytes);
        _length = other._length;
        Spec = other.Spec;
        Time = other.Time;
        End = other.End;
    }

    public void Abandon() => _length = 0;

    /// <summary>The valid value that this command gives a register, if any.</summary>
    public int? Sets(Register register)
    {
        foreach (var field in Spec.Fields)
        {
            if (field.Register != register)
                continue;
            var value = field.Read(Bytes);
            if (field.IsValid(value))
                return value;
        }

        return null;
    }

    private string Describe(Field field) => $"{field.Name} {field.Describe(field.Read(Bytes))}";
}
