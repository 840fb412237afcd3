using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Signals;
using OledTrace.Transactions;

namespace OledTrace.Detection;

/// <summary>A better reading of a capture than the one that it was decoded with.</summary>
/// <param name="Detected">The reading.</param>
/// <param name="Reason">What the later traffic has shown, as a sentence.</param>
/// <param name="ChangesBytes">
/// Whether the bytes differ, and not just the chip or the glass that they are drawn on.
/// </param>
internal sealed record Correction(DetectionResult Detected, string Reason, bool ChangesBytes);

/// <summary>
/// Holds a choice against the rest of the capture as that streams by. Where a lane that might have a role moves, or
/// bytes break, it takes a second look with the same score as the first.
/// </summary>
internal sealed class DetectionMonitor : IDisposable
{
    /// <summary>Four frames of the largest glass show how it is swept.</summary>
    public const int EnoughDataBytes = 4096;

    // Bounds the memory where a driver sends nothing but commands.
    private const int MaxWords = 32 * EnoughDataBytes;

    // From the chatter of a restart to the end of its set-up.
    private const int EdgesOfLook = 3 * EdgeBlock.Capacity;

    // A second pass doubles the time. A byte or two that a restart has cut are reported as what they are instead.
    private const int JunkWorthRereading = 4;

    private readonly DetectionResult _setup;
    private readonly Wiring _wiring;
    private readonly OpenQuestions _questions;
    private readonly Capture _capture;
    private readonly DecodeOptions _options;
    private readonly RivalRace _race;
    private readonly List<TickRange> _noise = [];
    private readonly List<Word> _words = [];
    private ActivityWindow? _look;
    private long _firstWordOfLook;
    private ulong _channelsNotLookedAt;
    private ulong _watchedChannels;
    private ulong _guessedReset;
    private bool _resetIsRefuted;
    private bool _bytesAreSuspect;
    private int _dataBytes;
    private int _dataBytesWanted = EnoughDataBytes;

    // Firmware that is faulty throughout must not be looked at throughout.
    private long _blocksUntilNextLook;
    private long _blocksBetweenLooks = 1;

    public DetectionMonitor(DetectionResult setup, Capture capture, DecodeOptions options)
    {
        _setup = setup;
        _wiring = setup.Wiring!;
        _questions = setup.OpenQuestions!;
        _capture = capture;
        _options = options;
        _race = new RivalRace(_wiring, _questions.Rivals);
        _guessedReset = _wiring.Guessed.Contains(PinRole.Res) ? _wiring.Mask(PinRole.Res) : 0;
        _watchedChannels = _race.Channels;
        _channelsNotLookedAt = _watchedChannels | _questions.OtherSelects.AsChannelSet();
    }

    /// <summary>Where the displays are that have had their first traffic after the examined stretch.</summary>
    public List<string> LaterDisplays { get; } = [];

    public bool WantsWords =>
        _questions.HasLittleTraffic
        && _dataBytes < Math.Max(_dataBytesWanted, _setup.DataBytesToSettle)
        && _words.Count < MaxWords;

    public void Hear(Transaction next)
    {
        if (next.Kind is not (TransactionKind.Data or TransactionKind.Command))
            return;
        _words.Add(new Word(next.Value, next.Kind == TransactionKind.Data));
        _dataBytes += next.Kind == TransactionKind.Data ? 1 : 0;
    }

    /// <summary>Asks for more words, as the driver has begun to draw where it has not before.</summary>
    public void Reopen() => _dataBytesWanted = _dataBytes + EnoughDataBytes;

    /// <summary>Notes a broken byte, a glitch or an undefined command in the block that is being decoded.</summary>
    public void Suspect() => _bytesAreSuspect = true;

