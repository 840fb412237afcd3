namespace OledTrace.Captures.Text;

/// <summary>How much text a <see cref="LineGate"/> passes on before it shuts.</summary>
internal enum GatePortion
{
    All,
    LinesAtHand,
    OneLine,
}
