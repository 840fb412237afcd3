namespace OledTrace.Controllers;

/// <summary>What goes before a word on the bus.</summary>
[Flags]
internal enum WordMarks : byte
{
    None = 0,

    /// <summary>An idle time as long as those between frames, or the start of the capture.</summary>
    AfterPause = 1,

    /// <summary>A broken byte, or something else than a control byte where one belongs.</summary>
    AfterFault = 2,
}

/// <summary>A byte for the display and its D/C# level, without its time.</summary>
internal readonly record struct Word(byte Value, bool IsData, WordMarks Marks = WordMarks.None)
{
    public bool Is(WordMarks mark) => (Marks & mark) != 0;
}
