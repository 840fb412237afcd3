namespace OledTrace.Basics;

/// <summary>The options and features that messages point to, as the caller names them.</summary>
internal static class Terms
{
    /// <summary>
    /// An option with a value: "--pins sclk=D0" on the command line, and "pins sclk=D0" in the library.
    /// </summary>
    public static string WithValue(string option, object value)
    {
        var isLibraryName = option.IndexOf('.', StringComparison.Ordinal) > 0;
        if (!isLibraryName)
            return $"{option} {value}";
        var noun = option
            .Split('.')[^1]
            .Replace("Nanoseconds", "", StringComparison.Ordinal)
            .Replace("Rate", " rate", StringComparison.Ordinal);
        return $"{noun.ToLowerInvariant()} {value}";
    }

    public static string Bus => Vocabulary.Translate("DecodeOptions.Bus");

    public static string Pins => Vocabulary.Translate("DecodeOptions.Pins");

    public static string Module => Vocabulary.Translate("DecodeOptions.Module");

    public static string Controller => Vocabulary.Translate("DecodeOptions.Controller");

    public static string Panel => Vocabulary.Translate("DecodeOptions.Panel");

    public static string Address => Vocabulary.Translate("DecodeOptions.Address");

    public static string Branch => Vocabulary.Translate("DecodeOptions.Branch");

    public static string SampleRate => Vocabulary.Translate("DecodeOptions.SampleRate");

    public static string Deglitch => Vocabulary.Translate("DecodeOptions.DeglitchNanoseconds");

    public static string Threshold => Vocabulary.Translate("DecodeOptions.Threshold");

    public static string Vdd => Vocabulary.Translate("DecodeOptions.Vdd");

    public static string TimebaseError => Vocabulary.Translate("DecodeOptions.TimebaseErrorPpm");

    public static string Driver => Vocabulary.Translate("LiveOptions.Driver");

    public static string Replay => Vocabulary.Translate("LiveOptions.Replay");

    public static string Samples => Vocabulary.Translate("LiveOptions.Samples");

    public static string Duration => Vocabulary.Translate("LiveOptions.DurationNanoseconds");

    public static string Channels => Vocabulary.Translate("LiveOptions.Channels");

    public static string Settings => Vocabulary.Translate("LiveOptions.Settings");

    public static string Trigger => Vocabulary.Translate("LiveOptions.Trigger");

    public static string Route => Vocabulary.Translate("LiveOptions.Route");

    public static string ListDrivers => Vocabulary.Translate("LiveCapture.ListDrivers");

    public static string FindDevices => Vocabulary.Translate("LiveCapture.FindDevices");

    public static string BusLog => Vocabulary.Translate("DecodeLevel.Bus");

    public static string Check => Vocabulary.Translate("BatchCheck");

    public static string PrintModule => Vocabulary.Translate("DisplayModule.WriteJson");

    public static string LiveSampleRate => Vocabulary.Translate("LiveOptions.SampleRate");

    public static string ExpectedPicture => Vocabulary.Translate("Criteria.ExpectedPicture");

    public static string Symptom => Vocabulary.Translate("CaptureSession.Diagnose");

    public static string Tolerance => Vocabulary.Translate("Criteria.Tolerance");

    public static string StopAt => Vocabulary.Translate("CaptureSession.StopAtNanoseconds");

    public static string LogFrom => Vocabulary.Translate("LogOptions.FromNanoseconds");

    public static string RamView => Vocabulary.Translate("PictureView.Ram");

    public static string SavePicture => Vocabulary.Translate("Picture.Save");

    public static string ReportFrom => Vocabulary.Translate("HtmlOptions.FromNanoseconds");

    public static string ReportTo => Vocabulary.Translate("HtmlOptions.ToNanoseconds");
}
