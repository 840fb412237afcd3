namespace OledTrace.Cli;

/// <summary>What the command line calls the options and features that the library's messages point to.</summary>
internal static class FlagNames
{
    public static string? Of(string libraryName) =>
        libraryName switch
        {
            "DecodeOptions.Bus" => "--bus",
            "DecodeOptions.Pins" => "--pins",
            "DecodeOptions.Module" => "--module",
            "DecodeOptions.Controller" => "--controller",
            "DecodeOptions.Panel" => "--panel",
            "DecodeOptions.Address" => "--address",
            "DecodeOptions.Branch" => "--branch",
            "DecodeOptions.SampleRate" => "--samplerate",
            "DecodeOptions.DeglitchNanoseconds" => "--deglitch",
            "DecodeOptions.Threshold" => "--threshold",
            "DecodeOptions.Vdd" => "--vdd",
            "DecodeOptions.TimebaseErrorPpm" => "--timebase-error",
            "LiveOptions.Driver" => "--driver",
            "LiveOptions.Replay" => "--replay",
            "LiveOptions.Samples" => "--samples",
            "LiveOptions.DurationNanoseconds" => "--time",
            "LiveOptions.SampleRate" => "--samplerate",
            "LiveOptions.Channels" => "--channels",
            "LiveOptions.Settings" => "--config",
            "LiveOptions.Trigger" => "--trigger",
            "LiveOptions.Route" => "--via",
            "LiveCapture.ListDrivers" => "--list-drivers",
            "LiveCapture.FindDevices" => "--list-devices",
            "CaptureSession.Diagnose" => "--symptom",

            "Criteria.Tolerance" => "--tolerance",
            "Criteria.ExpectedPicture" => "--expect",
            "CaptureSession.StopAtNanoseconds" => "--at",
            "LogOptions.FromNanoseconds" => "--from",
            "PictureView.Ram" => "'render --view ram'",
            "Picture.Save" => "'oledtrace render'",
            "HtmlOptions.FromNanoseconds" => "--from",
            "HtmlOptions.ToNanoseconds" => "--to",
            "DecodeLevel.Bus" => "'decode --level bus'",
            "BatchCheck" => "'check'",
            "DisplayModule.WriteJson" => "'oledtrace modules NAME'",
            _ => null,
        };
}
