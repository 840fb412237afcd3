using System.Runtime.InteropServices;

namespace OledTrace.Basics;

/// <summary>What a bus decoder has seen, from its first tick to its last. The kind says what the value is.</summary>
[StructLayout(LayoutKind.Auto)]
internal readonly record struct BusEvent(
    BusEventKind Kind,
    long Time,
    long End,
    byte Value = 0,
    BusTraits Traits = BusTraits.None,
    int Clocks = 0
)
{
    /// <summary>Whether RES# or a supply has moved, so that the value is its new level.</summary>
    public bool IsLevelChange => Kind is BusEventKind.Reset or BusEventKind.Vdd or BusEventKind.Vcc;

    /// <summary>The clock edges of a broken byte, or of a stretch that gives no bytes.</summary>
    public int UnexplainedClocks => Kind == BusEventKind.PartialByte ? Value : Clocks;

    /// <summary>Whether it has the trait, or any of several.</summary>
    public bool Is(BusTraits trait) => (Traits & trait) != 0;
}
