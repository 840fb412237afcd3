namespace OledTrace.Controllers;

/// <summary>Recognises unsupported displays by commands that no supported chip is sent.</summary>
internal static class ForeignDevices
{
    private const string ColourTft = "a colour TFT";
    private const string CharacterOled = "a character OLED such as the US2066";
    private const string St7565 = "an LCD of the ST7565 family (ST7565, ST7567, UC1701, NT7534)";
    private const string Pcd8544 = "a PCD8544 LCD";

    // Bias, power, voltage, the two directions and Display On. Fewer such bytes in a row occur by chance.
    private const int ShortestSt7565InitSequence = 6;

    // More than any driver sends. It bounds the work on a long run of one byte.
    private const int LongestSt7565InitSequence = 24;

    // 21, then the voltage, the temperature coefficient and the bias, and 20 twice at most.
    private const int LongestPcd8544InitSequence = 6;

    /// <summary>The device, with its article, whose signature the words begin with, if any.</summary>
    public static string? At(ReadOnlySpan<Word> words) =>
        words switch
        {
            [(0x2A, false, _), (_, true, _), (_, true, _), (_, true, _), (_, true, _), (0x2B or 0x2C, false, _), ..] =>
                ColourTft,
            [(0x3A, false, _), (0x05 or 0x55 or 0x06 or 0x66, true, _), (_, false, _), ..] => ColourTft,
            [(0x2A, false, _), (0x79, false, _), (0xD5 or 0xDA or 0x81 or 0xD9 or 0xDB or 0xDC, false, _), ..] =>
                CharacterOled,
            [(0x2A, false, _), (0x71 or 0x72, false, _), (_, true, _), (_, false, _), ..] => CharacterOled,
            _ => null,
        };

    /// <summary>
    /// The LCD, with its article, whose init sequence the words hold, if any. The ST7565 places its pointer exactly as
    /// an SSD1306 does, so no amount of page addresses speaks against this answer.
    /// </summary>
    public static string? LcdIn(ReadOnlySpan<Word> words)
    {
        string? lcd = null;
        for (var at = 0; at < words.Length; at++)
        {
            if (words[at].IsData)
                continue;
            if (IsOnlyForOled(words[at..]))
                return null;
            if (lcd is null && BeginsSt7565InitSequence(words[at..]))
                lcd = St7565;
            if (lcd is null && BeginsPcd8544InitSequence(words[at..]))
                lcd = Pcd8544;
        }

        return lcd;
    }

    /// <summary>The charge pump or a mux ratio. Firmware for either kind of display may send both sequences.</summary>
    private static bool IsOnlyForOled(ReadOnlySpan<Word> words) =>
        words is [(0x8D, _, _), (0x14, false, _), ..] or [(0xA8, _, _), (0x1F or 0x3F or 0x7F, false, _), ..];

    /// <summary>
    /// An OLED's scroll commands use A3, 26, 27 and 2F too, but the 00 among their arguments ends the run.
    /// </summary>
    private static bool BeginsSt7565InitSequence(ReadOnlySpan<Word> words)
    {
        var setsBias = false;
        var setsVoltage = false;
        var powersUp = false;
        for (var commands = 1; St7565SettingLength(words) is > 0 and var length; commands++)
        {
            // The software reset E2 sets the default bias.
            setsBias |= words[0].Value is 0xA2 or 0xA3 or 0xE2;
            setsVoltage |= words[0].Value is 0x81 or (>= 0x20 and <= 0x27);
            powersUp |= words[0].Value == 0x2F;
            if (setsBias && setsVoltage && powersUp && commands >= ShortestSt7565InitSequence)
                return true;
            if (commands == LongestSt7565InitSequence)
                break;
            words = words[length..];
        }

        return false;
    }

    /// <summary>The length of the ST7565 setting that the words begin with, or 0 if they begin with none.</summary>
    private static int St7565SettingLength(ReadOnlySpan<Word> words) =>
        words switch
        {
            // Contrast, booster ratio and the UC1701's temperature compensation.
            [(0x81 or 0xF8 or 0xFA, false, _), (_, false, _), ..] => 2,

            // The static indicator, whose argument drivers may leave out.
            [(0xAC or 0xAD, false, _), (<= 0x03, false, _), ..] => 2,

            // Resistor ratio and power control; start line; directions, bias and display modes; reset and the like.
            [(>= 0x20 and <= 0x2F, false, _), ..] => 1,
            [(0x40 or 0x60, false, _), ..] => 1,
            [((>= 0xA0 and <= 0xA7) or (>= 0xAC and <= 0xAF) or 0xC0 or 0xC8, false, _), ..] => 1,
            [((>= 0xE2 and <= 0xE7) or 0xEE, false, _), ..] => 1,
            _ => 0,
        };

    /// <summary>21 selects the extended instructions, 20 the basic ones, and 0C or 0D turns it on.</summary>
    private static bool BeginsPcd8544InitSequence(ReadOnlySpan<Word> words)
    {
        if (words[0].Value != 0x21)
            return false;
        var setsVoltage = false;
        for (var at = 1; at < Math.Min(words.Length, LongestPcd8544InitSequence) && !words[at].IsData; at++)
        {
            if (words[at..] is [(0x20, _, _), (0x0C or 0x0D, false, _), ..])
                return setsVoltage;
            setsVoltage |= words[at].Value >= 0x80;
            if (words[at].Value is not (>= 0x80 or (>= 0x04 and <= 0x07) or (>= 0x10 and <= 0x17) or 0x20))
                return false;
        }

        return false;
    }
}
