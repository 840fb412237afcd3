namespace OledTrace.Controllers.Paged;

/// <summary>Columns and pages of the RAM. Both ends belong to it.</summary>
internal readonly record struct RamArea(int Left, int Right, int Top, int Bottom)
{
    public int Width => Right - Left + 1;

    public int Pages => Bottom - Top + 1;

    public bool HasColumns(int first, int last) => first >= Left && last <= Right;

    public bool HasPage(int page) => page >= Top && page <= Bottom;
}
