using OledTrace.Basics;
using OledTrace.Captures;
using OledTrace.Reports.Checks;
using OledTrace.Sessions;

namespace OledTrace;

/// <summary>Analyses many captures on all cores, and gives the results in the order in which they were added.</summary>
public sealed class BatchCheck
{
    private const string NothingFound = "No capture was found here. Check the path or the pattern.";

    private readonly DecodeOptions _options;
    private readonly Criteria _criteria;
    private readonly List<CheckTarget> _targets = [];
    private readonly Dictionary<FileIdentity, int> _targetIndexes = [];
    private readonly List<string> _warnings = [];
    private readonly HashSet<FileIdentity> _leftOut = [];

    /// <summary>Begins an empty batch, whose captures all get the same options and criteria.</summary>
    /// <exception cref="CaptureException">An option is wrong.</exception>
    public BatchCheck(DecodeOptions? options = null, Criteria? criteria = null)
    {
        _options = options ?? new DecodeOptions();
        _options.Validate();
        _criteria = criteria ?? new Criteria();
    }

    /// <summary>How many captures to analyse at once. The default is one for each core.</summary>
    public int Workers
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value);
            field = value;
        }
    } = Environment.ProcessorCount;

    /// <summary>How many captures have been added, with the files in folders that may turn out to be none.</summary>
    public int Count => _targets.Count;

    /// <summary>How many files in folders the last run passed over, as they are of no known format.</summary>
    public int SkippedFiles { get; private set; }

    /// <summary>What searches have left out although it might be a capture: each a path, and the reason.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>Adds one capture.</summary>
    public void Add(CaptureSource source)
    {
        ArgumentNullException.ThrowIfNull(source);
        _targets.Add(new CheckTarget(source.Name) { Source = source });
    }

    /// <summary>
    /// Adds a file, or the captures in a folder and below it. Links are followed, and no file is added twice.
    /// </summary>
    public void AddPath(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        var finder = new CaptureFinder(LeaveOut);
        finder.AddNamed(path);
        AddFound(path, finder.Targets);
    }

    /// <summary>Adds the files and folders that a search has found.</summary>
    /// <param name="search">What was searched for. If it yields no capture, a result of this name says so.</param>
    /// <param name="paths">What was found.</param>
    public void AddMatches(string search, IEnumerable<string> paths)
    {
        ArgumentNullException.ThrowIfNull(search);
        ArgumentNullException.ThrowIfNull(paths);
        var finder = new CaptureFinder(LeaveOut);
        foreach (var path in paths)
            finder.AddMatch(path);
        AddFound(search, finder.Targets);
    }

    /// <summary>The files that a run may read, for <see cref="OutputFile.RequireNotInput"/>.</summary>
    public IReadOnlyList<string> ListFiles() =>
        [.. _targets.SelectMany(target => target.Source?.ListFiles() ?? CaptureFiles.At(target.Path))];

    /// <summary>Analyses the captures. One that cannot be read gives a result with an error.</summary>
    /// <param name="onResult">Gets the results in order and one at a time, on any of the working threads.</param>
    /// <param name="progress">Told how far each capture has come, by the thread that works on it.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="CaptureException">None of the files is a capture.</exception>
    public void Run(
        Action<CheckResult> onResult,
        IProgress<CaptureProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(onResult);
        var targets = _targets.ToArray();
        var settings = new RunSettings { UsesTwoCores = targets.Length < Workers, Cancellation = cancellationToken };
        void HandOn(CheckResult? result)
        {
            if (result is null)
                SkippedFiles++;
            else
                onResult(result);
        }

        SkippedFiles = 0;
        var work = new OrderedWork<CheckResult?>(
            targets.Length,
            job => Check(targets[job], settings, progress),
            HandOn
        );
        work.Run(Workers);
        if (SkippedFiles == targets.Length)
            throw new CaptureException("None of the files is a capture. Name the files, to see why each is not.");
    }

    /// <summary>Does what <see cref="Run"/> does without blocking the caller.</summary>
    public Task RunAsync(
        Action<CheckResult> onResult,
        IProgress<CaptureProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(onResult);
        return SessionThread.Run(() => Run(onResult, progress, cancellationToken), cancellationToken);
    }

    private static void RequireKnownFormat(CaptureSource source)
    {
        try
        {
            source.Open(new ReadOptions()).Dispose();
        }
        catch (CaptureException error) when (!error.IsUnrecognised)
        {
            // The real attempt, with the options, decides.
        }
    }

    private void LeaveOut(string path, string reason)
    {
        if (_leftOut.Add(FileIdentity.Of(path)))
            _warnings.Add($"{SafeText.Printable(path)} is left out. {reason}");
    }

    private void AddFound(string search, List<CheckTarget> found)
    {
        if (found.Count == 0)
            _targets.Add(new CheckTarget(search) { Problem = NothingFound });
        foreach (var target in found)
            AddOnce(target);
    }

    private void AddOnce(CheckTarget target)
    {
        var identity = FileIdentity.Of(target.Path);
        if (_targetIndexes.TryAdd(identity, _targets.Count))
        {
            _targets.Add(target);
            return;
        }

        // Under a name that says it is a capture, a file may no longer be skipped as none.
        var index = _targetIndexes[identity];
        if (_targets[index].IsOptional && !target.IsOptional)
            _targets[index] = target;
    }

    /// <summary>Null if the file need not be a capture, and is none.</summary>
    private CheckResult? Check(CheckTarget target, RunSettings settings, IProgress<CaptureProgress>? progress)
    {
        if (target.Problem is not null)
            return new CheckResult(target.Path, target.Problem);
        try
        {
            var source = target.Source ?? CaptureSource.FromFile(target.Path);

            // A rate in the options would make raw samples of every stray text file.
            if (target.IsOptional && _options.SampleRate is not null && !CaptureFinder.IsNamedRaw(target.Path))
                RequireKnownFormat(source);
            return new CheckResult(CaptureSession.AnalyzeOnly(source, _options, settings, _criteria, progress));
        }
        catch (CaptureException error) when (error.IsUnrecognised && target.IsOptional)
        {
            return null;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return new CheckResult(target.Path, CaptureException.Explain(error));
        }
    }
}
