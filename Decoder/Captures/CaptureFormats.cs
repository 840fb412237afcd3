using OledTrace.Basics;
using OledTrace.Captures.Analog;
using OledTrace.Captures.Archives;
using OledTrace.Captures.Listings;
using OledTrace.Captures.Logic1;
using OledTrace.Captures.Sigrok;
using OledTrace.Captures.Text;
using OledTrace.Signals;

namespace OledTrace.Captures;

/// <summary>Recognises a capture by its content. A new format is one more line in <see cref="Readers"/>.</summary>
internal static class CaptureFormats
{
    // Each reader returns null for content that is not its own. The first to answer wins.
    private static readonly Func<CaptureInput, Capture?>[] Readers =
    [
        TryOpenArchive,
        SaleaeExport.TryOpen,
        KingstReader.TryOpen,
        Logic1Session.TryOpen,
        ForeignFormats.Refuse,
        VcdCapture.TryOpen,
        AnalyzerTables.TryOpen,
        SigrokListing.TryOpen,
        CsvFormats.TryOpen,
        SigrokImport.TryOpen,
    ];

    /// <summary>Opens the capture in a stream, which is closed with the capture or when opening fails.</summary>
    public static Capture Open(Stream stream, string? path, ReadOptions options)
    {
        CaptureInput? input = null;
        try
        {
            input = new CaptureInput(stream, path, options);
            var capture = TryOpenKnownFormat(input) ?? RawSamples.Open(input);
            capture.Own(input);
            WarnOfIdleOptions(capture, options);
            return capture;
        }
        catch
        {
            input?.Dispose();
            stream.Dispose();
            throw;
        }
    }

    /// <summary>Opens a folder that holds one capture, with a file for each channel.</summary>
    public static Capture OpenFolder(string folder, ReadOptions options)
    {
        if (SaleaeExport.IsFolder(folder))
            return SaleaeExport.OpenFolder(folder, options);

        if (WrappedCaptures.SessionFilesIn(folder) is { Count: > 0 } session)
            return Open(WrappedCaptures.Pack(session), path: null, options);

        var csvFiles = CaptureFiles.CsvFilesIn(folder);
        var isOneAcquisition = csvFiles.Count > 0 && ScopeFiles.SetOf(csvFiles[0]).Count == csvFiles.Count;
        if (!isOneAcquisition)
        {
            throw new CaptureException(
                "This folder is no unpacked session, Saleae binary export or one oscilloscope's channel files. "
                    + $"Name a file in it, or run {Terms.Check} on the folder."
            );
        }

        // The reader of one channel file finds the others.
        return Open(InputFile.OpenChannelFile(csvFiles[0]), csvFiles[0], options);
    }

    private static void WarnOfIdleOptions(Capture capture, ReadOptions options)
    {
        if (options.Threshold is not null && !capture.Channels.Exists(channel => channel.IsAnalog))
            capture.Warn("The capture has no analog channel, so the given threshold has no effect.");
        if (options.DeglitchNanoseconds > 0 && capture.RateOrigin == RateOrigin.None)
            capture.Warn("A listing has no edges, so no pulses are removed from it.");
    }

    private static Capture? TryOpenKnownFormat(CaptureInput input)
    {
        foreach (var tryOpen in Readers)
        {
            if (tryOpen(input) is { } capture)
                return capture;
        }

        return null;
    }

    private static Capture? TryOpenArchive(CaptureInput input)
    {
        if (!Archive.HasSignature(input.Head))
            return null;
        var archive = new Archive(input.OpenSeekable());
        var capture = SigrokSession.TryOpen(archive, input.Options)
            ?? SaleaeSession.TryOpen(archive, input.Options)
            ?? DsViewSession.TryOpen(archive, input.Options);
        if (capture is not null)
            return capture;

        if (archive.Has("[Content_Types].xml"))
            throw CaptureException.Unrecognised("This is an Office document. Export the sheet as CSV.");
        CaptureException.ThrowUnless(
            !input.Options.IsInsideArchive,
            "This ZIP archive holds another one. Unpack it and name the capture inside."
        );
        return Open(
            archive.Open(WrappedCaptures.FindMember(archive)),
            path: null,
            input.Options with
            {
                IsInsideArchive = true,
            }
        );
    }
}
