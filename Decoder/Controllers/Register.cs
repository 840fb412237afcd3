namespace OledTrace.Controllers;

/// <summary>Every setting of the supported chips, in the order in which reports list them.</summary>
internal enum Register
{
    Power,
    Mode,
    ColumnStart,
    ColumnEnd,
    RowStart,
    RowEnd,
    SegmentRemap,
    NibbleRemap,
    ColourSwap,
    PixelFormat,
    ComScan,
    Multiplex,
    Offset,
    StartLine,
    ComAlternating,
    ComSwap,
    DualCom,
    Inverse,
    AllOn,
    AllOff,
    Partial,
    PartialFirstRow,
    PartialLastRow,
    Zoom,
    Contrast,
    ContrastB,
    ContrastC,
    MasterCurrent,
    DimContrast,
    Brightness,
    Fade,
    FadeInterval,
    Pump,
    PumpVoltage,
    PumpHigh,
    InternalIref,
    IrefLevel,
    Vcomh,
    Phase1,
    Phase2,
    SecondPreCharge,
    PreChargeLevel,
    Divider,
    Oscillator,
    DrivePulse,
    RowClocks,
    Scrolling,
    ScrollLeft,
    ScrollStep,
    ScrollRows,
    ScrollInterval,
    ScrollFirstRow,
    ScrollLastRow,
    ScrollRowCount,
    ScrollFirstColumn,
    ScrollLastColumn,
    ScrollOnce,
    FixedRows,
    ScrollAreaRows,
    Fill,
    CopyInverted,
    WrapsAround,
    Locked,
    Unbarred,
    Regulator,
    ExternalVcc,
    GreyTablePending,
    BusWidth,
    Gpio,
    AreaColour,
    LowPower,
    RowGap,
}

/// <summary>A register with a value.</summary>
internal readonly record struct Setting(Register Register, int Value);

/// <summary>The groups that registers fall into.</summary>
internal static class RegisterKinds
{
    /// <summary>Whether it bounds the area that writes go to.</summary>
    public static bool IsWindow(this Register register) =>
        register is Register.ColumnStart or Register.ColumnEnd or Register.RowStart or Register.RowEnd;

    /// <summary>Whether it decides where on the glass the RAM shows.</summary>
    public static bool IsGeometry(this Register register) =>
        register
            is Register.SegmentRemap
                or Register.ComScan
                or Register.Multiplex
                or Register.Offset
                or Register.StartLine
                or Register.ComAlternating
                or Register.ComSwap;

    /// <summary>Whether a new value changes the picture at once. A segment remap waits for the next writes.</summary>
    public static bool ShowsAtOnce(this Register register) =>
        register switch
        {
            Register.SegmentRemap => false,
            Register.Power or Register.Inverse or Register.AllOn or Register.Zoom => true,
            Register.AllOff or Register.Partial or Register.PartialFirstRow or Register.PartialLastRow => true,
            Register.Contrast or Register.DimContrast or Register.Fade or Register.Scrolling => true,
            _ => register.IsGeometry(),
        };
}
