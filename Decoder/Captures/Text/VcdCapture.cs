using System.Buffers;
using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Captures.Text;

/// <summary>
/// Value change dumps of analyzers and simulators. A line that nothing drives counts as pulled up, so that it neither
/// resets nor selects a chip: z is high, and so is x before the first value. A later x keeps the level before it, as it
/// shows no edge.
/// </summary>
internal sealed class VcdCapture : Capture
{
    // The quick way takes times of up to 18 digits, and looks at a window that holds any such token and its end.
    private const int QuickTimeDigits = 18;
    private const int QuickWindowBytes = 24;

    private static readonly SearchValues<byte> Digits = SearchValues.Create("01xzlhuwXZLHUW-"u8);

    private readonly VcdTokens _tokens;
    private readonly VcdVariables _variables;
    private readonly VcdTimescale _timescale;

    // A vector's digits have to outlast the reading of its identifier.
    private readonly byte[] _vectorDigits = new byte[VcdTokens.BufferBytes];

    // For each one-character identifier, the mask of its lane, or 0 until the quick way may take its changes.
    private readonly ulong[] _scalarMasks = new ulong[byte.MaxValue + 1];
    private long _time = TimeBase.Never;
    private ulong _levels;
    private ulong _emittedLevels;
    private bool _hasFirstEdge;
    private bool _ended;

    // When $dumpoff came, until $dumpon does.
    private long? _offSince;

    private VcdCapture(VcdTokens tokens, VcdHeader header, ReadOptions options)
        : base("VCD")
    {
        _tokens = Own(tokens);
        _variables = header.Variables;
        _timescale = new VcdTimescale(header.FemtosecondsPerUnit);
        if (header.IsSimulated)
        {
            Time = new TimeBase(TimeBase.PicosecondsPerSecond, _timescale.PicosecondsPerUnit);
            RateOrigin = RateOrigin.Simulated;
        }

        VcdChannels.AssignLanes(_variables.Bits, options);
        Channels.AddRange(VcdChannels.Describe(_variables.Bits));
        GapLine = Edge.GapLine;
        _levels = Channel.LaneMask(Channels.Where(channel => channel.Lane >= 0));
    }

    public static Capture? TryOpen(CaptureInput input)
    {
        var head = input.Head.TrimStart(" \t\r\n"u8);
        var hasDeclarations = head.IndexOf("$end"u8) >= 0 && (head.StartsWith("$"u8) || head.IndexOf("$var "u8) >= 0);
        if (!input.IsText || !hasDeclarations)
            return null;

        var tokens = new VcdTokens(input.Open());
        var header = new VcdHeader(tokens);
        var capture = new VcdCapture(tokens, header, input.Options);
        var rate = input.Options.SampleRate ?? header.StatedRate;
        var isSampled = !header.IsSimulated || rate is not null;
        return isSampled ? new GriddedCapture(capture, rate) : capture;
    }

    public override bool Read(EdgeBlock block)
    {
        while (block.Room > 0 && !_ended)
        {
            if (_hasFirstEdge && _timescale.IsExact && _offSince is null)
                TakeCommonTokens(block);

            var token = _tokens.Next();
            if (token.IsEmpty)
            {
                _ended = true;
                block.Add(Math.Max(0, _offSince ?? _time), _levels);
            }
            else if (!Take(token, block))
            {
                Reject(token);
            }
        }

        return block.Count > 0;
    }

    /// <summary>
    /// The quick way through times and one-character scalar changes. It leaves all else, and room for one edge.
    /// </summary>
    private void TakeCommonTokens(EdgeBlock block)
    {
        // The loop works on locals, which stay in registers.
        var text = _tokens.Ahead;
        var edges = block.Buffer;
        var masks = _scalarMasks;
        var edgeCount = block.Count;
        var at = 0;
        var time = _time;
        var levels = _levels;
        var emittedLevels = _emittedLevels;
        var maxUnits = (ulong)(Limits.Ticks / _timescale.PicosecondsPerUnit);

        while (at < text.Length - QuickWindowBytes && edgeCount < EdgeBlock.Capacity - 1)
        {
            var token = text.Slice(at, QuickWindowBytes);
            if (token[0] == '#')
            {
                // A time such as "#1250". One that is malformed, too large or no later is left to the plain way.
                ulong units = 0;
                var length = 1 + DigitText.Append(token.Slice(1, QuickTimeDigits), ref units);
                if (length == 1 || token[length] > ' ')
                    break;
                var nextTime = (long)units * _timescale.PicosecondsPerUnit;
                if (units > maxUnits || nextTime <= time)
                    break;

                // The edge is always written, and kept only if a level has changed. That spares a branch.
                edges[edgeCount] = new Edge(time, levels);
                edgeCount += levels != emittedLevels ? 1 : 0;
                time = nextTime;
                emittedLevels = levels;
                at += length;
            }
            else if ((token[0] & ~1) == '0' && token[2] <= ' ')
            {
                // A change such as "0!" or "1!". The two digits differ in their lowest bit, so one test takes both.
                var mask = masks[token[1]];
                if (mask == 0)
                    break;

                var onesIfHigh = 0UL - (token[0] & 1UL);
                levels = (levels & ~mask) | (mask & onesIfHigh);
                at += 2;
            }
            else if (token[0] > ' ')
            {
                break;
            }

            // Past one byte of white space.
            at++;
        }

        _tokens.Skip(at);
        block.Count = edgeCount;
        _time = time;
        _levels = levels;
        _emittedLevels = emittedLevels;
    }

