using OledTrace.Findings;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Findings;

/// <summary>Each finding has a <see cref="Script"/>: traffic that raises it, and a look-alike that must not.</summary>
internal sealed class FindingTests : FileTest
{
    [TestCaseSource(typeof(Script), nameof(Script.All))]
    public void The_fault_is_named_timed_and_counted_and_its_consequences_are_left_out(Script script)
    {
        var trace = script.Run(true);
        var findings = trace.Analysis.Findings;
        Assert.That(findings.Select(found => found.Id), Has.One.EqualTo(script.Id));

        var finding = findings.Single(found => found.Id == script.Id);
        var oneSample = 1e9 / trace.SampleRate;
        Assert.That(finding.Severity, Is.EqualTo(script.Severity));
        Assert.That((double)finding.TimeNanoseconds, Is.InRange(trace.At, trace.At + oneSample));
        Assert.That(finding.Count, Is.EqualTo(trace.Count));
        Assert.That(finding.Message, Is.Not.Empty);
        Assert.That(finding.Fix, Is.Not.Empty);

        var others = findings.Where(other => other != finding && other.Severity != Severity.Note);
        Assert.That(others.Select(other => other.Id), Is.Empty);
    }

    [TestCaseSource(typeof(Script), nameof(Script.All))]
    public void Its_look_alike_raises_nothing(Script script)
    {
        var analysis = script.Run(false).Analysis;
        Assert.That(analysis.Problems(), Is.Empty);
        if (script.Severity == Severity.Note)
            Assert.That(analysis.Findings.Select(finding => finding.Id), Has.No.Member(script.Id));
    }

    [Test]
    public void Every_finding_has_a_script_and_a_row_in_the_manual()
    {
        var ids = RuleBook.AllKinds.Select(kind => kind.Id).ToList();
        var documented = File.ReadLines(Path.Combine(Repository, "docs", "findings.md"))
            .TakeWhile(line => line != "## Causes and waivers")
            .Where(line => line.StartsWith("| `", StringComparison.Ordinal))
            .Select(line => line.Split('`')[1]);
        Assert.That(Script.All.Select(script => script.Id).Distinct(), Is.EquivalentTo(ids));
        Assert.That(documented, Is.EquivalentTo(ids));
    }

    [Test]
    public void Deglitching_restores_the_picture()
    {
        var deglitched = SignalScripts.SpikeOnScl(fault: false).Analysis;
        Assert.That(deglitched.Picture.Text(), Is.EqualTo(Art().Text()));
    }

    [Test]
    public void Chatter_on_an_idle_bus_is_no_glitch()
    {
        const int Sda = 1;
        var bus = new I2cWriter();
        for (var i = 0; i < 10; i++)
            bus.Waveform.Set(200 + (i * 50), Sda, i % 2 == 1);
        bus.Wait(9000).ShowArt();
        Assert.That(bus.Analyse().Findings, Is.Empty);
    }
}
