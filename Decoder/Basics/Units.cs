using System.Globalization;

namespace OledTrace;

/// <summary>Reads and writes quantities as engineers type them, the same in every locale.</summary>
public static class Units
{
    // One sample a picosecond, the finest tick there is.
    private const decimal HighestHertz = 1e12m;

    // Times any unit's scale, this still fits a decimal.
    private const double LargestNumber = 1e15;

    // Keeps a rate that is round already from being rounded up for an error in its last bit.
    private const double RoundingSlack = 1e-9;

    private static readonly string[] RateUnits = ["hz", "sa/s", "s/s", "sps"];

    /// <summary>A rate such as <c>24MHz</c>, <c>24m</c> or <c>500 kS/s</c>. Null if the text is none.</summary>
    public static long? ParseHertz(string text)
    {
        if (Parse(text, HertzPer) is not { } hertz || hertz is < 1 or > HighestHertz)
            return null;
        return (long)Math.Round(hertz);
    }

    /// <summary>A time such as <c>120ns</c> or <c>1.5 ms</c>; a bare number is seconds. Null if it is none.</summary>
    public static double? ParseNanoseconds(string text) => (double?)Parse(text, NanosecondsPer);

    /// <summary>A voltage such as <c>3.3V</c> or <c>900mV</c>. Null if the text is none.</summary>
    public static double? ParseVolts(string text) => (double?)Parse(text, VoltsPer);

    /// <summary>A share such as <c>50ppm</c> or <c>0.5%</c>; a bare number is ppm. Null if it is none.</summary>
    public static double? ParsePartsPerMillion(string text) => (double?)Parse(text, PartsPerMillionPer);

    internal static string Percent(double share) => Number(100 * share, "0.###") + "%";

    /// <summary>A length of time as the reports write it, such as <c>120 ns</c> or <c>1.5 ms</c>.</summary>
    public static string Duration(double nanoseconds) =>
        Math.Abs(nanoseconds) switch
        {
            < 1 => Number(nanoseconds, "0.###") + " ns",
            < 1e4 => Number(nanoseconds, "0.#") + " ns",
            < 1e6 => Number(nanoseconds / 1e3, "0.##") + " us",
            < 1e9 => Number(nanoseconds / 1e6, "0.##") + " ms",
            _ => Number(nanoseconds / 1e9, "0.###") + " s",
        };

    /// <summary>The power of ten that turns a time in <paramref name="unit"/> into picoseconds.</summary>
    internal static int? PicosecondsExponent(string unit) =>
        unit.ToLowerInvariant() switch
        {
            "s" or "sec" or "secs" or "second" or "seconds" => 12,
            "ms" or "msec" or "millisecond" or "milliseconds" => 9,
            "us" or "µs" or "μs" or "usec" or "microsecond" or "microseconds" => 6,
            "ns" or "nsec" or "nanosecond" or "nanoseconds" => 3,
            "ps" or "picosecond" or "picoseconds" => 0,
            "fs" or "femtoseconds" => -3,
            _ => null,
        };

    /// <summary>A moment in a capture, in a form that <see cref="ParseNanoseconds"/> reads back.</summary>
    internal static string Moment(double nanoseconds) => Number(nanoseconds / 1e6, "0.000###") + " ms";

    internal static string Frequency(double hertz) =>
        hertz switch
        {
            < 1e3 => Number(hertz, "0.#") + " Hz",
            < 1e6 => Number(hertz / 1e3, "0.#") + " kHz",
            < 1e9 => Number(hertz / 1e6, "0.###") + " MHz",
            _ => Number(hertz / 1e9, "0.###") + " GHz",
        };

    /// <summary>Rounds a rate up to two significant digits.</summary>
    internal static double RoundRateUp(double hertz)
    {
        var step = Math.Pow(10, Math.Floor(Math.Log10(hertz)) - 1);
        return Math.Ceiling((hertz / step) - RoundingSlack) * step;
    }

    internal static double RoundToTwoDigits(double value) =>
        double.Parse(Number(value, "E1"), CultureInfo.InvariantCulture);

    internal static string Number(double value, string format = "0.###") =>
        value.ToString(format, CultureInfo.InvariantCulture);

    internal static string Count(long count, string noun) => $"{Number(count, "#,0")} {noun}{(count == 1 ? "" : "s")}";

    internal static string Hex(ReadOnlySpan<byte> bytes) => BitConverter.ToString(bytes.ToArray()).Replace('-', ' ');

    private static decimal? Parse(string text, Func<string, decimal?> scaleOf)
    {
        ArgumentNullException.ThrowIfNull(text);
        text = text.Trim().ToLowerInvariant();
        var unitStart = text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        var digits = text.AsSpan(0, unitStart);
        if (!double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
            return null;
        var unit = text[unitStart..].Trim();
        return Math.Abs(number) < LargestNumber ? (decimal)number * scaleOf(unit) : null;
    }

    private static decimal? HertzPer(string unit)
    {
        var ending = Array.Find(RateUnits, known => unit.EndsWith(known, StringComparison.Ordinal)) ?? "";
        return unit[..^ending.Length] switch
        {
            "" => 1m,
            "k" => 1e3m,
            "m" => 1e6m,
            "g" => 1e9m,
            _ => null,
        };
    }

    private static decimal? NanosecondsPer(string unit)
    {
        if (unit.Length == 0)
            return 1e9m;
        return PicosecondsExponent(unit) is { } exponent ? (decimal)Math.Pow(10, exponent) / 1000 : null;
    }

    private static decimal? PartsPerMillionPer(string unit) =>
        unit switch
        {
            "" or "ppm" => 1m,
            "ppb" => 1e-3m,
            "%" => 1e4m,
            _ => null,
        };

    private static decimal? VoltsPer(string unit) =>
        unit switch
        {
            "" or "v" => 1m,
            "mv" => 1e-3m,
            _ => null,
        };
}
