using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Reports.Logs;
using OledTrace.Sessions;

namespace OledTrace.Reports.Html.Tracks;

/// <summary>
/// The command log and the registers. A piece begins with every register. Each line then has its time, length, kind,
/// bytes, meaning, the RAM cells that it writes, and the registers that it changes.
/// </summary>
internal sealed class LogTrack : Track
{
    private readonly Controller _controller;
    private readonly TextLog _log;
    private readonly Field[] _settings;
    private readonly (int Value, Knowledge Knowledge)?[] _known;
    private readonly string[] _described;
    private readonly List<int> _changed = [];
    private readonly List<int> _stretches = [];

    public LogTrack(Pipeline pipeline, Spool spool, TickRange wanted)
        : base("log", spool, wanted, weightOfByte: 4)
    {
        _controller = pipeline.Controller;
        _settings = _controller.Chip.Settings;
        _known = new (int, Knowledge)?[_settings.Length];
        _described = new string[_settings.Length];
        NoteRegisters();
        _log = new TextLog(pipeline, Add);
        _log.Attach(DecodeLevel.Commands);
    }

    public override void Finish()
    {
        _log.Flush();
        if (!IsOpen)
            Prepare(0);
        base.Finish();
    }

    protected override void BeginPiece(long time) => Array.ForEach(_described, Buffer.Text);

    private void Add(LogLine line)
    {
        if (line.Time > Wanted.To)
            return;
        if (line.End < Wanted.From)
        {
            NoteRegisters();
            return;
        }

        Prepare(line.Time);
        WriteTime(line.Time);
        Buffer.Count(Math.Max(0, line.End - line.Time));
        Buffer.Count((int)line.Kind);
        Buffer.Text(line.Bytes);
        Buffer.Text(line.Meaning);
        if (line.IsDrawing)
            WriteCells([.. _controller.Ram.DrawnCells()]);
        else
            WriteCells(line.Run is { IsStored: true } run ? run.UsedCells : []);

        NoteRegisters();
        Buffer.Count(_changed.Count);
        foreach (var index in _changed)
        {
            Buffer.Count(index);
            Buffer.Text(_described[index]);
        }
    }

    /// <summary>As triples of first cell, step and count.</summary>
    private void WriteCells(ReadOnlySpan<int> cells)
    {
        _stretches.Clear();
        while (!cells.IsEmpty)
        {
            var step = cells.Length > 1 ? cells[1] - cells[0] : 0;
            var count = 1;
            while (count < cells.Length && cells[count] == cells[0] + (step * count))
                count++;
            _stretches.AddRange(cells[0], step, count);
            cells = cells[count..];
        }

        Buffer.Count(_stretches.Count);
        foreach (var number in _stretches)
            Buffer.Step(number);
    }

    private void NoteRegisters()
    {
        var registers = _controller.Registers;
        _changed.Clear();
        for (var index = 0; index < _settings.Length; index++)
        {
            var register = _settings[index].Register!.Value;
            var now = (registers[register], registers.KnowledgeOf(register));
            if (_known[index] == now)
                continue;
            _known[index] = now;
            _described[index] = registers.Describe(_settings[index]);
            _changed.Add(index);
        }
    }
}
