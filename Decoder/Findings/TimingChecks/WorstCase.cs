using OledTrace.Timing;

namespace OledTrace.Findings;

/// <summary>An instance that a timing row may name.</summary>
internal readonly record struct WorstCase(Instance Instance, Symbol Symbol);
