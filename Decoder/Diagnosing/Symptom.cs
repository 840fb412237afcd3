namespace OledTrace;

/// <summary>What is wrong with the picture on the real glass.</summary>
public enum Symptom
{
    /// <summary>Nothing lights.</summary>
    Blank,

    /// <summary>Random dots, on all of the glass or a part.</summary>
    Noise,

    /// <summary>The picture is moved, and may wrap round.</summary>
    Shifted,

    /// <summary>It is mirrored or upside down.</summary>
    Mirrored,

    /// <summary>It is squeezed or stretched, or every other row is missing.</summary>
    Squeezed,

    /// <summary>A part of it is missing.</summary>
    Partial,

    /// <summary>It is scrambled, sheared or ragged.</summary>
    Garbled,

    /// <summary>Its colours or greys are wrong, or it is inverted.</summary>
    Colours,

    /// <summary>It is too dark.</summary>
    Dim,

    /// <summary>It flickers or blinks.</summary>
    Flicker,
}
