using CsCheck;
using OledTrace.Basics;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Peers;

/// <summary>Our I2C decoder against libsigrokdecode's, down to the sample of every condition and byte.</summary>
internal sealed class I2cPeerTests : FileTest
{
    private const string Classes =
        "i2c=start:repeat-start:stop:ack:nack:address-read:address-write:data-read:data-write";

    // The display's own transfers take a faster path through the decoder, so its address is the most frequent.
    private static readonly Gen<int> Addresses = Gen.OneOf(Gen.Const(0x3C), Gen.Int[0, 0x7F]);

    private static readonly Gen<Word> Words = Gen.Select(Gen.Byte, Any.OneIn(6), (value, isRefused) =>
        new Word(value, isRefused)
    );

    private static readonly Gen<Message> Messages = Gen.Select(
        Addresses,
        Any.OneIn(3),
        Any.OneIn(5),
        Words.Array[0, 12],
        Any.OneIn(3),
        (address, isRead, isRefused, words, keepsBus) => new Message(address, isRead, isRefused, words, keepsBus)
    );

    // SDA changes anywhere in the low phase, so some of its edges share a sample with one of the clock's.
    private static readonly Gen<Clock> Clocks = Gen.Select(
        Any.Interval(600, 3000),
        Any.Interval(600, 3000),
        Any.Fraction.Array[1, 7],
        (low, high, holds) => new Clock(low, high, holds)
    );

    [Test]
    public void Conditions_bytes_and_acknowledges_are_at_the_same_samples()
    {
        SigrokCli.Require();
        var seen = new List<string>();
        ForAll(4, Messages.Array[1, 60], Clocks, Any.Sampling(4_000_000, 12_000_000), (messages, clock, sampling) =>
        {
            var recording = sampling.Record(Send(messages, clock));
            var theirs = SigrokCli
                .Decode(Save(recording), "i2c:scl=SCL:sda=SDA", Classes)
                .Where(annotation => annotation.Text is not ("Read" or "Write")) // The address says that too.
                .Select(annotation => $"{annotation.Text} at {annotation.First}")
                .ToList();
            var ours = OurDecoder.Decode(recording, BusKind.I2c).SelectMany(InTheirWords).ToList();
            Assert.That(ours, Is.EqualTo(theirs));
            seen.AddRange(theirs);
        });

        string[] kinds = ["Start at", "Start repeat", "Stop", "ACK", "NACK", "Address read", "Data read", "Data write"];
        foreach (var kind in kinds)
            Assert.That(seen, Has.Some.StartsWith(kind), "The generated traffic is too plain.");
    }

    private static I2cWriter Send(Message[] messages, Clock clock)
    {
        var bus = new I2cWriter { Low = clock.Low, High = clock.High };
        var nextHold = clock.Holds.InTurn();
        foreach (var (index, message) in messages.Index())
        {
            bus.Hold = nextHold() * clock.Low;
            bus.ChipHold = nextHold() * clock.Low;
            bus.Start().Byte((message.Address << 1) | (message.IsRead ? 1 : 0), !message.IsRefused);
            foreach (var word in message.Words)
                bus.Byte(word.Value, !word.IsRefused);
            if (!message.KeepsBus || index == messages.Length - 1)
                bus.Stop();
        }

        return bus;
    }

    private static string[] InTheirWords(BusEvent ours)
    {
        var direction = ours.Is(BusTraits.Read) ? "read" : "write";
        var acknowledge = $"{(ours.Is(BusTraits.Nack) ? "NACK" : "ACK")} at {ours.End}";
        return ours.Kind switch
        {
            BusEventKind.Start => [$"Start at {ours.Time}"],
            BusEventKind.RepeatedStart => [$"Start repeat at {ours.Time}"],
            BusEventKind.Stop => [$"Stop at {ours.Time}"],
            BusEventKind.Address => [$"Address {direction}: {ours.Value:X2} at {ours.Time}", acknowledge],
            BusEventKind.Byte => [$"Data {direction}: {ours.Value:X2} at {ours.Time}", acknowledge],
            _ => [ours.ToString()],
        };
    }

    private sealed record Word(byte Value, bool IsRefused);

    /// <summary>One that keeps the bus is followed by a repeated START.</summary>
    private sealed record Message(int Address, bool IsRead, bool IsRefused, Word[] Words, bool KeepsBus);

    /// <summary>The phases in nanoseconds, and hold times as shares of the low phase.</summary>
    private sealed record Clock(int Low, int High, double[] Holds);
}
