using OledTrace.Controllers;
using OledTrace.Transactions;

namespace OledTrace.Diagnosing;

/// <summary>A chip with its glass.</summary>
internal sealed record Hardware(Chip Chip, Glass Glass);

/// <summary>A tape that has been played to a model of some hardware.</summary>
internal sealed class Replay
{
    private readonly Controller _controller;
    private readonly Setting[] _forced;

    /// <param name="tape">The traffic.</param>
    /// <param name="hardware">What receives it.</param>
    /// <param name="forced">Settings that hold throughout, as if sent in place of any with the same purpose.</param>
    /// <param name="listen">Subscribes to the model before it runs.</param>
    public Replay(Tape tape, Hardware hardware, Setting[]? forced = null, Action<Controller>? listen = null)
    {
        Tape = tape;
        Hardware = hardware;
        _forced = forced ?? [];
        _controller = new Controller(hardware.Chip, tape.Start, tape.Time);
        listen?.Invoke(_controller);
        Set(_forced);
        foreach (var step in tape.Steps)
            Play(step);
        _controller.Flush();
        Picture = Draw();
    }

    public Tape Tape { get; }

    public Hardware Hardware { get; }

    public Chip Chip => Hardware.Chip;

    public Glass Glass => Hardware.Glass;

    public Registers Registers => _controller.Registers;

    public DisplayRam Ram => _controller.Ram;

    /// <summary>The glass at the end, not turned.</summary>
    public Picture Picture { get; }

    /// <summary>Whether the capture shows the value of a setting.</summary>
    public bool Knows(Register register) => _controller.StartsFromReset || Registers.WasSent(register);

    /// <summary>The commands that make these changes and keep the other settings.</summary>
    public string[] CommandsFor(Setting[] changes) =>
        Chip.Commands.HexOfChange(Registers, changes).Split(" and ", StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The picture with other settings and, if they are given, other steps.</summary>
    public Picture PictureWith(Setting[] settings, Func<Tape, Tape>? rewrite = null)
    {
        // Most settings act on the way from the RAM to the glass, so the writes need not be played again.
        if (rewrite is not null || !Array.TrueForAll(settings, setting => LeavesRamAlone(setting.Register)))
            return new Replay(rewrite?.Invoke(Tape) ?? Tape, Hardware, [.. _forced, .. settings]).Picture;

        var before = Array.ConvertAll(settings, setting => setting with { Value = Registers[setting.Register] });
        Set(settings);
        var picture = Draw();
        Set(before);
        return picture;
    }

    private static bool LeavesRamAlone(Register register) => register.ShowsAtOnce() && register != Register.Scrolling;

    private Picture Draw() => Ram.DrawGlass(Glass, Tape.End, tracksCells: false);

    private void Set(Setting[] settings)
    {
        foreach (var (register, value) in settings)
            Registers.Set(register, value, Registers.KnowledgeOf(register));
    }

    private void Play(Step step)
    {
        if (step.Kind == StepKind.Reset)
        {
            _controller.Flush();
            _controller.Reset(step.Time);
        }

        var isData = step.Kind == StepKind.Pixels;
        foreach (var value in step.Bytes)
        {
            var kind = isData ? TransactionKind.Data : TransactionKind.Command;
            _controller.Accept(new Transaction(kind, step.Time, step.Time, value));
            isData |= Tape.Chip.ArgumentLevel == ArgumentLevel.Data;
        }

        if (step.Kind != StepKind.Pixels)
            Set(_forced);
    }
}
