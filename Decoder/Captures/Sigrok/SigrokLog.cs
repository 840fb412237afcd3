using OledTrace.Basics;

namespace OledTrace.Captures.Sigrok;

/// <summary>The warnings of one run, from any thread, and what they tell of a failure.</summary>
internal sealed class SigrokLog
{
    // A failing device can log without end. The cause is among the first lines.
    private const int MaxLines = 20;

    // Room for a message that holds a path.
    private const int LongestLine = 300;

    private readonly List<string> _lines = [];

    public IReadOnlyList<string> Lines
    {
        get
        {
            lock (_lines)
                return [.. _lines];
        }
    }

    /// <summary>The cause and the remedy that the lines point to, if they are of a known kind.</summary>
    public string? Diagnosis
    {
        get
        {
            if (Mentions("LIBUSB_ERROR_ACCESS", "Permission denied"))
            {
                return "There is no permission to use the analyzer. On Linux, install libsigrok's udev rules, join "
                    + "the group plugdev (dialout for a serial port) and plug it in again. "
                    + "Elsewhere, close other programs that use it.";
            }

            if (Mentions("LIBUSB_ERROR_NOT_SUPPORTED", "LIBUSB_ERROR_NOT_FOUND"))
                return "The analyzer has no usable USB driver. On Windows, install WinUSB for it with Zadig.";
            if (Mentions("Failed to open resource", "Failed to locate", "Firmware upload failed"))
            {
                return "The analyzer's firmware file is missing or could not be loaded. For fx2lafw, install "
                    + "sigrok-firmware-fx2lafw. SIGROK_FIRMWARE_DIR can name the folder that holds it.";
            }

            if (Mentions("LIBUSB_ERROR_BUSY", "already claimed"))
                return "Another program is using the analyzer. Close it.";
            if (Mentions("libusb file descriptors"))
                return $"This libsigrok cannot use USB here. Choose sigrok-cli with {Terms.Route}.";
            if (Mentions("devices found. Use", "only supports one device"))
                return $"There are several analyzers. Pick one with conn= in {Terms.Driver}.";
            return null;
        }
    }

    /// <summary>Adds a warning of our own.</summary>
    public void Add(string line)
    {
        lock (_lines)
        {
            if (!_lines.Contains(line))
                _lines.Add(line);
        }
    }

    /// <summary>Adds a line of another program, as text that cannot act on a terminal.</summary>
    public void Quote(string speaker, string line)
    {
        var excerpt = line[..Math.Min(line.Length, LongestLine)].Trim();
        if (excerpt.Length > 0 && Lines.Count < MaxLines)
            Add($"{speaker}: {SafeText.Printable(excerpt)}");
    }

    /// <summary>A failure with its diagnosis, or else <paramref name="remedy"/>, and the lines below it.</summary>
    public CaptureException Explain(string failure, string remedy) => Append($"{failure} {Diagnosis ?? remedy}");

    /// <summary>A failure whose cause is known, with the lines below it.</summary>
    public CaptureException Append(string message) => new(string.Join("\n  ", Lines.Prepend(message)));

    private bool Mentions(params string[] signs) =>
        Lines.Any(line => signs.Any(sign => line.Contains(sign, StringComparison.Ordinal)));
}
