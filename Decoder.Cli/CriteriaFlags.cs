namespace OledTrace.Cli;

/// <summary>The flags that say what captures are held to, for the commands that judge them.</summary>
internal sealed class CriteriaFlags
{
    private readonly Option<bool> _strict = new("--strict")
    {
        Description = "Fail on warnings and inconclusive rows too",
    };
    private readonly Option<string[]> _waive = new("--waive")
    {
        Description = "Accept a known deviation, by timing symbol or finding id",
        HelpName = "NAME,...",
    };
    private readonly Option<string?> _expect = Options.Text(
        "--expect",
        "IMAGE",
        "Fail unless the last picture equals this PNG, PBM, PGM or PPM"
    );

    private readonly Option<string> _only = Options.Choice(
        "--only",
        "Let one of the two verdicts decide",
        "both",
        "firmware",
        "timing"
    );
    private readonly Option<double?> _tolerance = Options.Value(
        "--tolerance",
        "SHARE",
        "Widen every AC limit by this share, such as 1%",
        "1%",
        ParseShare
    );

    public void AddTo(CliCommand command)
    {
        command.Add(_strict);
        command.Add(_only);
        command.Add(_tolerance);
        command.Add(_waive);
        command.Add(_expect);
    }

    public Criteria Read(ParseResult parsed)
    {
        var waiverLists = parsed.GetValue(_waive) ?? [];
        return new Criteria
        {
            IsStrict = parsed.GetValue(_strict),
            Only = Enum.TryParse<VerdictSide>(parsed.GetValue(_only), ignoreCase: true, out var side) ? side : null,
            Tolerance = parsed.GetValue(_tolerance) ?? 0,
            ExpectedPicture = parsed.GetValue(_expect) is { } image ? PictureFiles.Load(image) : null,
            Waivers = [.. waiverLists.SelectMany(Options.SplitList)],
        };
    }

    public string[] InputFiles(ParseResult parsed) => parsed.GetValue(_expect) is { } image ? [image] : [];

    // A bare number could mean either of two things, a hundred times apart.
    private static double? ParseShare(string text) =>
        text.Length > 0 && !char.IsAsciiDigit(text[^1]) ? Units.ParsePartsPerMillion(text) / 1e6 : null;
}
