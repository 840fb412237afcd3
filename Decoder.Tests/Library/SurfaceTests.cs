using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using OledTrace.Basics;
using OledTrace.Cli;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Library;

internal sealed partial class SurfaceTests : FileTest
{
    private static readonly Assembly Library = typeof(CaptureSession).Assembly;

    private static IEnumerable<string> TermNames => typeof(Terms).GetProperties().Select(term => term.Name);

    [Test]
    public void Each_term_names_a_public_member_and_has_a_spelling_that_the_help_knows(
        [ValueSource(nameof(TermNames))] string term
    )
    {
        Vocabulary.Translator = null;
        var name = (string)typeof(Terms).GetProperty(term).GetValue(null);
        var parts = name.Split('.');
        var type = Library.GetExportedTypes().SingleOrDefault(exported => exported.Name == parts[0]);
        Assert.That(type, Is.Not.Null, name);
        if (parts is [_, var member])
            Assert.That(type.GetMember(member), Is.Not.Empty, name);

        var spelling = FlagNames.Of(name);
        Assert.That(spelling, Is.Not.Null, name);
        var help = string.Concat(
            Words("decode render check why live modules").Select(command => Run(command, "--help").Output)
        );
        Assert.That(Words(spelling.Trim('\'')).Where(word => !help.Contains(word, StringComparison.Ordinal)), Is.Empty);
    }

    [Test]
    public void The_command_line_sees_only_the_public_surface() =>
        Assert.That(
            Library.GetCustomAttributes<InternalsVisibleToAttribute>().Select(friend => friend.AssemblyName),
            Is.EquivalentTo(new[] { "Decoder.Tests", "Decoder.Benchmarks" })
        );

    [Test]
    public void The_code_blocks_of_the_library_page_quote_the_example_files()
    {
        var page = File.ReadAllText(Path.Combine(Repository, "docs/library.md"));
        var projects = Directory.GetDirectories(Path.Combine(Repository, "docs/example"));
        var files = projects.SelectMany(project => Directory.GetFiles(project, "*.cs")).ToList();

        var blocks = CodeBlock().Matches(page).Select(block => block.Groups[1].Value);

        var lines = files.SelectMany(File.ReadLines).Select(line => line.Trim());
        var quoted = blocks.SelectMany(block => block.Split('\n')).Select(line => line.Trim()).Distinct();
        Assert.That(quoted, Is.Not.Empty.And.SubsetOf(lines));
    }

    [GeneratedRegex(@"```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();
}
