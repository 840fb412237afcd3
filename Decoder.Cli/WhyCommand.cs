namespace OledTrace.Cli;

internal sealed class WhyCommand(Host host)
{
    private static readonly string[] Words = Array.ConvertAll(Enum.GetNames<Symptom>(), name =>
        name.ToLowerInvariant()
    );

    private readonly Argument<string> _capture = Options.Capture();
    private readonly Option<Symptom?> _symptom = Options.Value(
        "--symptom",
        "WORD",
        $"What the glass shows: {string.Join(", ", Words)}",
        string.Join(", ", Words),
        ParseSymptom
    );
    private readonly Option<string?> _expect = Options.Text(
        "--expect",
        "IMAGE",
        "What it was meant to show, as PNG, PBM, PGM or PPM"
    );
    private readonly Option<string> _format = Options.Choice("--format", "The form of the output", "text", "json");
    private readonly Option<string?> _sheet = Options.Text(
        "--output",
        "SHEET.png",
        "Write the pictures of all causes",
        "-o"
    );
    private readonly CaptureFlags _flags = new();

    public CliCommand Define()
    {
        var command = new CliCommand("why", "Find the cause of a wrong picture, by replaying the traffic with changes")
        {
            _capture,
            _symptom,
            _expect,
            _format,
            _sheet,
        };
        _symptom.CompletionSources.Add(Words);
        _flags.AddTo(command);
        command.SetAction(Run);
        return HelpWithExamples.Give(
            command,
            "why capture.sr --symptom shifted -o causes.png",
            "why capture.sr --expect meant.png"
        );
    }

    private static Symptom? ParseSymptom(string text)
    {
        var word = text.ToLowerInvariant().Replace("colors", "colours", StringComparison.Ordinal);
        return Array.IndexOf(Words, word) is >= 0 and var index ? (Symptom)index : null;
    }

    private int Run(ParseResult parsed)
    {
        var sheet = parsed.GetValue(_sheet);
        if (sheet is not null && Options.ExtensionOf(sheet) != "png")
            throw new CaptureException("-o writes PNG. Give it a name that ends in .png.");
        var source = parsed.Source(_capture);
        var image = parsed.GetValue(_expect);
        if (sheet is not null)
        {
            OutputFile.RequireNotInput(
                sheet,
                [.. _flags.InputFiles(parsed, source), .. image is null ? [] : new[] { image }]
            );
        }

        var expected = image is null ? null : PictureFiles.Load(image);
        host.CatchInterrupts();

        var diagnosis = host.WithSession(source, _flags.Read(parsed), session =>
            session.Diagnose(parsed.GetValue(_symptom), expected, host.Progress, host.Interruption.Token)
        );
        if (sheet is not null)
            diagnosis.SaveSheet(sheet);
        if (parsed.GetValue(_format) == "json")
            diagnosis.WriteJson(host.Output);
        else
            diagnosis.Write(host.Page);
        return Program.Done;
    }
}
