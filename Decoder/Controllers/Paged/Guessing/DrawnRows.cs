namespace OledTrace.Controllers.Paged;

/// <summary>Bytes that went to one page from left to right, in one piece or several.</summary>
/// <param name="Page">Null while no command has set it.</param>
/// <param name="First">The first column.</param>
/// <param name="Last">The last column, which may lie past the RAM.</param>
/// <param name="FirstLit">The first column with a lit pixel, or <see cref="int.MaxValue"/>.</param>
/// <param name="LastLit">The last such column, or -1.</param>
internal readonly record struct DrawnRow(int? Page, int First, int Last, int FirstLit, int LastLit)
{
    public int Width => Last - First + 1;
}

/// <summary>Follows the pointer without knowing the chip or its addressing mode, and notes where pixels go.</summary>
internal sealed class DrawnRows
{
    private const int LastPage = PagedChip.Pages - 1;
    private const int PagesOfHalf = PagedChip.Pages / 2;
    private const int RowsOfHalf = PagesOfHalf * Gddram.RowsPerPage;

    // Drivers may overrun a page, but a longer burst counts on the pointer moving on to the next.
    private const int LongestPageBurst = 2 * PagedChip.WideRam;

    private static readonly RamArea WholeRam = new(0, PagedChip.FullWidth - 1, 0, LastPage);

    private readonly List<DrawnRow> _rows = [];
    private readonly List<Flip> _flips = [];
    private RamArea _window = WholeRam;
    private bool _windowIsOpenEnded;
    private bool _placedByWindow;
    private bool _endsWindow;
    private int _column;
    private int _page;
    private int _rowsWhileOff;

    public IReadOnlyList<DrawnRow> Rows => _rows;

    public bool PlacesPage { get; private set; }

    public bool PlacesColumn { get; private set; }

    /// <summary>Whether no window is used, and no burst runs on into further pages.</summary>
    public bool IsPageByPage { get; private set; } = true;

    /// <summary>The window, if that is what placed the pointer last.</summary>
    public RamArea? Window => _placedByWindow ? _window : null;

    /// <summary>Whether each half of the RAM is drawn out of sight, and then shown by the start line.</summary>
    public bool IsDoubleBuffered =>
        _flips.Exists(flip => flip.StartLine == RowsOfHalf && flip.EndRow > flip.FirstRow)
        && _flips.TrueForAll(ShowsWhatWasDrawn);

    /// <summary>With double buffering, the start line that was in force before the first one in the capture.</summary>
    public int FirstStartLine => IsDoubleBuffered && _flips[0].EndRow > 0 ? RowsOfHalf - _flips[0].StartLine : 0;

    /// <summary>The commonest first column among the rows of this width.</summary>
    public int? FirstColumnOfRows(int width) =>
        _rows
            .Where(row => row.Width == width)
            .CountBy(row => row.First)
            .OrderByDescending(column => column.Value)
            .Select(column => (int?)column.Key)
            .FirstOrDefault();

    /// <summary>
    /// The rectangles that were drawn page after page. The last is left out if the sample's end may have cut it short.
    /// </summary>
    public List<RamArea> Passes()
    {
        List<RamArea> passes = [];
        var flipRows = _flips.Select(flip => flip.EndRow).ToHashSet();
        foreach (var (index, row) in _rows.Index())
        {
            if (row.Page is not { } page)
                continue;
            if (passes.Count > 0 && !flipRows.Contains(index) && Extended(passes[^1], row, page) is { } longer)
                passes[^1] = longer;
            else
                passes.Add(new RamArea(row.First, row.Last, page, page));
        }

        if (passes.Count > 0 && !IsFinished(passes))
            passes.RemoveAt(passes.Count - 1);
        return passes;
    }

    public void Place(Effect effect, ReadOnlySpan<byte> command)
    {
        var nibble = command[0] & 0x0F;
        switch (effect)
        {
            case Effect.ColumnLow:
                PlaceColumn((_column & 0xF0) | nibble, byWindow: false);
                break;
            case Effect.ColumnHigh:
                PlaceColumn((nibble << 4) | (_column & 0x0F), byWindow: false);
                break;
            case Effect.Row:
                PlacePage(nibble & LastPage, byWindow: false);
                break;
            case Effect.ColumnWindow:
                var right = command[2] < PagedChip.WideRam ? command[2] : WholeRam.Right;
                _window = _window with { Left = command[1], Right = right };
                PlaceColumn(_window.Left, byWindow: true);
                break;
            case Effect.RowWindow:
                _window = _window with { Top = command[1] & LastPage, Bottom = command[2] & LastPage };
                _windowIsOpenEnded = command[2] > LastPage;
                PlacePage(_window.Top, byWindow: true);
                break;
        }
    }

