using System.Text;

namespace OledTrace.Synthesis.Bench;

/// <summary>A command, from the beginning of the transfer that holds its opcode to the end of its last byte.</summary>
internal readonly record struct SentCommand(byte[] Bytes, double Opened, double Start, double End);

/// <summary>The pixels of one RAM cell, and where the firmware meant them to go.</summary>
/// <param name="Row">The cell's page or row, counted from the top of the glass.</param>
/// <param name="Column">The cell's column address.</param>
/// <param name="Value">Its byte or bytes.</param>
/// <param name="Addressed">When the commands began that its place follows from.</param>
/// <param name="Start">When its first byte began.</param>
/// <param name="End">When its last was over.</param>
internal readonly record struct SentPixels(int Row, int Column, int Value, double Addressed, double Start, double End);

/// <summary>Plays a display's firmware, and notes what each byte means, so that the truth needs no decoder.</summary>
internal sealed class Driver(Scene scene, Display display)
{
    public const byte DisplayOn = 0xAF;

    private const int StartLine = 0x40;
    private const string WriteRam = "5C";

    private readonly UpdateAreas _areas = new(scene, display);
    private double _addressed;
    private int _cellsUntilAbort = int.MaxValue;
    private bool _isOn;
    private bool _isWriting;

    // The window that is set once, if updates are not addressed.
    private Area? _fixedWindow;

    public Display Display => display;

    public List<SentCommand> Commands { get; } = [];

    public List<SentPixels> Pixels { get; } = [];

    /// <summary>The commands of the latest set-up.</summary>
    public List<SentCommand> SetUpCommands { get; private set; } = [];

    public List<double> UpdateStarts { get; } = [];

    private Plan Plan => scene.Plan;

    private Host Host => scene.Host;

    private Library Library => display.Library;

    public void SetUp()
    {
        var earlier = Commands.Count;
        _isOn = false;
        if (Plan.ReplacesMuxRatio)
            SendWithOtherMuxRatio();
        else
            Send(Fill(Library.SetUp, display.Lines));
        SetUpCommands = Commands[earlier..];
        if (Plan.IsUnaddressed)
        {
            _fixedWindow = _areas.Next(isFirst: false);
            Address(_fixedWindow.Value, display.HasShades ? Library.Address : "21 LEFT RIGHT,22 TOP BOTTOM");
        }

        Host.Release();
    }

    public void Update()
    {
        var area = _fixedWindow ?? _areas.Next(isFirst: UpdateStarts.Count == 0);
        UpdateStarts.Add(scene.Now);
        Draw(area);
        if (!_isOn)
            Send("AF");
        Host.Release();
    }

    /// <summary>Begins an update, and stops in the middle of a transfer.</summary>
    public void UpdateAndCrash()
    {
        var area = _fixedWindow ?? _areas.Next(isFirst: false);
        _cellsUntilAbort = scene.Dice.Number(1, area.Cells - 1);
        Draw(area);
        _cellsUntilAbort = int.MaxValue;
    }

    /// <summary>The driver of another display that has got the same set-up.</summary>
    public Driver Twin() => new(scene, display) { _isOn = _isOn, _fixedWindow = _fixedWindow };

    private void SendWithOtherMuxRatio()
    {
        int[] usualRatios = [16, 32, 48, 64];
        var other = scene.Dice.Pick([.. usualRatios.Where(lines => lines != display.Lines)]);
        Send(Fill(Library.SetUp, other));
        scene.Wait(5, 500);
        var muxCommand = Library.SetUp.Split(',').First(text => text.Contains("MUX", StringComparison.Ordinal));
        Send(Fill(muxCommand, display.Lines));
    }

    private string Fill(string commands, int lines) =>
        new StringBuilder(commands)
            .Replace("START", $"{StartLine + (display.FirstPage * display.Format.Height):X2}")
            .Replace("MUX", $"{lines - 1:X2}")
            .Replace("OFFSET", $"{display.Offset:X2}")
            .Replace("COM", display.Glass.Alternating ? "12" : "02")
            .Replace("SEG", display.IsUpsideDown ? "A0" : "A1")
            .Replace("SCAN", display.IsUpsideDown ? "C0" : "C8")
            .Replace("REMAP", display.IsUpsideDown ? Library.Remap.Turned : Library.Remap.Upright)
            .ToString();