    /// <summary>The plain way through any token. False if it is malformed.</summary>
    private bool Take(ReadOnlySpan<byte> token, EdgeBlock block)
    {
        switch (token[0])
        {
            case (byte)'#':
                return AdvanceTime(token[1..], block);
            case (byte)'$':
                TakeKeyword(token, block);
                return true;
            case (byte)'b' or (byte)'B':
                var digits = _vectorDigits.AsSpan(0, token.Length - 1);
                token[1..].CopyTo(digits);
                return Assign(digits, identifier: _tokens.Next());
            case (byte)'r' or (byte)'R' or (byte)'s' or (byte)'S':
                // Reals and strings carry no levels.
                return _variables.Find(_tokens.Next()) is not null;
            default:
                AdmitToQuickWay(identifier: token[1..]);
                return Assign(digits: token[..1], identifier: token[1..]);
        }
    }

    // $dumpvars and $dumpall only bracket ordinary changes.
    private void TakeKeyword(ReadOnlySpan<byte> keyword, EdgeBlock block)
    {
        if (keyword.SequenceEqual("$comment"u8))
            _tokens.UntilEnd();
        else if (keyword.SequenceEqual("$dumpoff"u8))
            _offSince ??= _time;
        else if (keyword.SequenceEqual("$dumpon"u8))
            EndGap(block);
    }

    /// <summary>A dump that is off from its start just begins later, as one that stays off ends earlier.</summary>
    private void EndGap(EdgeBlock block)
    {
        if (_offSince is { } since && since < _time && _hasFirstEdge)
        {
            _emittedLevels = _levels | Edge.GapLine;
            block.Add(since, _emittedLevels);
            WarnOfGap(since, _time);
        }

        _offSince = null;
    }

    /// <summary>Leaves out a last token that was cut short, and refuses the file for any other.</summary>
    private void Reject(ReadOnlySpan<byte> token)
    {
        if (_tokens.EndedInToken)
            Warn($"The last line (line {_tokens.Line}) is cut short and is left out.");
        else if (token[0] == '#')
            throw _tokens.Error($"the time {SafeText.Quote(token)} runs backwards, is too large or is no whole number");
        else
            throw _tokens.Error("a value change is malformed or names no declared signal");
    }

    // The quick way only sets a lane, so the signal must be one bit that has a lane and has settled.
    private void AdmitToQuickWay(ReadOnlySpan<byte> identifier)
    {
        if (identifier.Length == 1 && _variables.Find(identifier) is [{ HasLane: true, Level: not null } bit])
            _scalarMasks[identifier[0]] = 1UL << bit.Lane;
    }

    /// <summary>A later time completes the changes before it, which become one edge.</summary>
    private bool AdvanceTime(ReadOnlySpan<byte> digits, EdgeBlock block)
    {
        if (!_timescale.TryParse(digits, out var time) || time < _time)
            return false;

        var completesChanges = _time != TimeBase.Never && time > _time && _offSince is null;
        var isEdge = _levels != _emittedLevels || !_hasFirstEdge;
        if (completesChanges && isEdge)
        {
            block.Add(_time, _levels);
            _emittedLevels = _levels;
            _hasFirstEdge = true;
        }

        _time = time;
        return true;
    }

    private bool Assign(ReadOnlySpan<byte> digits, ReadOnlySpan<byte> identifier)
    {
        if (digits.IsEmpty || _variables.Find(identifier) is not { } bits)
            return false;

        // The loop below sees only as many digits as the signal has bits.
        if (digits.Length > bits.Length && digits.ContainsAnyExcept(Digits))
            return false;

        // Initial values may come before any time.
        _time = Math.Max(0, _time);

        // A vector omits its leading zeros, or the repeats of a leading x, z or u.
        var omittedDigit = AsciiCase.Lower(digits[0]) is 'x' or 'z' or 'u' ? digits[0] : (byte)'0';
        for (var i = 0; i < bits.Length; i++)
        {
            // l, h, u, w and - are VHDL's weak and unknown levels.
            var digit = i < digits.Length ? digits[^(i + 1)] : omittedDigit;
            switch (AsciiCase.Lower(digit))
            {
                case '0' or 'l':
                    SetLevel(bits[i], high: false);
                    break;
                case '1' or 'h' or 'z':
                    SetLevel(bits[i], high: true);
                    break;
                case 'x' or 'u' or 'w' or '-':
                    break;
                default:
                    return false;
            }
        }

        return true;
    }

    private void SetLevel(VcdBit bit, bool high)
    {
        if (bit.HasLane)
        {
            var mask = 1UL << bit.Lane;
            _levels = high ? _levels | mask : _levels & ~mask;
            bit.SettlesLowLate |= bit.Level is null && !high && _hasFirstEdge;
        }
        else if (bit.Level is { } wasHigh && wasHigh != high)
        {
            bit.CountEdge(_time);
        }

        bit.Level = high;
    }
}
