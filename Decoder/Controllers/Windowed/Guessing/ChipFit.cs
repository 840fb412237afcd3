using System.Numerics;
using System.Runtime.InteropServices;
using OledTrace.Transactions;
using static OledTrace.Controllers.Register;

namespace OledTrace.Controllers.Windowed;

/// <summary>The traffic as one chip would read it: its settings, where it draws, and what does not fit.</summary>
internal sealed class ChipFit
{
    /// <summary>
    /// So many unassigned channels that move suggest a 16-bit bus. Two of its high lines may never move.
    /// </summary>
    public const int MinChannelsOfSecondByte = 6;

    // An unknown opcode or a wrong number of arguments outweighs two settings with their usual values.
    private const int Fault = -5;
    private const int UsualValue = 2;

    // A driver for a related chip works, and yet sends several commands that this one lacks. So beyond the first few,
    // each says little.
    private const int FaultsAtFullWeight = 3;
    private const int FurtherFault = -1;

    // A picture that is larger than the RAM cannot work, however well the commands fit.
    private const int RamTooSmall = -40;

    // The wrong level of D/C# for arguments is a common fault, but a chip that takes them so is likelier.
    private const int WrongLevel = -8;

    // In a smaller window, a burst may be a multiple of its size by chance.
    private const int MinWindowAddresses = 16;
    private const int MaxBytesPerAddress = 3;

    // No chip of the family has more, so none reads the top bit of a mux ratio.
    private const int MaxRows = 128;

    // Working drivers end windows at this address even if the RAM is smaller.
    private const int OpenEnd = 0x7F;

    // More settings than this before the first pixels are an init sequence, if its start is captured.
    private const int MinInitSettings = 4;

    private readonly HashSet<int> _usualPairs;
    private readonly HashSet<int> _usualSeen = [];
    private readonly HashSet<int> _faultyOpcodes = [];
    private readonly HashSet<int> _opcodesBeforePixels = [];
    private readonly Dictionary<int, int> _windowsByWords = [];
    private readonly Registers _registers;
    private readonly SettingsAtFirstPicture _settings;
    private readonly bool _followsSilence;

    // The greatest common divisor of the lengths of all complete bursts.
    private int _commonDivisor;

    // As they are sent, before the chip drops the bits that it has no use for.
    private int _muxRatio;
    private int? _lastRowOfWindows;

    private bool _writesPastRam;
    private bool _hasWrongLevel;
    private bool _beginsWithDisplayOff;
    private bool _takesPixels = true;
    private bool _followsWriteCommand;

    public ChipFit(WindowedChip chip, TrafficSample sample, int cutArguments)
    {
        ReadOnlySpan<Word> words = CollectionsMarshal.AsSpan(sample.Words)[cutArguments..];
        _followsSilence = sample.FollowsSilence;
        Chip = chip;
        _settings = new SettingsAtFirstPicture(startsOff: sample.BeginsWithReset);
        _usualPairs = [.. WindowedPatterns.PairsOf(chip)];
        _registers = new Registers(chip);
        while (!words.IsEmpty)
            words = words[(words[0].IsData ? TakeData(words) : TakeCommand(words))..];
    }

    public WindowedChip Chip { get; }

    /// <inheritdoc cref="SettingsAtFirstPicture"/>
    public Dictionary<Register, int> Settings => _settings.Values;

    /// <inheritdoc cref="SettingsAtFirstPicture.AreFinal"/>
    public bool SettingsAreFinal => _settings.AreFinal;

    public bool HasPixels { get; private set; }

    /// <summary>The box around every window that is drawn in.</summary>
    public Box? Drawn { get; private set; }

    public int LastRow => Drawn?.Bottom ?? -1;

    public bool PlacesRows => Settings.ContainsKey(RowStart);

    public bool PlacesColumns => Settings.ContainsKey(ColumnStart);

    /// <summary>The bytes for each RAM address in most of the windows that are filled, or 0 if none is.</summary>
    public int WordsPerAddress => _windowsByWords.Count == 0 ? 0 : _windowsByWords.MaxBy(entry => entry.Value).Key;

    /// <summary>The pixel format that is sent, or else the one that the windows imply, or the usual one.</summary>
    public int Format
    {
        get
        {
            if (Settings.TryGetValue(PixelFormat, out var sent))
                return sent;
            var usual = _registers[PixelFormat];
            var formats = Enumerable.Range(0, Chip.Layouts.Length).Prepend(usual);
            if (WordsPerAddress > 0)
                return formats.FirstOrDefault(format => Chip.BytesPerColumn(format) == WordsPerAddress, usual);

            // No window is filled, but each burst is still a whole number of pixels.
            var widestFirst = formats
                .OrderByDescending(format => format == usual)
                .ThenByDescending(Chip.BytesPerColumn);
            return widestFirst.FirstOrDefault(format => _commonDivisor % Chip.BytesPerColumn(format) == 0, usual);
        }
    }

    public bool HasFewerWordsThanBytes => WordsPerAddress > 0 && WordsPerAddress < Chip.BytesPerColumn(Format);

