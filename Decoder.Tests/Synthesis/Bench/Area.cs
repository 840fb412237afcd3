namespace OledTrace.Synthesis.Bench;

/// <summary>A rectangle of RAM cells, counted from the top left of the glass.</summary>
internal readonly record struct Area(int Left, int Columns, int Top, int Rows)
{
    public int Cells => Columns * Rows;
}
