using System.Text;

namespace OledTrace.Synthesis.Bench;

/// <summary>Other signals of the same board.</summary>
internal static class Neighbours
{
    /// <summary>More edges than a detector can be expected to hold at once.</summary>
    public const int LongWaitEdges = 620_000;

    private const Assets Boot = Assets.Channels | Assets.Display | Assets.Start | Assets.End;

    // Keeps a steady neighbour from swamping a capture that lasts minutes.
    private const int MaxCycles = 12_000;

    public static BenchKind[] Kinds =>
        [
            new("uart", Uart, Assets.Channels),
            new("pwm", Pwm, Assets.Channels),
            new("heartbeat", Heartbeat, Assets.Channels | Assets.Length),
            new("marker-pin", MarkerPin, Boot),
            new("other-select", OtherSelect, Boot),
            new("long-wait", LongWait, Assets.Channels | Assets.Length | Assets.Start) { Weight = 0.4 },
        ];

    private static void Uart(Scene scene) =>
        scene.Bystanders.Add(() =>
        {
            var dice = scene.Dice;
            var line = scene.AddWire("UART", true);
            var baud = dice.Pick(9600, 115_200, 115_200, 921_600);
            var longestGap = (scene.Until - scene.From) / dice.Number(2, 40);
            var time = scene.From + dice.Between(0, longestGap);
            while (time < scene.Until)
            {
                var text = Encoding.ASCII.GetBytes($"t={dice.Number(0, 99_999)} adc={dice.Number(0, 4095)} ok\r\n");
                time = line.Serial(time, baud, text) + dice.Between(0, longestGap);
            }
        });

    private static void Pwm(Scene scene) =>
        scene.Bystanders.Add(() =>
        {
            var hertz = scene.Dice.Pick(490, 1000, 5000, 20_000, 100_000);
            var period = Math.Max(Wire.Second / hertz, (scene.Until - scene.From) / MaxCycles);
            Modulate(scene, scene.From - scene.Dice.Between(0, period), scene.Until, period);
        });

    /// <summary>It changes at least once while a byte goes by, which no select does.</summary>
    private static void Heartbeat(Scene scene)
    {
        scene.Plan.NeedUpdates(4);
        scene.Bystanders.Add(() =>
        {
            var clocks = scene.Host.Clock.Toggles.FindAll(time => time >= scene.TrafficStart && time <= scene.Until);
            clocks.RemoveAll(time => time < scene.From);
            var change = clocks.Count > 0 ? scene.Dice.Pick(clocks) : scene.From;
            var half = (scene.Until - Math.Max(scene.From, scene.TrafficStart)) * scene.Dice.Between(0.4, 0.8);
            var led = scene.AddWire("heartbeat LED", scene.Dice.Toss());
            var first = change - (half * Math.Floor((change - scene.From) / half));
            for (var time = first; time < scene.Until; time += half)
                led.Flip(time);
        });
    }

    private static void MarkerPin(Scene scene)
    {
        var marker = scene.AddWire("marker", scene.Dice.Chance(0.7));
        var width = scene.Dice.Pick(0.5, 2, 20, 1000) * Wire.Microsecond;
        PulseTwice(scene, () =>
        {
            marker.Pulse(scene.Now, width);
            scene.Now += width;
        });
    }

    private static void OtherSelect(Scene scene)
    {
        var select = scene.AddWire("other select", true);
        PulseTwice(scene, () =>
        {
            var sharesBus = scene.Host is SpiHost { Select: { IsTied: false, IsProbed: true } };
            select.Set(scene.Now, false);
            if (sharesBus && scene.Dice.Toss())
                scene.Spi.Exchange(new SpiDevice(select, scene.Plan.Period), scene.Dice.Bytes(3));
            else
                scene.Wait(10, 200);
            select.Set(scene.Now, true);
        });
    }

    /// <summary>A motor runs for a long time before the display is started.</summary>
    private static void LongWait(Scene scene) =>
        scene.BeforeReset.Add(() =>
        {
            var period = Math.Max(40 * scene.Plan.SamplePeriod, 4 * Wire.Microsecond);
            var from = scene.Now;
            scene.Now += period * LongWaitEdges / 2;
            Modulate(scene, from, scene.Now + (period * scene.Dice.Pick(0, MaxCycles)), period);
        });

    /// <summary>Once before the set-up, and again before the last update.</summary>
    private static void PulseTwice(Scene scene, Action pulse)
    {
        scene.Plan.NeedUpdates(2);
        scene.BeforeSetUp.Add(() =>
        {
            pulse();
            scene.Wait(10, 200);
        });
        scene.Turns.Add(turn =>
        {
            if (turn == scene.Plan.Updates)
                pulse();
        });
    }

    private static void Modulate(Scene scene, double from, double until, double period)
    {
        var line = scene.AddWire("PWM", false);
        var duty = scene.Dice.Between(0.1, 0.9);
        var drift = scene.Dice.Pick(0, 0.002);
        for (var time = from; time < until; time += period)
        {
            line.Pulse(time, period * duty);
            duty = duty + drift > 0.9 ? 0.1 : duty + drift;
        }
    }
}