    public bool BeginsWithInitSequence =>
        (_beginsWithDisplayOff || (_followsSilence && _muxRatio > 0))
        && _opcodesBeforePixels.Count > MinInitSettings
        && Settings.ContainsKey(SegmentRemap);

    public int UsualValues => _usualSeen.Count;

    public int Faults => _faultyOpcodes.Count + (HasWrongBytesPerAddress ? 1 : 0) + (_muxRatio > Chip.Rows ? 1 : 0);

    public int Points =>
        (UsualValues * UsualValue)
        + (Math.Min(Faults, FaultsAtFullWeight) * Fault)
        + (Math.Max(0, Faults - FaultsAtFullWeight) * FurtherFault)
        + (_hasWrongLevel ? WrongLevel : 0)
        + (NeedsLargerRam ? RamTooSmall : 0);

    // A mux ratio that is too high may be a slip, if the windows stay within the RAM.
    private bool NeedsLargerRam => _writesPastRam || (_muxRatio > Chip.Rows && !(_lastRowOfWindows < Chip.Rows));

    private IEnumerable<int> BytesPerAddressOfFormats =>
        Enumerable.Range(0, Chip.Layouts.Length).Select(Chip.BytesPerColumn);

    // A few bytes too many or too few are a driver's fault, but an exact other multiple suggests another chip.
    private bool HasWrongBytesPerAddress => WordsPerAddress > 0 && WordsPerAddress != Chip.BytesPerColumn(Format);

    public bool StaysWithin(Glass glass)
    {
        var (first, last) = ColumnsOf(glass);
        return Drawn is { } drawn && drawn.Left >= first && drawn.Right <= last;
    }

    /// <summary>Whether what is drawn reaches from edge to edge of some glass, and no further.</summary>
    public bool Spans(Glass glass) =>
        Drawn is { } drawn && (drawn.Left, drawn.Right) == ColumnsOf(glass) && drawn.Bottom < glass.Height;

    /// <summary>Whether what is drawn is exactly what a glass shows under the settings that are sent.</summary>
    public bool Fills(Glass glass) =>
        Drawn is { } drawn
        && (drawn.Left, drawn.Right) == ColumnsOf(glass)
        && drawn.Height == glass.Height
        && RowsShownOn(glass) == glass.Height;

    /// <summary>Of the usual wirings of one size, that which shows most of the rows that are meant for it.</summary>
    public Glass BestWiring(PanelSize size) => Chip.Glasses.Where(glass => glass.Size == size).MaxBy(RowsShownOn)!;

    /// <summary>The first RAM row that is meant for a glass: row 0, unless the firmware draws further down.</summary>
    public int FirstRowFor(Glass glass) =>
        Drawn is { } drawn && drawn.Height <= glass.Height ? Math.Max(0, drawn.Bottom + 1 - glass.Height) : 0;

    private (int First, int Last) ColumnsOf(Glass glass)
    {
        var first = glass.FirstColumn(Chip, remapped: !glass.SegmentsRise);
        return (first, first + (glass.Width / Chip.PixelsPerColumn) - 1);
    }

    private int RowsShownOn(Glass glass)
    {
        if (!Settings.ContainsKey(ComScan))
            return 0;
        var registers = new Registers(Chip);
        registers.Set(Offset, 0);
        foreach (var (register, value) in Settings)
            registers.Set(register, value);
        int? RowOn(int y) => (glass.PlaceOfRow(y, registers, Chip) + registers[StartLine]) % Chip.Rows;
        var first = FirstRowFor(glass);
        return Enumerable.Range(0, glass.Height).Select(RowOn).Count(row => row >= first && row < first + glass.Height);
    }

    private int TakeData(ReadOnlySpan<Word> words)
    {
        var length = 1;
        while (length < words.Length && words[length].IsData)
            length++;
        if (!_takesPixels)
            return length;

        // Pixels before any setting may be the end of an earlier run, with the init sequence still to come.
        HasPixels |= _opcodesBeforePixels.Count > 0;
        if (HasPixels)
            _settings.NotePixels(words[..length]);
        if (!_registers.WasSent(ColumnStart) || !_registers.WasSent(RowStart))
        {
            if (_followsWriteCommand && length < words.Length && !BeginsWithInitSequence)
                NoteFrameWithoutWindow(length);
            return length;
        }

        var window = new Box(_registers[RowStart], _registers[ColumnStart], _registers[RowEnd], _registers[ColumnEnd]);
        ExtendDrawn(window);
        if (length < words.Length)
            _commonDivisor = (int)BigInteger.GreatestCommonDivisor(_commonDivisor, length);
        var addresses = (window.Bottom - window.Top + 1) * (window.Right - window.Left + 1);
        var isWhole = length < words.Length && addresses >= MinWindowAddresses && length % addresses == 0;
        if (isWhole && (window.Right >= Chip.ColumnAddresses || window.Bottom >= Chip.Rows))
            _faultyOpcodes.Add(WindowedCommands.ColumnWindow);
        _writesPastRam |= GoesPastRam(window, length, isWhole);
        if (isWhole && length / addresses <= MaxBytesPerAddress)
            _windowsByWords[length / addresses] = _windowsByWords.GetValueOrDefault(length / addresses) + 1;
        return length;
    }

