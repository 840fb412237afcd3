using System.Runtime.InteropServices;
using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Detection;
using OledTrace.Transactions;

namespace OledTrace.Findings;

/// <summary>Bytes that are sent as the wrong kind: commands as data, or pixels as commands.</summary>
internal sealed class DataCommandRules : Rule
{
    // More commands than this without any pixel are no init sequence.
    private const int MaxCommandsOfInit = 100;

    // Working drivers send a few opcodes of other chips, but not this many.
    private const int UndefinedOpcodesOfPixels = 8;

    // A page of pixels. No driver sends this many commands in one transfer.
    private const int BytesOfPixelTransfer = 128;

    // One short run of pixels can look like an address by chance, so two are needed.
    private const int MinAddressesSentAsData = 2;

    private static readonly FindingKind ArgumentAsData = new("argument-sent-as-data", Symptoms.OddCommands);
    private static readonly FindingKind CommandsAsData = new("commands-sent-as-data", Explains: Symptoms.Addressing);

    // A glitch that shifts a control byte does the same.
    private static readonly FindingKind DcStuckLow = new("dc-stuck-low", Symptoms.Framing, Symptoms.WrongBytes);

    private static readonly FindingKind DcNeverMoves = new("dc-never-moves", Explains: Symptoms.All)
    {
        AffectsWholeCapture = true,
    };

    // The line may merely lack a probe.
    private static readonly FindingKind DcNotSeen = DcNeverMoves with
    {
        IsFlawOfCapture = true,
        MayMisreadBytes = true,
    };

    private readonly List<byte> _shortData = [];
    private readonly Command _interrupted = new();
    private bool _isInterrupted;
    private long _commands;
    private Tally _undefined;
    private long _longestCommandStream;
    private long _addressesSentAsData;
    private long _lastCommandEnd;

    public DataCommandRules(RuleContext context)
        : base(context)
    {
        Controller.CommandArriving += OnCommand;
        Controller.WriteArriving += _ => CheckPixelsSentAsCommands();
        Controller.CommandInterrupted += OnInterrupted;
        Controller.WriteArriving += CheckArgumentSentAsData;
        context.Transactions.TransferEnded += OnTransfer;
    }

    public static FindingKind[] Kinds => [ArgumentAsData, CommandsAsData, DcStuckLow, DcNeverMoves];

    public override void Finish(CaptureExtent extent)
    {
        CheckPixelsSentAsCommands();
        if (_addressesSentAsData < MinAddressesSentAsData)
            Log.Withdraw(CommandsAsData);
    }

    // Called at the first data byte, and at the end in case none comes.
    private void CheckPixelsSentAsCommands()
    {
        var looksLikePixels =
            _undefined.Count >= UndefinedOpcodesOfPixels || _longestCommandStream >= BytesOfPixelTransfer;
        var drawsByCommand = Controller.Drawings > _undefined.Count;
        var runsPixels =
            Controller.PixelBytes == 0 && !drawsByCommand && _commands >= MaxCommandsOfInit && looksLikePixels;
        var dcIsUnknown = Wiring.LacksDc || Wiring.Guessed.Contains(PinRole.Dc);
        var dcIsAtFault = Detected.Faults.Any(fault => fault is MissingDc or DcStuck);
        if (dcIsUnknown && (runsPixels || dcIsAtFault))
            ReportMissingDc();
        else if (runsPixels)
            ReportPixelsAsCommands();
    }

    private void ReportMissingDc()
    {
        if (Detected.Faults.OfType<DcStuck>().FirstOrDefault() is { } stuck)
            Report(DcNeverMoves, stuck, Detected.FirstByteTime);
        else
            Report(DcNotSeen, new MissingDc(), Detected.FirstByteTime);
    }

    private void ReportPixelsAsCommands()
    {
        var first = _undefined.IsEmpty ? Detected.FirstByteTime : _undefined.First;
        Log.Add(DcStuckLow, Severity.Error, first, new Origin(new TickRange(Detected.FirstByteTime, _lastCommandEnd)))
            ?.Explain(
                $"{Units.Count(_commands, "command")} come without any data, though most look like pixels. "
                    + "Nothing is drawn, and the settings are scrambled.",
                IsI2c
                    ? "Send pixels after the control byte 40, not 00."
                    : "Drive D/C# high for pixels, and check its wire."
            );
    }

    private void OnCommand(Command command)
    {
        _commands++;
        _lastCommandEnd = command.End;
        if (!command.Spec.IsDefined)
            _undefined.Add(command.Time);
    }

    private void OnInterrupted(Command command)
    {
        if (Chip.ArgumentLevel != ArgumentLevel.Command || ArgumentRules.IsCutShort(command))
            return;
        _interrupted.CopyFrom(command);
        _isInterrupted = true;
    }

    /// <summary>The data that has cut a command short shows which value was meant.</summary>
    private void CheckArgumentSentAsData(WriteRun run)
    {
        if (!_isInterrupted)
            return;
        _isInterrupted = false;
        var command = _interrupted;
        var isHarmless = ArgumentRules.WouldChangeNothing(command, run.Bytes, Controller);
        var outcome = isHarmless
            ? "It equals the value in force, but it is drawn as pixels."
            : "The setting is lost and the byte is drawn as pixels.";
        var period = new TickRange(command.Time, run.Ends[0]);
        var lost = command.Spec.Fields.Select(field => field.Register).OfType<Register>().ToHashSet();
        var reach = new Reach(period, Symptoms.State, lost);
        Log.Add(ArgumentAsData, isHarmless ? Severity.Warning : Severity.Error, command.Time, new Origin(period), reach)
            ?.Explain(
                $"{command.Opcode:X2} ({command.Spec.Name}) is followed by a data byte where its argument belongs. "
                    + outcome,
                IsI2c
                    ? "Send arguments after the control byte 00, like their opcode."
                    : "Keep D/C# low for arguments; only pixels go with D/C# high."
            );
    }

    private void OnTransfer(Transfer transfer)
    {
        if (!transfer.IsOwn)
            return;
        if (transfer.DataBytes == 0)
        {
            _shortData.Clear();
            _longestCommandStream = Math.Max(_longestCommandStream, transfer.Length);
            return;
        }

        if (transfer.CommandBytes > 0 || transfer.DataBytes > transfer.FirstData.Length)
        {
            _shortData.Clear();
            return;
        }

        // A driver may send each command, or each byte, in a transfer of its own.
        _shortData.AddRange(transfer.FirstData.AsSpan(0, (int)transfer.DataBytes));
        var bytes = CollectionsMarshal.AsSpan(_shortData);
        if (!Chip.Family.ReadsAsAddressing(bytes))
        {
            // Whatever is longer than an address is pixels, up to the next command or long write.
            if (_shortData.Count > transfer.FirstData.Length)
                _shortData.RemoveRange(transfer.FirstData.Length + 1, _shortData.Count - transfer.FirstData.Length - 1);
            return;
        }

        _addressesSentAsData++;
        Log.Add(CommandsAsData, Severity.Warning, transfer.Time)
            ?.Explain(
                $"{Units.Hex(bytes)} reads as addressing commands but is sent as pixels. "
                    + "It would draw stray dots, and the picture would drift.",
                IsI2c ? "Set the control byte on every write: 00 for commands." : "Take D/C# low for commands."
            );
        _shortData.Clear();
    }
}
