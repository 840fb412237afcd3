using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace OledTrace.Benchmarks;

/// <summary>Times whole processes with hyperfine, and reads their peak memory with GNU time.</summary>
internal sealed class ProcessTimer(string folder)
{
    // Quick commands run several times a round, so that hyperfine's own start does not dominate the wait.
    private const double SecondsPerRound = 0.3;
    private const int MaxRunsPerRound = 50;

    /// <summary>The shortest seconds of each command, as noise only ever adds. The commands take turns.</summary>
    public double[] Shortest(int rounds, params string[] commands)
    {
        var times = Array.ConvertAll(commands, _ => new List<double>());
        for (var round = 0; round < rounds; round++)
        {
            foreach (var (command, seconds) in commands.Zip(times))
            {
                var runs = round == 0 ? 1 : Math.Clamp((int)(SecondsPerRound / seconds[^1]), 1, MaxRunsPerRound);
                seconds.AddRange(Time(command, runs));
            }
        }

        return Array.ConvertAll(times, seconds => seconds.Min());
    }

    public double PeakMegabytes(string command)
    {
        var report = Path.Combine(folder, "memory.txt");
        Run("sh", "-c", $"/usr/bin/time --quiet --format=%M --output='{report}' {command} >/dev/null");
        var kibibytes = double.Parse(File.ReadAllText(report), CultureInfo.InvariantCulture);
        return kibibytes * 1024 / 1e6;
    }

    private List<double> Time(string command, int runs)
    {
        var export = Path.Combine(folder, "times.json");
        Run("hyperfine", "--shell=none", "--ignore-failure", "--runs", $"{runs}", "--export-json", export, command);
        using var json = JsonDocument.Parse(File.ReadAllText(export));
        var result = json.RootElement.GetProperty("results")[0];

        // A check that finds a fault exits with 1, and has still done its work.
        var highestGoodStatus = command.Contains(" check ", StringComparison.Ordinal) ? 1 : 0;
        if (result.GetProperty("exit_codes")[0].GetInt32() > highestGoodStatus)
            throw new InvalidOperationException($"This failed: {command}");
        return [.. result.GetProperty("times").EnumerateArray().Select(time => time.GetDouble())];
    }

    private static void Run(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        process.BeginErrorReadLine();
        process.BeginOutputReadLine();
        process.WaitForExit();
    }
}
