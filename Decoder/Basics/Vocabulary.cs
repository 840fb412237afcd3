using System.ComponentModel;

namespace OledTrace;

/// <summary>
/// Messages name the option that would help, as in <c>DecodeOptions.SampleRate</c>.
/// A program with its own names for the options has the messages use those.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Vocabulary
{
    private static readonly AsyncLocal<Func<string, string?>?> Current = new();

    /// <summary>
    /// Gives the caller's name for one of the library's, or null to keep that.
    /// Like the current culture, it holds for the calling thread and the work that it starts.
    /// </summary>
    public static Func<string, string?>? Translator
    {
        get => Current.Value;
        set => Current.Value = value;
    }

    internal static string Translate(string name) => Translator?.Invoke(name) ?? name;
}