    private void Draw(Area area)
    {
        var cellAt = Plan.IsBlack ? (_, _) => 0 : Pictures.Cells(scene.Dice, display, area);
        var pieceBytes = Plan.PieceBytes ?? (scene.Bus == BusKind.I2c ? Library.I2cPiece : int.MaxValue);
        var piece = Math.Max(1, pieceBytes / display.Format.Bytes);
        foreach (var run in Runs(area, piece))
        {
            if (!Plan.IsUnaddressed)
                Address(run, Library.Address);
            if (Library.ArgumentsAreData && !_isWriting)
                Send(WriteRam);
            for (var first = 0; first < run.Cells; first += Math.Min(piece, run.Cells))
            {
                if (!SendPiece(cellAt, run, first, Math.Min(piece, run.Cells - first)))
                    return;
                scene.Now += Plan.PieceGap;
            }
        }
    }

    /// <summary>The parts of an area that each get an address.</summary>
    private IEnumerable<Area> Runs(Area area, int piece)
    {
        if (Plan.DrawsSingleCells)
        {
            var cells = area.Strips(width: 1);
            return scene.Dice.Toss() ? cells : scene.Dice.Shuffled(cells);
        }

        if (Library.UsesWindow && !Plan.AddressesPieces)
            return [area];
        return area.Strips(Plan.AddressesPieces ? piece : area.Columns);
    }

    private bool SendPiece(Func<int, int, int> cellAt, Area run, int first, int count)
    {
        Host.Status = ChipFacts.Status(display.Chip, _isOn);
        Host.Begin(isData: true, count * display.Format.Bytes);
        for (var index = first; index < first + count; index++)
        {
            if (_cellsUntilAbort == 0)
            {
                Host.Abort();
                return false;
            }

            _cellsUntilAbort--;
            var row = run.Top + (index / run.Columns);
            var column = run.Left + (index % run.Columns);
            var value = cellAt(column, row);
            var start = scene.Now;
            for (var place = display.Format.Bytes - 1; place >= 0; place--)
                Host.Write((byte)(value >> (8 * place)), isData: true);
            Pixels.Add(new SentPixels(row, display.FirstColumn + column, value, _addressed, start, scene.Now));
        }

        Host.End();
        return true;
    }

    private void Address(Area area, string pattern)
    {
        var column = display.FirstColumn + area.Left;
        var row = display.FirstPage + area.Top;
        var text = new StringBuilder(pattern)
            .Replace("LEFT", $"{column:X2}")
            .Replace("RIGHT", $"{column + area.Columns - 1:X2}")
            .Replace("TOP", $"{row:X2}")
            .Replace("BOTTOM", $"{row + area.Rows - 1:X2}")
            .Replace("PAGE", $"B{row:X}")
            .Replace("LOW", $"0{column & 0x0F:X}")
            .Replace("HIGH", $"1{column >> 4:X}");
        _addressed = scene.Now;
        Send(text.ToString());
    }

    private void Send(string text)
    {
        List<byte[]> commands = [.. text.Split(',').Select(BusWriter.ParseHex)];
        var isOneTransfer = Library.Grouping == Grouping.AllTogether;
        var opened = scene.Now;
        if (isOneTransfer)
            Host.Begin(isData: false, commands.Sum(command => command.Length));
        foreach (var command in commands)
        {
            var start = scene.Now;
            Host.Status = ChipFacts.Status(display.Chip, _isOn);
            SendCommand(command);
            _isOn |= command[0] == DisplayOn;
            Commands.Add(new SentCommand(command, isOneTransfer ? opened : start, start, scene.Now));
        }

        if (isOneTransfer)
            Host.End();
        _isWriting = text == WriteRam;
    }

    private void SendCommand(byte[] command)
    {
        switch (Library.Grouping)
        {
            case Grouping.ByCommand when Library.ArgumentsAreData && command.Length > 1:
                Host.Send(command.AsSpan(0, 1), isData: false);
                Host.Send(command.AsSpan(1), isData: true);
                break;
            case Grouping.ByCommand:
                Host.Send(command, isData: false);
                break;
            case Grouping.ByByte:
                foreach (var (index, value) in command.Index())
                    Host.Send([value], isData: index > 0 && Library.ArgumentsAreData);
                break;
            default:
                foreach (var value in command)
                    Host.Write(value, isData: false);
                break;
        }
    }
}
