using System.Buffers.Text;
using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Captures;

/// <summary>Raw samples have no signature, so only a given rate says that the content is meant as such.</summary>
internal static class RawSamples
{
    // sigrok-cli may print this line before the samples on its standard output.
    private static ReadOnlySpan<byte> RateLine => "META samplerate: "u8;

    public static SampleCapture Open(CaptureInput input)
    {
        var statedRate = ReadRateLine(input.Head, out var offset);
        var sampleBytes = input.Options.SampleBytes;
        if (TextEncodings.IsReadable(input.Head[offset..], sampleBytes))
        {
            throw CaptureException.Unrecognised(
                "The format is not recognised: this is text, but no table of samples, VCD or I2C listing. "
                    + "Export the capture as CSV or VCD."
            );
        }

        if ((input.Options.SampleRate ?? statedRate) is not { } rate)
        {
            throw CaptureException.Unrecognised(
                $"The format is not recognised. If it holds raw samples, give their rate with {Terms.SampleRate}; "
                    + "otherwise export the capture as CSV or VCD."
            );
        }

        var channels = Enumerable.Range(0, 8 * sampleBytes).Select(lane => new Channel($"D{lane}", lane));
        return new SampleCapture("raw binary", input.Open(offset), sampleBytes, rate, channels);
    }

    private static long? ReadRateLine(ReadOnlySpan<byte> head, out int length)
    {
        length = 0;
        if (!head.StartsWith(RateLine) || !Utf8Parser.TryParse(head[RateLine.Length..], out long rate, out var digits))
            return null;
        var end = RateLine.Length + digits;
        if (head[end..] is not [(byte)'\n', ..] || rate is < 1 or > TimeBase.PicosecondsPerSecond)
            return null;
        length = end + 1;
        return rate;
    }
}
