namespace OledTrace.Controllers.Paged;

/// <summary>
/// A capture can begin between an opcode and its arguments, which then read as commands. This tries skipping each
/// number of first bytes, and takes the one after which the commands look most normal.
/// </summary>
internal static class CutCommand
{
    // The longest command, a scroll set-up, has this many arguments.
    private const int MaxCutArguments = 7;

    // About one init sequence. By its end, every choice of first byte has found the same command boundaries.
    private const int BytesCompared = 48;

    // Skipping costs 1 for each byte, plus this. So one unusual command is reason enough to skip one byte.
    private const int CostOfCut = 1;
    private const int UnusualCommand = 3;
    private const int InvalidCommand = 6;

    public static int CountArguments(ReadOnlySpan<Word> words)
    {
        // Too few bytes follow to show whether the first ones are arguments.
        if (words.Length <= MaxCutArguments)
            return 0;

        var length = 0;
        while (length < Math.Min(words.Length, BytesCompared) && !words[length].IsData)
            length++;
        var endsAtPixels = length < words.Length && words[length].IsData;
        Span<byte> bytes = stackalloc byte[length];
        for (var at = 0; at < length; at++)
            bytes[at] = words[at].Value;

        // If the first command is valid, nothing was cut, and later faults are the firmware's own.
        if (length == 0 || CostAt(bytes, 0, endsAtPixels) == 0)
            return 0;
        var best = 0;
        var minCost = CostOf(bytes, endsAtPixels);
        for (var cutArguments = 1; cutArguments <= Math.Min(length, MaxCutArguments); cutArguments++)
        {
            var cost = CostOfCut + cutArguments + CostOf(bytes[cutArguments..], endsAtPixels);
            if (cost >= minCost)
                continue;
            best = cutArguments;
            minCost = cost;
        }

        return best;
    }

    private static CommandSpec SpecOf(byte opcode) => PagedPatterns.SpecOf(opcode);

    private static int CostOf(ReadOnlySpan<byte> bytes, bool endsAtPixels)
    {
        var cost = 0;
        for (var at = 0; at < bytes.Length; at += 1 + SpecOf(bytes[at]).Arguments)
            cost += CostAt(bytes, at, endsAtPixels);
        return cost;
    }

    private static int CostAt(ReadOnlySpan<byte> bytes, int at, bool endsAtPixels)
    {
        var spec = SpecOf(bytes[at]);
        var end = at + 1 + spec.Arguments;
        if (end > bytes.Length)
            return endsAtPixels ? InvalidCommand : 0;
        var command = bytes[at..end];
        if (!spec.IsDefined || !HasValidFields(spec, command))
            return InvalidCommand;
        var isOdd = spec.Arguments > 0 ? HasStrayBits(spec, command) : IsOutOfPlace(bytes, at);
        return isOdd ? UnusualCommand : 0;
    }

    private static bool HasValidFields(CommandSpec spec, ReadOnlySpan<byte> command)
    {
        foreach (var field in spec.Fields)
        {
            if (!field.IsValid(field.Read(command)))
                return false;
        }

        return true;
    }

    /// <summary>Whether the first argument has its top bit set where no field uses it, as most opcodes do.</summary>
    private static bool HasStrayBits(CommandSpec spec, ReadOnlySpan<byte> command)
    {
        const int TopBit = 7;
        if (command[1] >> TopBit == 0)
            return false;
        foreach (var field in spec.Fields)
        {
            var holdsTopBit = field.Byte == 1 && field.Shift + field.Bits > TopBit;
            if (holdsTopBit && field.IsListed(field.Read(command)))
                return false;
        }

        return true;
    }

    /// <summary>Whether a one-byte command comes without the commands that drivers send beside it.</summary>
    private static bool IsOutOfPlace(ReadOnlySpan<byte> bytes, int at)
    {
        var spec = SpecOf(bytes[at]);
        var before = at > 0 ? SpecOf(bytes[at - 1]) : null;
        var after = at + 1 < bytes.Length ? SpecOf(bytes[at + 1]) : null;
        if (spec.Effect is Effect.ColumnLow or Effect.ColumnHigh)
        {
            var otherHalf = spec.Effect == Effect.ColumnLow ? Effect.ColumnHigh : Effect.ColumnLow;
            var precedesWindow = at + 2 < bytes.Length && SpecOf(bytes[at + 2]).Effect == Effect.RowWindow;
            return before?.Effect != otherHalf && (after?.Effect != otherHalf || precedesWindow);
        }

        if (spec.Has(Register.StartLine))
        {
            var line = bytes[at] - spec.First;
            var flipsPages = line % Gddram.RowsPerPage == 0 && (after is null || after.MovesPointer);
            return line != 0 && !flipsPages;
        }

        var startsUnknownScroll = at == 0 && spec.Has(Register.Scrolling) && spec.Fields[0].Implied == 1;
        return startsUnknownScroll || !Chips.Commonest.Commands[bytes[at]].IsDefined;
    }
}
