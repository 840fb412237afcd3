using System.Runtime.InteropServices;
using OledTrace.Transactions;

namespace OledTrace.Controllers.Paged;

/// <summary>What the firmware sends, read without knowing the chip: its init sequence, and where it draws.</summary>
internal sealed class TrafficProfile
{
    private const int DisplayOff = 0xAE;
    private const int ChargePump = 0x8D;
    private const int SupplyControl = 0xAD;
    private const int StopScroll = 0x2E;
    private const int NoArgument = -1;

    // After Display Off, a few settings are an init sequence. Without it, there must be more than a running driver
    // sends again with each frame.
    private const int MinInitSettingsAfterDisplayOff = 4;
    private const int MinInitSettings = 8;

    private static readonly int[] InitSequenceOpcodes =
    [
        0x20,
        0x81,
        0x8D,
        0xA0,
        0xA1,
        0xA8,
        0xAD,
        0xC0,
        0xC8,
        0xD3,
        0xD5,
        0xD9,
        0xDA,
        0xDB,
    ];

    // If an init sequence lacks one of these, the capture's start has probably cut it.
    private static readonly Register[] EssentialSettings =
    [
        Register.Multiplex,
        Register.SegmentRemap,
        Register.ComScan,
    ];

    private readonly TrafficSample _sample;
    private readonly Dictionary<int, int> _firstArguments = [];
    private readonly HashSet<int> _opcodesBeforePixels = [];
    private readonly SettingsAtFirstPicture _settings;

    public TrafficProfile(TrafficSample sample)
    {
        _sample = sample;
        _settings = new SettingsAtFirstPicture(startsOff: sample.BeginsWithReset);
        CutArguments = sample.BeginsAtOpcode ? 0 : CutCommand.CountArguments(CollectionsMarshal.AsSpan(sample.Words));
        var rest = Words;
        while (!rest.IsEmpty)
        {
            var length = rest[0].IsData ? TakePixels(rest) : TakeCommand(rest);
            rest = rest[length..];
        }
    }

    /// <summary>How many of the first bytes are arguments of a command from before the capture.</summary>
    public int CutArguments { get; }

    /// <inheritdoc cref="SettingsAtFirstPicture"/>
    public Dictionary<Register, int> Settings => _settings.Values;

    /// <inheritdoc cref="SettingsAtFirstPicture.AreFinal"/>
    public bool SettingsAreFinal => _settings.AreFinal;

    /// <summary>The registers that are set before any pixel.</summary>
    public Dictionary<Register, int> SettingsBeforePixels { get; } = [];

    public DrawnRows Drawn { get; } = new();

    public PixelStatistics Pixels { get; } = new();

    public bool HasPixels { get; private set; }

    public bool BeginsWithDisplayOff => _opcodesBeforePixels.Contains(DisplayOff);

    /// <summary>
    /// Whether it begins with an init sequence of which the capture's start has cut nothing that matters.
    /// </summary>
    public bool BeginsWithWholeInitSequence
    {
        get
        {
            if (BeginsWithDisplayOff)
                return InitSettingCount >= MinInitSettingsAfterDisplayOff;
            var startsSupply =
                _opcodesBeforePixels.Contains(ChargePump) || _opcodesBeforePixels.Contains(SupplyControl);
            if (CutArguments > 0 || (InitSettingCount < MinInitSettings && !startsSupply))
                return false;

            // Without a mux ratio, commands after a silence may only wake the display, or follow a delay in the init
            // sequence.
            if (_sample.FollowsSilence)
                return SettingsBeforePixels.ContainsKey(Register.Multiplex);
            return Array.TrueForAll(EssentialSettings, SettingsBeforePixels.ContainsKey);
        }
    }

    public bool SendsChargePump => Sends(ChargePump);

    private ReadOnlySpan<Word> Words => CollectionsMarshal.AsSpan(_sample.Words)[CutArguments..];

    private int InitSettingCount => InitSequenceOpcodes.Count(_opcodesBeforePixels.Contains);

    public bool Sends(int opcode) => _firstArguments.ContainsKey(opcode);

    /// <summary>The first argument with which an opcode is first sent, if it is.</summary>
    public int? ArgumentOf(int opcode) => _firstArguments.TryGetValue(opcode, out var argument) ? argument : null;

    /// <summary>How many opcodes a chip would not know, or would find a wrong argument in.</summary>
    public int FaultsOn(Chip chip)
    {
        var command = new Command();
        HashSet<int> faulty = [];
        foreach (var word in Words)
        {
            if (word.IsData)
            {
                if (command.AwaitsArguments)
                    faulty.Add(command.Opcode);
                command.Abandon();
                continue;
            }

            command.Append(new Transaction(TransactionKind.Command, 0, 0, word.Value), chip.Commands);
            if (command.IsComplete && !Fits(command))
                faulty.Add(command.Opcode);
        }

        // Drivers send Deactivate Scroll even to chips that lack it.
        faulty.Remove(StopScroll);
        return faulty.Count;
    }

    private static bool Fits(Command command)
    {
        foreach (var field in command.Spec.Fields)
        {
            var value = field.Read(command.Bytes);
            if (!field.IsValid(value) || (field.IsFiller && !field.IsListed(value)))
                return false;
        }

        return command.Spec.IsDefined;
    }

    /// <summary>Takes the data bytes at the front, and returns their number.</summary>
    private int TakePixels(ReadOnlySpan<Word> words)
    {
        var length = 0;
        while (length < words.Length && words[length].IsData)
            length++;
        HasPixels = true;

        // Pixels before the mux ratio may be the end of an earlier run, with the init sequence still to come.
        if (Settings.ContainsKey(Register.Multiplex))
            _settings.NotePixels(words[..length]);
        Pixels.Add(words[..length], Drawn.Window, isAddressed: Drawn.PlacesColumn);
        Drawn.Add(words[..length]);
        return length;
    }

    /// <summary>Takes the command at the front, or as much as there is of it, and returns its length.</summary>
    private int TakeCommand(ReadOnlySpan<Word> words)
    {
        var spec = PagedPatterns.SpecOf(words[0].Value);
        Span<byte> bytes = stackalloc byte[1 + spec.Arguments];
        for (var at = 0; at < bytes.Length; at++)
        {
            if (at == words.Length || words[at].IsData)
                return at;
            bytes[at] = words[at].Value;
        }

        _firstArguments.TryAdd(bytes[0], bytes.Length > 1 ? bytes[1] : NoArgument);
        if (!HasPixels)
            _opcodesBeforePixels.Add(bytes[0]);
        foreach (var field in spec.Fields)
            NoteSetting(field, field.Read(bytes));
        Drawn.Place(spec.Effect, bytes);
        return bytes.Length;
    }

    private void NoteSetting(Field field, int value)
    {
        if (field.Register is not { } register || !field.IsValid(value))
            return;
        _settings.Set(register, value);
        if (!HasPixels)
            SettingsBeforePixels[register] = value;
        if (register == Register.StartLine)
            Drawn.Show(value);
        if (register == Register.Power && value != 0)
            Drawn.SwitchOn();
    }
}
