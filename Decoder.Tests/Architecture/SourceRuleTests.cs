using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static OledTrace.Tests.Architecture.Sources;

namespace OledTrace.Tests.Architecture;

/// <summary>The rules that can be read off the text of the sources.</summary>
internal sealed partial class SourceRuleTests
{
    private const int MaxColumns = 120;

    private static IEnumerable<SyntaxTree> Product => Under("Decoder").Concat(Under("Decoder.Cli"));

    // The formatter leaves long strings and comments as they are.
    [Test]
    public void No_line_is_too_long() =>
        AssertNone(LinesWhere(All, line => line.Length > MaxColumns).Select(line => line.Place));

    [Test]
    public void Only_the_controllers_name_a_chip()
    {
        bool NamesChip(string line) =>
            Chips.All.Any(chip => line.Contains(chip.Id, StringComparison.OrdinalIgnoreCase));

        var outside = Product.Where(file => !file.IsUnder("Decoder/Controllers"));
        AssertNone(LinesWhere(outside, NamesChip).Select(line => $"{line.Place} {line.Text.Trim()}"));
    }

    [Test]
    public void The_library_names_no_flag_of_the_command_line()
    {
        var ours = FlagsIn(Under("Decoder.Cli")).Select(flag => flag.Text).ToHashSet();
        Assert.That(ours, Has.Member("--pins"));
        // That file writes the command line of sigrok-cli, which shares a flag with ours.
        var library = Under("Decoder").Where(file => Path.GetFileName(file.FilePath) != "SigrokCliRoute.cs");
        var named = FlagsIn(library).Where(flag => ours.Contains(flag.Text));
        AssertNone(named.Select(flag => $"{flag.Place} {flag.Text}"));
    }

    [Test]
    public void No_source_has_a_global_using_of_our_own()
    {
        var hidden =
            from file in All
            from directive in file.GetCompilationUnitRoot().Usings
            where IsGlobal(directive) && IsOurs(directive.NamespaceOrType.ToString())
            select directive.GetLocation().Place();
        AssertNone(hidden);
    }

    [Test]
    public void No_project_file_has_a_global_using_of_the_product()
    {
        var hidden =
            from path in Files("*.csproj").Concat(Files("*.props"))
            from element in XDocument.Parse(Read(path)).Descendants("Using")
            let name = (string)element.Attribute("Include") ?? ""
            where IsOurs(name) && !name.StartsWith("OledTrace.Tests.", StringComparison.Ordinal)
            select $"{path} {name}";
        AssertNone(hidden);
    }

    private static bool IsGlobal(UsingDirectiveSyntax directive) =>
        directive.GlobalKeyword.IsKind(SyntaxKind.GlobalKeyword);

    private static bool IsOurs(string name) => name.Contains("OledTrace", StringComparison.Ordinal);

    private static IEnumerable<Excerpt> LinesWhere(IEnumerable<SyntaxTree> files, Func<string, bool> matches) =>
        from file in files
        from line in file.GetText().Lines
        where matches(line.ToString())
        select new Excerpt($"{file.FilePath}:{line.LineNumber + 1}", line.ToString());

    /// <summary>Only a string can hold two dashes and a word in one token, and comments are no tokens.</summary>
    private static IEnumerable<Excerpt> FlagsIn(IEnumerable<SyntaxTree> files) =>
        from file in files
        from token in file.GetRoot().DescendantTokens()
        where !token.Text.Contains("sigrok-cli ", StringComparison.Ordinal) // Its flags are not ours.
        from flag in Flag().Matches(token.Text)
        select new Excerpt(token.GetLocation().Place(), flag.Value);

    [GeneratedRegex("--[a-z][a-z-]*")]
    private static partial Regex Flag();

    private sealed record Excerpt(string Place, string Text);
}