    /// <param name="block">A block that has been decoded.</param>
    /// <param name="movedChannels">The lanes that move in it.</param>
    /// <param name="firstWord">When its first whole word begins.</param>
    public void See(EdgeBlock block, ulong movedChannels, long firstWord)
    {
        var wasExamined =
            block.Edges[0].Time >= _questions.Examined.From && block.Edges[^1].Time <= _questions.Examined.To;
        if (_look is null && !wasExamined && !IsInNoise(block.Edges[0].Time) && NeedsLook(movedChannels))
        {
            _look = new ActivityWindow();
            _firstWordOfLook = firstWord;
        }

        _bytesAreSuspect = false;
        if (_look is null)
            return;
        _look.AddCopyOf(block);
        if (_look.Count >= EdgesOfLook && !IsInGuessedReset(block))
            Look();
    }

    /// <summary>Null if the whole capture bears the choice out.</summary>
    public Correction? Conclude()
    {
        if (_look is not null)
            Look();
        return CorrectedWiring() ?? CorrectedDisplay();
    }

    public void Dispose() => _look?.Dispose();

    private static bool IsJunk(BusEvent next) =>
        next.Is(BusTraits.Chatter) && next.Kind is BusEventKind.Byte or BusEventKind.PartialByte;

    private bool IsInNoise(long time) => _wiring.Chatter.Any(noise => noise.Contains(time));

    private bool IsInGuessedReset(EdgeBlock block) =>
        (~block.Edges[^1].Levels & _guessedReset) != 0 && _look!.Count < ActivityWindow.LargestSize;

    private bool NeedsLook(ulong movedChannels)
    {
        _blocksUntilNextLook--;
        if ((movedChannels & (_channelsNotLookedAt | _guessedReset)) != 0)
            return true;
        if (_blocksUntilNextLook > 0 || !(_bytesAreSuspect || (movedChannels & _watchedChannels) != 0))
            return false;
        _blocksBetweenLooks *= 2;
        _blocksUntilNextLook = _blocksBetweenLooks;
        return true;
    }

    private void Look()
    {
        using var window = _look!;
        _look = null;
        var context = new DetectionContext(window, _capture, _options);
        var builder = new HypothesisBuilder(context, isStartOfCapture: false);
        var withoutReset = _guessedReset == 0 ? _wiring : _wiring.With(PinRole.Res, null);
        var current = builder.Reconsider(withoutReset, _firstWordOfLook);
        if (current.Trial.Events.Count(IsJunk) >= JunkWorthRereading)
            _noise.AddRange(current.Wiring.Chatter);
        var moved = context.Active.AsChannelSet();
        if (
            (moved & _guessedReset) != 0
            && !new ResetGuess(context, current.Trial, current.Commands.Family).Fits(_wiring[PinRole.Res]!.Value)
        )
        {
            _resetIsRefuted = true;
            _guessedReset = 0;
        }

        if (FindOtherDisplays(context, builder, withoutReset))
            _race.DropOtherSelects();
        var reset = withoutReset[PinRole.Res];
        _race.Score(context, current, rival => builder.Reconsider(rival.With(PinRole.Res, reset), _firstWordOfLook));
        _watchedChannels = _race.Channels;
        _channelsNotLookedAt &= (_watchedChannels | _questions.OtherSelects.AsChannelSet()) & ~moved;
    }

    private bool FindOtherDisplays(DetectionContext context, HypothesisBuilder builder, Wiring wiring)
    {
        var found = false;
        foreach (var channel in _questions.OtherSelects.Where(channel => !context.StaysHigh(channel)))
        {
            var other = builder.Reconsider(wiring.With(PinRole.Cs, channel), _firstWordOfLook);
            if (!other.IsCertain || other.BitsOfRole(PinRole.Cs) < 0 || SharesWords(context, other.Trial))
                continue;
            found = true;
            var place = OtherDisplays.PlaceOf(context, other.Wiring, wiring);
            if (!LaterDisplays.Contains(place))
                LaterDisplays.Add(place);
        }

        return found;
    }

    private bool SharesWords(DetectionContext context, TrialDecode other)
    {
        long[] ends = [other.WordTimes[0].To, other.WordTimes[other.WordTimes.Count / 2].To, other.WordTimes[^1].To];
        return ends.Any(end => (context.Window.LevelsAt(end - 1) & _wiring.Mask(PinRole.Cs)) == 0);
    }

