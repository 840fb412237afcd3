using System.CommandLine.Help;

namespace OledTrace.Cli;

internal static class Program
{
    public const int Done = 0;
    public const int Wrong = 1;
    public const int Unusable = 2;

    // As shells report a process that Ctrl-C has ended.
    public const int Interrupted = 130;

    private static readonly string[] HelpWords = ["--help", "-h", "-?", "/h", "/?"];

    private static readonly (string Name, Func<Host, CliCommand> Define)[] Commands =
    [
        ("info", host => new InfoCommand(host).Define()),
        ("decode", host => new DecodeCommand(host).Define()),
        ("render", host => new RenderCommand(host).Define()),
        ("check", host => new CheckCommand(host).Define()),
        ("why", host => new WhyCommand(host).Define()),
        ("report", host => new ReportCommand(host).Define()),
        ("diff", host => new DiffCommand(host).Define()),
        ("live", host => new LiveCommand(host).Define()),
        ("modules", host => new ModulesCommand(host).Define()),
    ];

    public static int Run(string[] arguments, Host host)
    {
        Vocabulary.Translator = FlagNames.Of;
        try
        {
            return Invoke(arguments, host);
        }
        catch (OperationCanceledException)
        {
            host.Progress.Clear();
            return host.OutputIsClosed ? Done : Interrupted;
        }
        catch (StandardOutputException error)
        {
            host.Report(error.Message);
            return Unusable;
        }
        catch (Exception error)
        {
            host.Report(CaptureException.Explain(error));
            return Unusable;
        }
    }

    private static int Main(string[] arguments)
    {
        HugePages.Request();
        return Run(arguments, Host.ForProcess());
    }

    // Help, completion and hints on wrong usage need every command. A command that is run needs only itself.
    private static CliCommand DefineCommands(Host host, string[] words)
    {
        var named = Array.Find(Commands, command => command.Name == words[0]).Define;
        if (named is null || Array.Exists(words, HelpWords.Contains))
            return DefineAll(host);
        return new CliCommand("oledtrace") { named(host) };
    }

    private static RootCommand DefineAll(Host host)
    {
        var root = new SummaryCommand(host).Define();
        foreach (var (_, define) in Commands)
            root.Subcommands.Add(define(host));
        root.Subcommands.Add(new CompletionCommand(host).Define());
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        return root;
    }

    private static int Invoke(string[] arguments, Host host)
    {
        // Without arguments the help is shown, but as for wrong usage.
        var isBare = arguments.Length == 0;
        var wantsHelp = isBare || arguments[0] == "help";
        string[] words = wantsHelp ? [.. arguments.Skip(1), "--help"] : arguments;

        // A file name may begin with @.
        var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = DefineCommands(host, words).Parse(words, parsing);
        Usage.Require(parsed);
        var status = parsed.Invoke(
            new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                Output = isBare ? host.Error : host.Text,
                Error = host.Error,
            }
        );
        host.Text.Flush();
        return isBare ? Unusable : status;
    }
}
