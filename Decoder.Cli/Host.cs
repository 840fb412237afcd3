using System.Runtime.InteropServices;

namespace OledTrace.Cli;

/// <summary>The process as a command sees it: its streams, its terminal and Ctrl-C.</summary>
internal sealed class Host(
    Stream output,
    TextWriter error,
    TextStyle? terminal = null,
    bool errorIsTerminal = false,
    bool ownsSignals = false
)
{
    private const int TextBufferCharacters = 1 << 13;

    // Ample for a run to notice its cancellation and clean up by itself.
    private const int UsualPatienceSeconds = 3;

    // Windows ends a process five seconds after its console is closed.
    private const int ClosingPatienceSeconds = 4;

    private static readonly PosixSignal[] Interrupts = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];

    // A registration that is collected stops working.
    private readonly List<PosixSignalRegistration> _signals = [];
    private bool _catchesInterrupts;

    public Stream Output => output;

    public TextWriter Text { get; } = new StreamWriter(output, bufferSize: TextBufferCharacters);

    public TextWriter Error => error;

    /// <summary>Null if the output is piped.</summary>
    public TextStyle? Terminal => terminal;

    public TerminalPage Page => new(Text, terminal ?? new TextStyle());

    public ProgressBar Progress { get; } = new(errorIsTerminal ? error : null);

    public CancellationTokenSource Interruption { get; } = new();

    public bool OutputIsClosed => output is StandardOutput { IsClosed: true };

    public static Host ForProcess()
    {
        var takesEscapes = Environment.GetEnvironmentVariable("TERM") != "dumb";
        if (OperatingSystem.IsWindows())
            return ForWindows(takesEscapes);
        Descriptors.OccupyClosed();
        var terminal = Console.IsOutputRedirected ? null : SetUpTerminal(takesEscapes);
        var error = new StreamWriter(new StandardError()) { AutoFlush = true };
        var errorIsTerminal = takesEscapes && !Console.IsErrorRedirected;
        return new Host(new StandardOutput(), error, terminal, errorIsTerminal, ownsSignals: true);
    }

    public void Report(string message)
    {
        Progress.Clear();
        error.Write($"oledtrace: {message}\n");
    }

    public void Warn(string file, IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
            Report($"{SafeText.Printable(file)}: warning: {warning}");
    }

    /// <summary>Passes on the error or the warnings of one capture of a batch.</summary>
    public void Warn(CheckResult result)
    {
        if (result.Error is not null)
            Report($"{SafeText.Printable(result.Name)}: {result.Error}");
        Warn(result.Name, result.Analysis?.Warnings ?? []);
    }

    public void WarnOfSkipped(BatchCheck batch)
    {
        if (batch.SkippedFiles > 0)
            Report($"skipped {Plural.Of(batch.SkippedFiles, "file")} of no known capture format");
    }

    /// <summary>Turns Ctrl-C into a cancellation. Commands that write no file leave it to end the process.</summary>
    /// <param name="patienceSeconds">
    /// A read from silent standard input cannot be cancelled, so after this long the process cleans up and ends.
    /// </param>
    public void CatchInterrupts(int patienceSeconds = UsualPatienceSeconds)
    {
        if (!ownsSignals || _catchesInterrupts)
            return;

        void Interrupt(PosixSignalContext context)
        {
            context.Cancel = true;
            Interruption.Cancel();

            // When the console or the system closes, the process lives only as long as this handler.
            var isClosing = OperatingSystem.IsWindows() && context.Signal != PosixSignal.SIGINT;
            if (isClosing)
                ExitAfter(TimeSpan.FromSeconds(Math.Min(patienceSeconds, ClosingPatienceSeconds))).Wait();
            else
                _ = ExitAfter(TimeSpan.FromSeconds(patienceSeconds));
        }

        _catchesInterrupts = true;
        foreach (var signal in Interrupts)
            _signals.Add(PosixSignalRegistration.Create(signal, Interrupt));
    }

    /// <summary>
    /// Opens a capture, lets <paramref name="use"/> run it, and passes on warnings. Errors name the file.
    /// </summary>
    /// <param name="source">The capture.</param>
    /// <param name="options">What the user has said about it.</param>
    /// <param name="use">Runs the session.</param>
    /// <param name="cancellation">What stops the opening, if not Ctrl-C.</param>
    public T WithSession<T>(
        CaptureSource source,
        DecodeOptions options,
        Func<CaptureSession, T> use,
        CancellationToken? cancellation = null
    )
    {
        StandardOutput.RequireNotInput(source.ListFiles());
        try
        {
            return CaptureSession.Read(source, options, UseAndWarn, cancellation ?? Interruption.Token);
        }
        catch (Exception failure) when (failure is CaptureException or IOException)
        {
            var name = SafeText.Printable(source.Name);
            throw new CaptureException($"{name}: {CaptureException.Explain(failure)}", failure);
        }

        T UseAndWarn(CaptureSession session)
        {
            var result = use(session);
            Text.Flush();
            Warn(source.Name, session.Warnings);
            return result;
        }
    }

    /// <summary>Runs a session under the progress bar, until Ctrl-C.</summary>
    public void Run(CaptureSession session) => session.Run(Progress, Interruption.Token);

    /// <summary>Analyses a session under the progress bar, until Ctrl-C.</summary>
    public Analysis Analyze(CaptureSession session) => session.Analyze(criteria: null, Progress, Interruption.Token);

    private static Host ForWindows(bool wantsEscapes)
    {
        // Both may be one console, so both modes are read before either is changed.
        var screen = WindowsConsole.Open(WindowsConsole.Output);
        var errorScreen = WindowsConsole.Open(WindowsConsole.Error);
        var terminal = screen is null ? null : SetUpTerminal(wantsEscapes && screen.TryEnableEscapes());
        var errorIsTerminal = wantsEscapes && errorScreen is not null && errorScreen.TryEnableEscapes();

        var output = (Stream?)screen ?? new StandardOutput();
        var error = new StreamWriter((Stream?)errorScreen ?? new StandardError()) { AutoFlush = true };
        var host = new Host(output, error, terminal, errorIsTerminal, ownsSignals: true);
        host.AtEnd(() =>
        {
            host.Progress.Clear();
            screen?.RestoreMode();
            errorScreen?.RestoreMode();
        });
        return host;
    }

    private static TextStyle SetUpTerminal(bool takesEscapes)
    {
        var usesColour = takesEscapes && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        var hasTrueColour = TerminalColours.HasTrueColour(Environment.GetEnvironmentVariable);
        var style = new TextStyle(usesColour, HasTrueColour: hasTrueColour, TakesEscapes: takesEscapes);
        var knowsSize = Console.WindowWidth > 0;
        return knowsSize ? style with { Columns = Console.WindowWidth, Rows = Console.WindowHeight } : style;
    }

    private static async Task ExitAfter(TimeSpan patience)
    {
        await Task.Delay(patience);
        OutputFile.DiscardUnfinished();
        Environment.Exit(Program.Interrupted);
    }

    /// <summary>Ctrl-Break, and a Ctrl-C that is not caught, end the process without its exit event.</summary>
    private void AtEnd(Action cleanUp)
    {
        void CleanUpUnlessCaught(PosixSignalContext context)
        {
            if (!_catchesInterrupts)
                cleanUp();
        }

        AppDomain.CurrentDomain.ProcessExit += (_, _) => cleanUp();
        _signals.Add(PosixSignalRegistration.Create(PosixSignal.SIGQUIT, _ => cleanUp()));
        _signals.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, CleanUpUnlessCaught));
    }
}
