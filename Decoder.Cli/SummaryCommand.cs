namespace OledTrace.Cli;

internal sealed class SummaryCommand(Host host)
{
    private const string Description =
        "Turns a logic analyzer capture of a small OLED display into its picture, commands, "
        + "timing verdicts and findings.";

    private readonly Argument<string> _capture = Options.Capture();
    private readonly CaptureFlags _flags = new();

    public RootCommand Define()
    {
        _capture.Arity = ArgumentArity.ZeroOrOne;
        var command = new RootCommand(Description) { _capture };
        _flags.AddTo(command);
        command.SetAction(Run);
        return HelpWithExamples.Give(
            command,
            "capture.sr",
            "capture.csv --module GME12864-11",
            "capture.sal --bus i2c --pins scl=0,sda=1",
            "check --help"
        );
    }

    private static void WriteNextSteps(TextPage page, CaptureDescription found, string file)
    {
        if (found.Controller is null)
        {
            page.WriteField("Next", $"oledtrace decode {ForPasting(file)} --level bus");
            page.WriteField("", "'info' shows what each guess rests on.");
            return;
        }

        page.WriteField("Next", $"oledtrace report {ForPasting(file)} -o report.html");
        page.WriteField("", "'why' searches for the cause if the real glass looks otherwise.");
        if (found.PanelIsGuess)
            page.WriteField("", "Give --module or --panel to see a wrong set-up as on the bench.");
    }

    /// <summary>The name as a shell needs it. One that a shell would act on even in quotes is left out.</summary>
    private static string ForPasting(string file)
    {
        var isUnsafe = file.StartsWith('-') || file != SafeText.Printable(file) || file.AsSpan().ContainsAny("\"$`!%");
        if (isUnsafe)
            return "CAPTURE";
        var isPlain = file.All(character => char.IsLetterOrDigit(character) || "_-./:".Contains(character));
        return isPlain ? file : $"\"{file}\"";
    }

    private int Run(ParseResult parsed)
    {
        if (parsed.GetValue(_capture) is null)
            throw new CaptureException("Name a capture file. See 'oledtrace --help'.");
        var source = parsed.Source(_capture);
        return host.WithSession(source, _flags.Read(parsed), session =>
        {
            host.Analyze(session).WriteSummary(host.Page);
            WriteNextSteps(host.Page, session.Description, source.Name);
            return Program.Done;
        });
    }
}
