using OledTrace.Basics;

namespace OledTrace.Reports.Html.Tracks;

/// <summary>Chooses what a page holds: the surroundings of its marks, and then as much of the start as fits.</summary>
internal sealed class PieceChoice
{
    // In base 64 they take a third more, which leaves the rest of the page room under 20 MB.
    private const long MaxBytes = 13_500_000;

    // What a browser on a phone still opens in a few seconds.
    private const long MaxWeight = 160_000_000;

    // However many marks there are, this much is left for the start.
    private const double ShareOfMarks = 0.7;

    private readonly HashSet<Piece> _kept = [];
    private long _bytes;
    private long _weight;

    /// <param name="pieces">All that were recorded.</param>
    /// <param name="marked">The stretches to keep, the most important first.</param>
    public PieceChoice(List<Piece> pieces, IReadOnlyList<TickRange> marked)
    {
        // The last picture and the last registers are what the page opens with.
        foreach (var track in pieces.GroupBy(piece => piece.Track))
            Keep(track.Last(), ShareOfMarks);

        foreach (var stretch in marked)
        {
            foreach (var piece in pieces.Where(piece => piece.From <= stretch.To && piece.To > stretch.From))
                Keep(piece, ShareOfMarks);
        }

        var firstLeftOut = pieces.OrderBy(piece => piece.From).FirstOrDefault(piece => !Keep(piece, share: 1));
        WholeUntil = firstLeftOut?.From;
        Kept = pieces.FindAll(_kept.Contains);
    }

    public List<Piece> Kept { get; }

    /// <summary>The tick up to which nothing is left out. Null if nothing is at all.</summary>
    public long? WholeUntil { get; }

    private bool Keep(Piece piece, double share)
    {
        if (_kept.Contains(piece))
            return true;
        if (_bytes + piece.Length > share * MaxBytes || _weight + piece.Weight > share * MaxWeight)
            return false;
        _kept.Add(piece);
        _bytes += piece.Length;
        _weight += piece.Weight;
        return true;
    }
}
