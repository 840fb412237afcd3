using OledTrace.Tests.Support;

namespace OledTrace.Tests.Diagnosing;

internal sealed class MutationTests
{
    [Test]
    public void One_fault_on_each_chip_is_found() => Measure(firstSeed: 0, perChip: 1);

    [Test, Explicit, Category("Slow")]
    public void Many_faults_on_each_chip_are_found() => Measure(firstSeed: 1000, perChip: 15);

    private static void Measure(int firstSeed, int perChip)
    {
        List<string> notRestored = [];
        List<string> notNamed = [];
        var count = Chips.All.Count * perChip;
        for (var trial = 0; trial < count; trial++)
        {
            var chip = Chips.All[trial % Chips.All.Count];
            var mutation = Mutation.Of(chip, firstSeed + trial);
            var recording = mutation.Bus.Record(Rate);
            var options = new DecodeOptions { Controller = chip };
            IReadOnlyList<Cause> Causes(Symptom? symptom, Picture image) =>
                CaptureSession.Read(recording.AsSource(), options, session => session.Diagnose(symptom, image)).Causes;
            string Label(IEnumerable<Cause> causes) =>
                $"{firstSeed + trial} {chip.Id} {mutation.Name}: {string.Join(' ', causes.Select(cause => cause.Id))}";

            var byImage = Causes(null, mutation.Meant);
            if (
                byImage is not [{ AfterFix: { } after }, ..]
                || !(Shows(after, mutation.Meant) || Shows(after.Turned(180), mutation.Meant))
            )
            {
                notRestored.Add(Label(byImage));
            }

            var bySymptom = Causes(mutation.Symptom, null);
            if (!bySymptom.Take(3).Any(cause => mutation.Ids.Contains(cause.Id)))
                notNamed.Add(Label(bySymptom));
        }

        TestContext.Out.WriteLine($"Of {count}: {count - notRestored.Count} restored, {count - notNamed.Count} named.");
        TestContext.Out.WriteLine(string.Join('\n', [.. notRestored, "", .. notNamed]));
        using (Assert.EnterMultipleScope())
        {
            Assert.That(notRestored, Has.Count.AtMost(0.05 * count));
            Assert.That(notNamed, Has.Count.AtMost(0.15 * count));
        }
    }

    private static bool Shows(Picture picture, Picture meant) =>
        picture.Pixels.SequenceEqual(meant.Pixels) && picture.Colours.AsSpan().SequenceEqual(meant.Colours);
}
