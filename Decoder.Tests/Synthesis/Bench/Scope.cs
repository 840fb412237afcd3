using System.Globalization;
using System.Text;

namespace OledTrace.Synthesis.Bench;

/// <summary>An oscilloscope of four channels, and the analog side of the signals that it sees.</summary>
internal sealed class Scope
{
    public const int Channels = 4;

    private const double Vdd = 3.3;

    // Only tiny glass keeps the bulky file small.
    private const int MaxPixels = 64 * 32;

    // Ringing lasts a few samples.
    private const double RingSamples = 5;

    /// <summary>The time constant of a rising edge.</summary>
    public double RiseConstant { get; set; }

    public double FallConstant { get; set; }

    /// <summary>The peak of the noise.</summary>
    public double NoiseVolts { get; set; } = 0.02;

    /// <summary>Of a driven edge, as a share of the supply.</summary>
    public double Overshoot { get; set; }

    /// <summary>How low the display can pull SDA.</summary>
    public double AcknowledgeVolts { get; set; }

    public Wire? FiveVoltWire { get; set; }

    /// <summary>Fits a bench to a scope's small memory, with slopes that are legal.</summary>
    public static Scope Attach(Scene scene)
    {
        var plan = scene.Plan;
        var isI2c = scene.Bus == BusKind.I2c;
        plan.NeedPanel(size => size.Width * size.Height <= MaxPixels);
        plan.UsualUpdates = 1;
        plan.Pause = 20 * Wire.Microsecond;
        plan.ProbesReset = false;
        plan.Period = isI2c ? 2857 : 250;
        plan.Rate = isI2c ? 12_500_000 : 100_000_000;
        plan.Scope = new Scope
        {
            RiseConstant = isI2c ? scene.Dice.Between(70, 140) : 10,
            FallConstant = isI2c ? 40 : 10,
        };
        return plan.Scope;
    }

    /// <summary>A CSV file in Keysight's layout.</summary>
    public byte[] Export(Scene scene, IReadOnlyList<Wire> wires, IReadOnlyList<string> names)
    {
        var count = (int)((scene.Until - scene.From) / scene.Plan.SamplePeriod) + 2;
        List<double[]> traces = [.. wires.Select(wire => Trace(scene, wire, count))];
        var text = new StringBuilder();
        text.Append("x-axis,").AppendJoin(',', names).Append('\n');
        text.Append("second,").AppendJoin(',', names.Select(_ => "Volt")).Append('\n');
        for (var sample = 0; sample < count; sample++)
        {
            text.Append(CultureInfo.InvariantCulture, $"{(double)sample / scene.Plan.Rate:E7}");
            foreach (var trace in traces)
                text.Append(CultureInfo.InvariantCulture, $",{trace[sample]:F2}");
            text.Append('\n');
        }

        return Encoding.ASCII.GetBytes(text.ToString());
    }

    private double[] Trace(Scene scene, Wire wire, int count)
    {
        var step = scene.Plan.SamplePeriod / (1 + scene.Plan.CrystalError);
        var supply = wire == FiveVoltWire ? 5 : Vdd;
        var weakLows = scene.Host is I2cHost host && wire == host.Sda ? host.Acknowledges : [];
        var isOpenDrain = scene.Bus == BusKind.I2c;
        var trace = new double[count];
        var toggles = wire.Toggles.Count(time => time <= scene.From - wire.Skew);
        var weakEdges = 0;
        var volts = wire.LevelAfter(toggles) ? supply : 0;
        var lastEdge = double.NegativeInfinity;
        for (var sample = 0; sample < count; sample++)
        {
            var now = scene.From - wire.Skew + (sample * step);
            var since = now - step;
            while (weakEdges < weakLows.Count && weakLows[weakEdges] <= now)
                weakEdges++;
            var low = weakEdges % 2 == 1 ? AcknowledgeVolts : 0;
            for (; toggles < wire.Toggles.Count && wire.Toggles[toggles] <= now; toggles++)
            {
                lastEdge = wire.Toggles[toggles];
                volts = Settle(volts, wire.LevelAfter(toggles) ? supply : low, lastEdge - since);
                since = lastEdge;
            }

            var isHigh = wire.LevelAfter(toggles);
            volts = Settle(volts, isHigh ? supply : low, now - since);
            var ring = isHigh && isOpenDrain ? 0 : supply * Ring((now - lastEdge) / step);
            var noise = NoiseVolts * (scene.Dice.Between(0, 1) - scene.Dice.Between(0, 1));
            trace[sample] = volts + (isHigh ? ring : -ring) + noise;
        }

        return trace;
    }

    private double Settle(double volts, double target, double time) =>
        target + ((volts - target) * Math.Exp(-time / (target > volts ? RiseConstant : FallConstant)));

    private double Ring(double samples) =>
        samples > 4 * RingSamples
            ? 0
            : 2 * Overshoot * Math.Exp(-samples / (RingSamples / 2)) * Math.Sin(Math.PI * samples / RingSamples);
}
