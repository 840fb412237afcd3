namespace OledTrace.Synthesis.Bench;

/// <summary>A rectangle of RAM cells, counted from the top left of the glass.</summary>
internal readonly record struct Area(int Left, int Columns, int Top, int Rows)
{
    public int Cells => Columns * Rows;

    /// <summary>Each row in turn, cut into strips of at most so many cells.</summary>
    public IEnumerable<Area> Strips(int width)
    {
        var strips = Enumerable.Range(Left, Columns).Chunk(width);
        return from row in Enumerable.Range(Top, Rows)
            from columns in strips
            select new Area(columns[0], columns.Length, row, 1);
    }
}
