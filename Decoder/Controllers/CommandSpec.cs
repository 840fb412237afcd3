namespace OledTrace.Controllers;

/// <summary>What a command does beyond setting registers.</summary>
internal enum Effect
{
    None,
    Undefined,
    ColumnLow,
    ColumnHigh,
    Row,
    ColumnWindow,
    RowWindow,

    /// <summary>The data bytes up to the next opcode are pixels.</summary>
    BeginWrite,

    /// <summary>It changes the RAM by itself, with no pixel data.</summary>
    Draw,

    /// <summary>It scrolls the RAM by one step.</summary>
    ShiftContent,
    ScrollSetup,

    /// <summary>Nothing, because <see cref="Register.Unbarred"/> is not set.</summary>
    Barred,

    /// <summary>It locks or unlocks the chip, and so is obeyed while the chip is locked.</summary>
    Lock,
    BeginReadModifyWrite,
    EndReadModifyWrite,
}

/// <summary>Arguments that the fields of a command allow one by one, but that are wrong or seldom meant.</summary>
internal sealed record Pitfall(Func<ReadOnlySpan<byte>, bool> Applies, string Message, string Fix)
{
    /// <summary>Whether the datasheet forbids them, and no working driver is known to send them.</summary>
    public bool IsInvalid { get; init; }
}

/// <summary>A value that a datasheet asks of a setting while the display is on.</summary>
/// <param name="Setting">The setting and that value.</param>
/// <param name="IsKeptByAllDrivers">
/// Whether every known driver keeps to it, so that anything else deserves a warning.
/// </param>
/// <param name="Message">What is wrong otherwise.</param>
/// <param name="Fix">What to send.</param>
internal sealed record Requirement(Setting Setting, bool IsKeptByAllDrivers, string Message, string Fix);

/// <summary>A row that replaces another with the same opcode if its first argument is one of these.</summary>
internal sealed record Variant(byte[] Arguments, CommandSpec Spec);

/// <summary>One row of a command table: a range of opcodes, the arguments that follow, and their fields.</summary>
internal sealed record CommandSpec(int First, int Last, string Name, int Arguments, params Field[] Fields)
{
    /// <summary>The longest argument list, that of a grey-scale table, fits.</summary>
    public const int MaxArguments = 64;

    public static CommandSpec Undefined { get; } =
        new(0, byte.MaxValue, "Undefined command", 0) { Effect = Effect.Undefined };

    public Effect Effect { get; init; }

    public Pitfall? Pitfall { get; init; }

    /// <summary>Whether the chip ignores it until <see cref="Register.Unbarred"/> is set.</summary>
    public bool CanBeBarred { get; init; }

    /// <summary>The command that the same opcode is instead, for some arguments.</summary>
    public Variant? Variant { get; init; }

    /// <summary>The row as the chip takes it while it is barred.</summary>
    public CommandSpec AsBarred =>
        new(First, Last, $"{Name} (barred)", Arguments, [.. Fields.Select(item => item with { Register = null })])
        {
            Effect = Effect.Barred,
        };

    public bool IsDefined => Effect != Effect.Undefined;

    public bool SetsWindow => Effect is Effect.ColumnWindow or Effect.RowWindow;

    public bool MovesPointer => SetsWindow || Effect is Effect.ColumnLow or Effect.ColumnHigh or Effect.Row;

    public bool Has(Register register)
    {
        foreach (var field in Fields)
        {
            if (field.Register == register)
                return true;
        }

        return false;
    }
}
