using System.Globalization;
using OledTrace.Buses;
using OledTrace.Synthesis.Bench;

namespace OledTrace.Benchmarks;

/// <summary>Scores detection on generated bench captures.</summary>
internal sealed record BenchRun(int FirstSeed, int Count, string? Folder = null, BenchKind? Kind = null)
{
    /// <summary>Null if the arguments are not understood.</summary>
    public static BenchRun? Parse(string[] arguments)
    {
        if (arguments is not [var first, var count, .. var options])
            return null;
        if (!TryNumber(first, out var firstSeed) || !TryNumber(count, out var seeds) || seeds == 0)
            return null;
        var run = new BenchRun(firstSeed, seeds);
        foreach (var option in options.Chunk(2))
        {
            if (option is ["--save", var folder])
                run = run with { Folder = folder };
            else if (option is ["--kind", var name] && BenchKind.Find(name) is { } kind)
                run = run with { Kind = kind };
            else
                return null;
        }

        return run;
    }

    /// <summary>Prints what is not right and the totals, and gives the number of wrong captures.</summary>
    public int Print()
    {
        if (Folder is not null)
            Directory.CreateDirectory(Folder);
        List<Result> results = [];
        var work = Enumerable.Range(FirstSeed, Count).AsParallel().AsOrdered();
        foreach (var result in work.WithMergeOptions(ParallelMergeOptions.NotBuffered).Select(Score))
        {
            results.Add(result);
            var excuse = result.IsExcused ? $" [enough, as {result.Truth.Doubt}]" : "";
            if (result.Score.Grade != Grade.Right)
                Console.WriteLine($"{result.Title}: {result.Score}{excuse}");
        }

        Console.WriteLine();
        Console.WriteLine("Excused is flagged where the capture cannot tell. Met is right or excused.");
        Console.WriteLine($"{"", -24}{"captures", 9}{"right", 9}{"excused", 9}{"flagged", 9}{"wrong", 9}{"met %", 9}");
        foreach (var kind in BenchKind.All)
            PrintTotals(kind.Name, results.FindAll(result => result.Truth.Kinds.Contains(kind.Name)));
        Console.WriteLine();
        foreach (var bus in BenchKind.AnyBus)
            PrintTotals(bus.Id(), results.FindAll(result => result.Truth.Bus == bus));
        Console.WriteLine();
        foreach (var chip in Chips.All)
            PrintTotals(chip.Id, results.FindAll(result => result.Truth.Display?.Chip == chip));
        Console.WriteLine();
        PrintTotals("under 100,000 edges", results.FindAll(result => result.Edges < 100_000));
        PrintTotals("over 600,000 edges", results.FindAll(result => result.Edges > 600_000));
        PrintTotals("enough to tell", results.FindAll(result => result.Truth.Doubt is null));
        PrintTotals("all", results);
        return results.Count(result => result.Score.Grade == Grade.Wrong);
    }

    private static bool TryNumber(string text, out int number) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out number);

    private static void PrintTotals(string title, List<Result> results)
    {
        if (results.Count == 0)
            return;
        var right = results.Count(result => result.Score.Grade == Grade.Right);
        var wrong = results.Count(result => result.Score.Grade == Grade.Wrong);
        var excused = results.Count(result => result.IsExcused);
        var flagged = results.Count - right - wrong - excused;
        var share = 100.0 * (right + excused) / results.Count;
        Console.WriteLine($"{title, -24}{results.Count, 9}{right, 9}{excused, 9}{flagged, 9}{wrong, 9}{share, 9:F1}");
    }

    private static BenchScore ScoreOrCrash(BenchCase bench)
    {
        try
        {
            return BenchScore.Of(bench);
        }
        catch (Exception crash) when (crash is not OutOfMemoryException)
        {
            return new BenchScore(Grade.Wrong, $"crashed with {crash.GetType().Name}: {crash.Message}");
        }
    }

    private Result Score(int seed)
    {
        var bench = Kind is null
            ? BenchCase.Generate(seed)
            : BenchCase.Generate(seed, Kind, Kind.Buses[seed % Kind.Buses.Length]);
        var score = ScoreOrCrash(bench);
        if (Folder is not null && score.Grade != Grade.Right)
            bench.Save(Path.Combine(Folder, Kind is null ? $"{seed}" : $"{Kind.Name}-{seed}"));
        return new Result($"{seed} {bench}", bench.Edges, bench.Truth, score);
    }

    private sealed record Result(string Title, int Edges, BenchTruth Truth, BenchScore Score)
    {
        public bool IsExcused => Score.Grade == Grade.Flagged && Score.Satisfies(Truth);
    }
}
