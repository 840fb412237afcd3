namespace OledTrace.Synthesis.Bench;

/// <summary>
/// The RAM as far as a capture shows it. What was never sent is dark. A cell that the capture cuts, or whose address
/// came before it, may be shown or left out.
/// </summary>
internal sealed class SentPicture(CellFormat format)
{
    // By place in the RAM: the colour that a pixel surely got, and those that may have replaced it.
    private readonly Dictionary<(int X, int Y), int> _sure = [];
    private readonly Dictionary<(int X, int Y), List<int>> _possible = [];
    private bool _mayBeOff;

    public void Write(SentPixels pixels, bool isSure)
    {
        for (var y = 0; y < format.Height; y++)
        {
            for (var x = 0; x < format.Width; x++)
            {
                var place = ((pixels.Column * format.Width) + x, (pixels.Row * format.Height) + y);
                Write(place, format.Colour(pixels.Value, x, y), isSure);
            }
        }
    }

    public void AllowDark() => _mayBeOff = true;

    public void SwitchOff()
    {
        _sure.Clear();
        _possible.Clear();
    }

    /// <summary>The pixels that a picture has wrong, with the lit ones that are off its glass.</summary>
    public int Differences(Picture picture, int firstColumn)
    {
        var left = firstColumn * format.Width;
        bool IsCropped((int X, int Y) place) =>
            place.X < left || place.X >= left + picture.Width || place.Y >= picture.Height;

        var cropped = _sure.Keys.Count(place => IsCropped(place) && !Allows(place, CellFormat.Black));
        return cropped + WrongColours(picture, firstColumn).Count();
    }

    /// <summary>Whether a picture lights a pixel as it was not sent, which no mere crop does.</summary>
    public bool IsContradictedBy(Picture picture, int firstColumn) =>
        WrongColours(picture, firstColumn).Any(colour => colour != CellFormat.Black);

    /// <summary>Rows of # for lit, . for dark and ? for either.</summary>
    public IEnumerable<string> Rows(PanelSize size, int firstColumn)
    {
        char Symbol((int X, int Y) place)
        {
            if (!Allows(place, CellFormat.Black))
                return '#';
            var mayBeLit = _possible.GetValueOrDefault(place)?.Exists(colour => colour != CellFormat.Black) == true;
            return mayBeLit || _sure.GetValueOrDefault(place) != CellFormat.Black ? '?' : '.';
        }

        var across = Enumerable.Range(firstColumn * format.Width, size.Width);
        return Enumerable.Range(0, size.Height).Select(y => string.Concat(across.Select(x => Symbol((x, y)))));
    }

    private void Write((int X, int Y) place, int colour, bool isSure)
    {
        if (isSure)
        {
            _sure[place] = colour;
            _possible.Remove(place);
        }
        else if (!_possible.TryAdd(place, [colour]))
        {
            _possible[place].Add(colour);
        }
    }

    private IEnumerable<int> WrongColours(Picture picture, int firstColumn) =>
        from y in Enumerable.Range(0, picture.Height)
        from x in Enumerable.Range(0, picture.Width)
        where !Allows(((firstColumn * format.Width) + x, y), picture.GetColour(x, y))
        select picture.GetColour(x, y);

    private bool Allows((int X, int Y) place, int colour) =>
        colour == _sure.GetValueOrDefault(place)
        || (_mayBeOff && colour == CellFormat.Black)
        || _possible.GetValueOrDefault(place)?.Contains(colour) == true;
}