    private Correction? CorrectedWiring()
    {
        var ahead = _race.Ahead;
        var winner = ahead.FirstOrDefault();
        if (winner is null && !_resetIsRefuted && _noise.Count == 0)
            return null;
        var wiring = winner?.Wiring ?? _wiring;
        var clock = winner?.Clock ?? _setup.Clock;
        if (_resetIsRefuted)
            wiring = wiring.With(PinRole.Res, null);
        var stillGuessed = _wiring.Guessed.Where(role => wiring[role] == _wiring[role]).ToHashSet();
        wiring = wiring with
        {
            Guessed = stillGuessed,
            GlitchBelow = clock.GlitchBelow,
            Chatter = TickRange.Merge([.. wiring.Chatter, .. _noise]),
        };
        var reason =
            wiring.Channels != _wiring.Channels
                ? $"Later traffic shows that the wiring is {OptionText.Of(wiring, _capture.Channels)}."
                : $"The board starts again at {_capture.Time.Moment(_noise[0].To)}, "
                    + "and the edges just before that are the noise of a start.";
        var refuted = _wiring.Guessed.Except(stillGuessed).Select(role => $"{role.Title()} on ").ToList();
        var evidence = _setup.Evidence.Where(sentence =>
            !refuted.Exists(start => sentence.StartsWith(start, StringComparison.Ordinal))
        );

        // Other bytes may show another chip, which the second reading finds out.
        var rest = _questions with { Examined = new TickRange(long.MinValue, long.MaxValue), Rivals = [] };
        if (winner is not null)
            rest = rest with { Traffic = rest.Traffic with { Words = [] }, HasLittleTraffic = true };
        return new Correction(
            _setup with
            {
                Wiring = wiring,
                Clock = clock,
                Uncertainty = winner is null ? _setup.Uncertainty : CloseCall(ahead) ?? BestOfBadOnes(winner),
                Evidence = [.. evidence, reason],
                OpenQuestions = rest,
            },
            reason,
            ChangesBytes: true
        );
    }

    private string? CloseCall(List<Rival> ahead) =>
        ahead is [var best, var second, ..] && best.Lead - second.Lead < Ranking.BitsOfCloseCall
            ? Doubts.ReadsAsWell(OptionText.Of(second.Wiring, _capture.Channels))
            : null;

    // Without a set-up to vouch for the other lines, the rivals may all be wrong together.
    private string? BestOfBadOnes(Rival winner) =>
        winner.GivesNonsense && !_setup.Start.IsFresh
            ? $"Later traffic makes little sense with any wiring that fits the start. To settle it, {Doubts.Remedy}"
            : null;

    private Correction? CorrectedDisplay()
    {
        var scant = _questions.Traffic;
        var hasHeardMore = _words.Count > scant.Words.Count || _dataBytesWanted > EnoughDataBytes;
        if (!_questions.HasLittleTraffic || !hasHeardMore || _setup.HostFault != HostFault.None)
            return null;

        var better = _setup.Identified(_setup.Chip.Family, scant with { Words = _words }, _options);

        // These two rest on times, which the words lack.
        var known = _setup.Start;
        better = better with
        {
            Start = better.Start with
            {
                OrphanedArguments = known.OrphanedArguments,
                UnplacedUntil = known.UnplacedUntil,
            },
        };
        var startsAlike =
            better.Start.StandIns.SequenceEqual(known.StandIns)
            && better.Start with { StandIns = known.StandIns } == known;
        if (better.Chip == _setup.Chip && better.Glass == _setup.Glass && startsAlike)
            return null;
        var reason = $"Later traffic fits {Terms.Controller} {better.Chip.Id} with a {better.Glass.Size} panel better.";
        return new Correction(better with { OpenQuestions = null }, reason, ChangesBytes: false);
    }
}
