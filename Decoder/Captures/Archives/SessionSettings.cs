using System.Globalization;
using OledTrace.Basics;

namespace OledTrace.Captures.Archives;

/// <summary>The INI text in which sigrok and DSView describe a capture. Only its first device is read.</summary>
internal sealed class SessionSettings
{
    private readonly Dictionary<string, string> _values = new(StringComparer.OrdinalIgnoreCase);

    public SessionSettings(string text)
    {
        foreach (var line in text.Split('\n', StringSplitOptions.TrimEntries))
        {
            HasSecondDevice = line == "[device 2]";
            if (HasSecondDevice)
                break;
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value])
                _values[key] = value;
        }
    }

    public bool HasSecondDevice { get; }

    public string? Find(string key) => _values.GetValueOrDefault(key);

    /// <summary>The values of keys such as probe1, by their number.</summary>
    public SortedDictionary<int, string> Numbered(string prefix)
    {
        var numbered = new SortedDictionary<int, string>();
        foreach (var (key, value) in _values)
        {
            if (NumberedName.NumberAfter(prefix, key, StringComparison.OrdinalIgnoreCase) is { } number)
                numbered[number] = value;
        }

        return numbered;
    }

    public long RequireSampleRate()
    {
        if (Units.ParseHertz(Find("samplerate") ?? "") is { } rate)
            return rate;
        throw new CaptureException(
            "The capture states no usable sample rate. " + $"Give it with {Terms.SampleRate}, such as 24MHz."
        );
    }

    public int RequireSampleBytes()
    {
        var isNumber = int.TryParse(Find("unitsize"), CultureInfo.InvariantCulture, out var size);
        if (isNumber && size is >= 1 and <= Limits.SampleBytes)
            return size;
        throw new CaptureException(
            $"The capture's unitsize is missing or not 1 to {Limits.SampleBytes} bytes. "
                + $"Save it again with at most {Limits.Lanes} channels."
        );
    }
}
