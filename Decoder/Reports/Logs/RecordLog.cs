using OledTrace.Sessions;

namespace OledTrace.Reports.Logs;

/// <summary>
/// The three levels of the log as records, for JSON Lines and CSV. docs/commands.md lists the fields.
/// </summary>
internal sealed class RecordLog(Pipeline pipeline, long from)
{
    public static LogField[] FieldsOf(DecodeLevel level) =>
        level switch
        {
            DecodeLevel.Bus => BusRecords.Fields,
            DecodeLevel.Transactions => TransactionRecords.Fields,
            _ => CommandRecords.Fields,
        };

    public void Attach(DecodeLevel level, RecordWriter writer)
    {
        switch (level)
        {
            case DecodeLevel.Bus:
                pipeline.BusEvents += new BusRecords(writer, pipeline.Time, from, pipeline.Detected.Wiring!).Write;
                break;
            case DecodeLevel.Transactions:
                var records = new TransactionRecords(writer, pipeline.Time, from);
                pipeline.Controller.Received += records.Write;
                pipeline.Controller.Signalled += records.WriteMark;
                break;
            default:
                new CommandRecords(writer, pipeline.Time, from).Follow(pipeline.Controller);
                break;
        }
    }
}