    /// <summary>What is drawn before the display comes on is out of sight in either half.</summary>
    public void SwitchOn() => _rowsWhileOff = _rows.Count;

    /// <summary>Notes a start line that is sent.</summary>
    public void Show(int startLine)
    {
        var isSame = _flips.Count > 0 && _flips[^1].StartLine == startLine;
        var isUnmoved = _flips.Count == 0 && startLine == 0 && !EndsHalf();
        if (!isSame && !isUnmoved)
            _flips.Add(new Flip(startLine, _flips.Count > 0 ? _flips[^1].EndRow : _rowsWhileOff, _rows.Count));
    }

    public void Add(ReadOnlySpan<Word> burst)
    {
        var wraps = _placedByWindow || burst.Length > LongestPageBurst;
        IsPageByPage &= !wraps;
        if (!PlacesColumn)
            return;
        if (wraps)
            AddWrapping(burst, _placedByWindow && _window.Width > 0 ? _window : WholeRam);
        else
            AddPiece(burst);
    }

    private static RamArea? Extended(RamArea pass, DrawnRow row, int page)
    {
        if (row.First != pass.Left || row.Last != pass.Right)
            return null;
        if (page == pass.Bottom + 1)
            return pass with { Bottom = page };
        return page == pass.Top - 1 ? pass with { Top = page } : null;
    }

    // Whether only the upper half is drawn so far. Otherwise start line 0 is no buffer flip: some drivers send it with
    // every page.
    private bool EndsHalf() =>
        _rows.Count > 0 && _rows.TrueForAll(row => row.Page is null or < PagesOfHalf) && _rows[^1].Page > 0;

    private bool IsFinished(List<RamArea> passes)
    {
        var last = passes[^1];
        var endsLikeAnother = passes.SkipLast(1).Any(pass => pass.Bottom == last.Bottom && pass.Right == last.Right);
        return _endsWindow || last.Bottom == LastPage || endsLikeAnother;
    }

    private bool ShowsWhatWasDrawn(Flip flip) =>
        flip.StartLine % RowsOfHalf == 0
        && _rows[flip.FirstRow..flip.EndRow]
            .TrueForAll(row => row.Page is null || row.Page / PagesOfHalf == flip.StartLine / RowsOfHalf);

    private void PlaceColumn(int column, bool byWindow)
    {
        _column = column;
        _placedByWindow = byWindow;
        PlacesColumn = true;
    }

    private void PlacePage(int page, bool byWindow)
    {
        _page = page;
        _placedByWindow = byWindow;
        PlacesPage = true;
    }

    private void AddWrapping(ReadOnlySpan<Word> burst, RamArea window)
    {
        while (!burst.IsEmpty)
        {
            var length = Math.Clamp(window.Right - _column + 1, 1, burst.Length);
            AddPiece(burst[..length]);
            burst = burst[length..];
            if (_column <= window.Right)
                continue;
            var isLastPage = _page == window.Bottom || _page == LastPage;
            _endsWindow = window.Pages > 1 && (isLastPage || _windowIsOpenEnded);
            _column = window.Left;
            _page = isLastPage ? window.Top : _page + 1;
        }
    }

    private void AddPiece(ReadOnlySpan<Word> piece)
    {
        int? page = PlacesPage ? _page : null;
        var continuesRow = _rows.Count > 0 && _rows[^1].Page == page && _rows[^1].Last + 1 == _column;
        if (!continuesRow)
            _rows.Add(new DrawnRow(page, _column, _column, FirstLit: int.MaxValue, LastLit: -1));
        var row = _rows[^1];
        foreach (var word in piece)
        {
            if (word.Value != 0)
                row = row with { FirstLit = Math.Min(row.FirstLit, _column), LastLit = _column };
            _column++;
        }

        _rows[^1] = row with { Last = _column - 1 };
        _endsWindow = false;
    }

    /// <summary>A change of the start line, and the rows that were drawn since the one before.</summary>
    private readonly record struct Flip(int StartLine, int FirstRow, int EndRow);
}
