using Microsoft.CodeAnalysis;

namespace OledTrace.Tests.Architecture;

/// <summary>The folders of the library. Public types share one namespace, so the folder decides the layer.</summary>
internal static class Layers
{
    /// <summary>Each uses only those before it.</summary>
    public static readonly string[] InOrder =
    [
        "Basics",
        "Signals",
        "Captures",
        "Timing",
        "Buses",
        "Transactions",
        "Controllers",
        "Panels",
        "Detection",
        "Findings",
        "Diagnosing",
        "Sessions",
        "Reports",
    ];

    public static string Of(SyntaxTree file) => file.FilePath.Split('/')[1];

    public static int Rank(string layer) => Array.IndexOf(InOrder, layer);
}