    /// <summary>One row or column too many is a driver's off-by-one error, and does not count.</summary>
    private bool GoesPastRam(Box window, int bytes, bool fillsWindow)
    {
        if (fillsWindow)
            return window.Right > Chip.ColumnAddresses || window.Bottom > Chip.Rows;
        if (_registers.Mode == AddressingMode.Vertical)
            return false;
        var longestRow = Math.Max(1, window.Right - window.Left + 1) * BytesPerAddressOfFormats.Max();
        var lastRow = window.Top + ((bytes - 1) / longestRow);
        return Math.Min(lastRow, window.Bottom) > Chip.Rows;
    }

    /// <summary>Some drivers set the window once, in the init sequence. The length of a frame then shows it.</summary>
    private void NoteFrameWithoutWindow(int bytes)
    {
        foreach (var glass in Chip.Glasses.DistinctBy(glass => glass.Size))
        {
            var (first, last) = ColumnsOf(glass);
            var (bytesPerAddress, rest) = Math.DivRem(bytes, (last - first + 1) * glass.Height);
            if (rest != 0 || !BytesPerAddressOfFormats.Contains(bytesPerAddress))
                continue;
            ExtendDrawn(new Box(0, first, glass.Height - 1, last));
            _windowsByWords[bytesPerAddress] = _windowsByWords.GetValueOrDefault(bytesPerAddress) + 1;
        }
    }

    private void ExtendDrawn(Box box) =>
        Drawn = Drawn is not { } drawn
            ? box
            : new Box(
                Math.Min(drawn.Top, box.Top),
                Math.Min(drawn.Left, box.Left),
                Math.Max(drawn.Bottom, box.Bottom),
                Math.Max(drawn.Right, box.Right)
            );

    /// <summary>
    /// Takes the command at the front with its arguments, at whichever level, and returns its length.
    /// </summary>
    private int TakeCommand(ReadOnlySpan<Word> words)
    {
        var opcode = words[0].Value;
        var spec = Chip.Commands[opcode];
        if (words.Length <= spec.Arguments)
            return words.Length;

        var command = new Command();
        var areData = spec.Arguments > 0 && words[1].IsData;
        var length = 0;
        do command.Append(new Transaction(TransactionKind.Command, 0, 0, words[length++].Value), Chip.Commands);
        while (!command.IsComplete && words[length].IsData == areData);

        _hasWrongLevel |= spec.Arguments > 0 && areData != (Chip.ArgumentLevel == ArgumentLevel.Data);
        _followsWriteCommand = spec.Effect == Effect.BeginWrite;
        _takesPixels = !Chip.NeedsWriteCommand || _followsWriteCommand || spec.SetsWindow;
        var hasMoreArguments =
            length < words.Length && words[length].IsData && (!_takesPixels || (areData && !spec.SetsWindow));
        if (!spec.IsDefined || !command.IsComplete || hasMoreArguments || IsWindowOutsideRam(command))
            _faultyOpcodes.Add(opcode);
        if (spec.IsDefined && command.IsComplete)
            Note(command);
        return length;
    }

    private bool IsWindowOutsideRam(Command command)
    {
        if (!command.Spec.SetsWindow || !command.IsComplete)
            return false;
        var count = command.Spec.Effect == Effect.ColumnWindow ? Chip.ColumnAddresses : Chip.Rows;
        var isOpen = command.Bytes[2] == OpenEnd;
        return command.Bytes[1] >= count || (command.Bytes[2] >= count && !isOpen);
    }

    private void Note(Command command)
    {
        var pair = command.Bytes.Length > 1 ? (command.Opcode << 8) | command.Bytes[1] : 0;
        if (_usualPairs.Contains(pair))
            _usualSeen.Add(pair);
        if (command.Spec.Has(Multiplex))
            _muxRatio = (command.Bytes[1] % MaxRows) + 1;
        if (command.Spec.Effect == Effect.RowWindow)
            _lastRowOfWindows = Math.Max(_lastRowOfWindows ?? 0, command.Bytes[2]);
        if (command.Spec.Effect == Effect.Draw)
        {
            HasPixels = true;
            ExtendDrawn(Box.Of(command.Bytes, Chip));
            if (Chip.DrawsLitPixels(command.Bytes))
                _settings.NoteLitPixel();
        }

        if (!HasPixels && !command.Spec.MovesPointer)
            _opcodesBeforePixels.Add(command.Opcode);
        _beginsWithDisplayOff |= !HasPixels && (command.Sets(Power) == 0 || command.Spec.Effect == Effect.Lock);
        _registers.Apply(command);
        foreach (var register in command.Spec.Fields.Select(field => field.Register).OfType<Register>())
        {
            if (_registers.WasSent(register))
                _settings.Set(register, _registers[register]);
        }
    }
}
