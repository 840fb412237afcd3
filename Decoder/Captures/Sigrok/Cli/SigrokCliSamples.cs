using OledTrace.Basics;
using static OledTrace.Captures.Sigrok.Cli.SigrokCliNotices;

namespace OledTrace.Captures.Sigrok.Cli;

/// <summary>Cuts the raw output of sigrok-cli into the packets that its log announces.</summary>
internal sealed class SigrokCliSamples(ByteSource output, SigrokCliNotices notices)
{
    /// <summary>Reads to the end. Returns false if that comes inside a packet.</summary>
    public bool Read(Action<ReadOnlySpan<byte>, int> deliver, Action<long> changeRate)
    {
        while (HasMore())
        {
            // A guess at the size of a sample would make every time wrong.
            var notice = notices.Take()
                ?? throw new CaptureException(
                    "sigrok-cli wrote samples without telling their size. Install sigrok-cli 0.7.2 or later."
                );
            if (notice.Kind == Kind.Analog)
                throw new CaptureException($"An analog channel is on. Choose logic ones with {Terms.Channels}.");
            if (notice.Kind == Kind.Rate)
                changeRate(notice.Amount);
            if (notice.Kind == Kind.Text)
                SkipText();
            if (notice.Kind == Kind.Samples && !ReadPacket(notice, deliver))
                return false;
        }

        return true;
    }

    private bool ReadPacket(Notice packet, Action<ReadOnlySpan<byte>, int> deliver)
    {
        CaptureException.ThrowUnless(
            packet.Amount % packet.SampleBytes == 0,
            "sigrok-cli wrote a packet that ends inside a sample. Try the capture again."
        );
        for (var left = packet.Amount; left > 0; )
        {
            var unread = output.Peek(packet.SampleBytes);
            if (unread.Length < packet.SampleBytes)
                return false;
            var count = (int)Math.Min(left, unread.Length);
            count -= count % packet.SampleBytes;
            deliver(unread[..count], packet.SampleBytes);
            output.Advance(count);
            left -= count;
        }

        return true;
    }

    // Lines such as FRAME-BEGIN and META samplerate: 1000000.
    private void SkipText()
    {
        while (TrySkip("FRAME-"u8) || TrySkip("META "u8))
        {
            while (HasMore() && !TrySkip("\n"u8))
                output.Advance(1);
        }
    }

    private bool TrySkip(ReadOnlySpan<byte> text)
    {
        if (!output.Peek(text.Length).StartsWith(text))
            return false;
        output.Advance(text.Length);
        return true;
    }

    private bool HasMore() => !output.Peek().IsEmpty;
}
