using System.Text.RegularExpressions;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Cli;

/// <summary>Runs what the manual quotes. In a console block, three dots stand for any number of lines.</summary>
[NonParallelizable]
internal sealed partial class ManualTests : FileTest
{
    private static IEnumerable<string> Pages =>
        Directory
            .GetFiles(Path.Combine(Repository, "docs"), "*.md")
            .Select(path => Path.GetRelativePath(Repository, path))
            .Concat(["README.md", "captures/README.md"]);

    [Test]
    public void Quoted_commands_give_the_quoted_output_and_links_lead_somewhere(
        [ValueSource(nameof(Pages))] string page
    )
    {
        var text = File.ReadAllText(Path.Combine(Repository, page));
        var pageFolder = Path.Combine(Repository, Path.GetDirectoryName(page));
        var targets = Link().Matches(text).Select(link => link.Groups[1].Value);
        Assert.That(targets.Where(target => !Path.Exists(Path.Combine(pageFolder, target))), Is.Empty);

        SampleCaptures.WriteTo(At("captures"));
        foreach (Match file in NamedFile().Matches(text))
            Write(file.Groups[1].Value, file.Groups[2].Value);
        foreach (Match block in ConsoleBlock().Matches(text))
        {
            foreach (var example in block.Groups[1].Value.Split("$ oledtrace ", StringSplitOptions.RemoveEmptyEntries))
            {
                var lines = example.TrimEnd('\n').Split('\n');
                AssertPrints(command: lines[0], quoted: lines[1..]);
            }
        }
    }

    [Test]
    public void The_sample_captures_are_what_synthesis_writes()
    {
        SampleCaptures.WriteTo(Folder);
        Assert.That(BusLogs(Path.Combine(Repository, "captures")), Is.EqualTo(BusLogs(Folder)));
    }

    private static string[] BusLogs(string folder)
    {
        static string BusLog(string path) => Run("decode", path, "--level", "bus", "--format", "jsonl").Output;

        var paths = Directory.GetFiles(folder, "*.sr", SearchOption.AllDirectories).Order(StringComparer.Ordinal);
        return [.. paths.Select(path => Path.GetFileName(path) + BusLog(path))];
    }

    private static string PatternOf(string line) =>
        Regex.Escape(line.Replace(Path.DirectorySeparatorChar, '/')) + @"\n";

    private void AssertPrints(string command, string[] quoted)
    {
        var withoutRedirection = command.Split(" > ")[0];
        var outcome = RunInFolder([.. Words(withoutRedirection).Select(word => word.Trim('"'))]);
        Assert.That(outcome.Status, Is.LessThan(2), $"{command}: {outcome.Error}");
        if (quoted.Length == 0)
            return;

        // The manual writes paths with slashes.
        var printed = (outcome.Output + outcome.Error).Replace(Path.DirectorySeparatorChar, '/');
        var pattern = string.Concat(quoted.Select(line => line == "..." ? @"(?:.*\n)*" : PatternOf(line)));
        Assert.That(printed, Does.Match($@"\A{pattern}\n?\z"), $"{command}\n{printed}");
    }

    [GeneratedRegex(@"```console\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex ConsoleBlock();

    [GeneratedRegex(@"`([\w-]+\.json)`:\n\n```json\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex NamedFile();

    [GeneratedRegex(@"\]\(([^)#:]+)(?:#[^)]*)?\)")]
    private static partial Regex Link();
}
