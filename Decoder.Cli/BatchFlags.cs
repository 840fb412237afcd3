namespace OledTrace.Cli;

/// <summary>The paths of a batch, and how many of its captures to analyse at once.</summary>
internal sealed class BatchFlags
{
    // Each job is a thread with buffers of its own.
    private const int MaxJobs = 256;

    public Argument<string[]> Paths { get; } =
        new("PATH")
        {
            Description = "Capture files, folders (searched recursively) and patterns",
            Arity = ArgumentArity.OneOrMore,
        };

    public Option<int?> Jobs { get; } = Options.Integer("--jobs", "Captures to check at once [default: one per core]");

    public BatchCheck Read(ParseResult parsed, DecodeOptions options, Criteria criteria)
    {
        var jobs = parsed.GetValue(Jobs) ?? Environment.ProcessorCount;
        var batch = new BatchCheck(options, criteria) { Workers = Math.Min(jobs, MaxJobs) };
        foreach (var path in parsed.GetRequiredValue(Paths).Distinct())
        {
            if (path == Options.StandardInput)
                batch.Add(Options.OpenStandardInput());
            else if (FilePatterns.IsPattern(path))
                batch.AddMatches(path, FilePatterns.Expand(path));
            else
                batch.AddPath(path);
        }

        return batch;
    }
}
