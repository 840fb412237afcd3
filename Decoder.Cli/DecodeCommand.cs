namespace OledTrace.Cli;

internal sealed class DecodeCommand(Host host)
{
    private readonly Argument<string> _capture = Options.Capture();
    private readonly Option<string> _level = Options.Choice(
        "--level",
        "The stage to log; bus works for any device",
        "commands",
        "transactions",
        "bus"
    );
    private readonly Option<string> _format = Options.Choice("--format", "The output format", "text", "jsonl", "csv");
    private readonly Option<double?> _from = Options.Time("--from", "Log from this time on");
    private readonly Option<double?> _to = Options.Time("--to", "Log up to this time");
    private readonly CaptureFlags _flags = new();

    public CliCommand Define()
    {
        var command = new CliCommand("decode", "Stream a log of the commands, the transactions or the bus")
        {
            _capture,
            _level,
            _format,
            _from,
            _to,
        };
        _flags.AddTo(command);
        command.SetAction(Run);
        return HelpWithExamples.Give(
            command,
            "decode capture.sr",
            "decode capture.sr --from 1.2s --to 1.3s",
            "decode capture.sr --level bus --format csv"
        );
    }

    private int Run(ParseResult parsed)
    {
        var log = ReadLogOptions(parsed);
        var to = parsed.GetValue(_to);
        if (log.FromNanoseconds > to)
            throw new CaptureException("--from is later than --to. Swap them.");

        var options = _flags.Read(parsed) with { AcceptsAnyDevice = log.Level == DecodeLevel.Bus };
        return host.WithSession(parsed.Source(_capture), options, Decode);

        int Decode(CaptureSession session)
        {
            session.StopAtNanoseconds = to;
            session.AddLog(host.Output, log);
            session.Run(new OutputWatch(host), host.Interruption.Token);
            return Program.Done;
        }
    }

    private LogOptions ReadLogOptions(ParseResult parsed) =>
        new()
        {
            Level = parsed.GetValue(_level) switch
            {
                "bus" => DecodeLevel.Bus,
                "transactions" => DecodeLevel.Transactions,
                _ => DecodeLevel.Commands,
            },
            Format = parsed.GetValue(_format) switch
            {
                "jsonl" => DecodeFormat.JsonLines,
                "csv" => DecodeFormat.Csv,
                _ => DecodeFormat.Text,
            },
            FromNanoseconds = parsed.GetValue(_from),
        };

    /// <summary>
    /// Ends the run when the log's reader has gone, and shows a bar unless it would mix with the log.
    /// </summary>
    private sealed class OutputWatch(Host host) : IProgress<CaptureProgress>
    {
        public void Report(CaptureProgress value)
        {
            if (host.OutputIsClosed)
                host.Interruption.Cancel();
            if (host.Terminal is null)
                host.Progress.Report(value);
        }
    }
}
