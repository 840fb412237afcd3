namespace OledTrace.Controllers;

/// <summary>
/// What differs between families once a byte's meaning is known: addressing, the pixel format, drawing commands,
/// and the way from the RAM to the glass. A cell is the place of one data byte.
/// </summary>
internal abstract class DisplayRam
{
    /// <summary>The cell of a byte that is stored nowhere.</summary>
    public const int Nowhere = -1;

    public abstract int CellCount { get; }

    public abstract RamAddress Pointer { get; }

    /// <summary>False while a capture that began late, or had a gap, has not shown where the pointer is.</summary>
    public abstract bool PointerIsKnown { get; }

    /// <summary>The cell that the next byte goes to, or <see cref="Nowhere"/>.</summary>
    public abstract int CellAtPointer { get; }

    /// <summary>How many more bytes go to evenly spaced cells without ending a row.</summary>
    public abstract int BytesLeftInRow { get; }

    /// <summary>The distance between those cells.</summary>
    public abstract int CellStep { get; }

    /// <summary>The data bytes that fill one column address of a row.</summary>
    public virtual int BytesPerColumn => 1;

    /// <summary>How many of those have come for the address at the pointer.</summary>
    public virtual int BytesIntoColumn => 0;

    /// <summary>The byte that the previous read has fetched. Null if the next read is a dummy.</summary>
    protected FetchedByte? Fetched { get; set; }

    /// <summary>The data bytes that fill an area of pixels.</summary>
    public abstract int BytesFor(int width, int height);

    /// <summary>The row addresses that some pixels above each other take.</summary>
    public abstract int RowsFor(int height);

    /// <summary>The data bytes of one row address across some pixels.</summary>
    public virtual int BytesAcross(int width) => BytesFor(width, 1);

    public abstract RamAddress AddressOf(int cell);

    /// <summary>Moves on by one byte, and returns whether that ended a row or, in vertical mode, the window.</summary>
    public abstract bool Advance();

    /// <summary>Moves on by at most <see cref="BytesLeftInRow"/>, and returns the address of the last byte.</summary>
    public abstract RamAddress AdvanceInRow(int bytes);

    /// <summary>Stores a run, and returns how many of its bytes were there already.</summary>
    public abstract int Store(WriteRun run);

    /// <summary>Reads lag by one: each returns what the one before it fetched.</summary>
    public FetchedByte? Read()
    {
        var returned = Fetched;
        Fetched = FetchAndAdvance();
        return returned;
    }

    public void ForgetFetched() => Fetched = null;

    /// <summary>Makes the pointer unknown until commands set it again.</summary>
    public virtual void ForgetPointer() { }

    /// <summary>Called while the registers still have the values from before the command.</summary>
    public virtual void Prepare(Command command) { }

    /// <summary>Carries out the <see cref="Effect"/> of a command whose registers are set.</summary>
    public abstract void Execute(Command command);

    /// <summary>Whether a command with <see cref="Effect.Draw"/> does more than clear.</summary>
    public virtual bool DrawsLitPixels(Command command) => true;

    /// <summary>The cells that the latest such command has changed.</summary>
    public virtual IEnumerable<int> DrawnCells() => [];

    /// <summary>What RES# does to the pointer. The contents stay.</summary>
    public abstract void Reset();

    /// <summary>What a loss of VDD does to the contents: every cell is as if never written.</summary>
    public abstract void LoseContents();

    /// <summary>What the glass shows, not turned.</summary>
    /// <param name="glass">The panel.</param>
    /// <param name="time">The moment, which matters while the chip scrolls or fades.</param>
    /// <param name="tracksCells">Whether to note the cell behind each pixel.</param>
    public abstract Picture DrawGlass(Glass glass, long time, bool tracksCells);

    /// <summary>The whole RAM by address.</summary>
    public abstract Picture DrawRam(long time, bool tracksCells);

    /// <summary>The row of pixels in the RAM that shows on a row of the glass, or null if that is not driven.</summary>
    public abstract int? PixelRowOn(Glass glass, int y, long time);

    /// <summary>How many pixels of a row have been written.</summary>
    public abstract int WrittenPixels(int pixelRow);

    /// <summary>Looks for signs that the screen on the glass is a picture in another order of its bytes.</summary>
    public virtual WrongPixelOrder? FindMisorder(Glass glass, long time) => null;

    /// <summary>When the picture next changes by itself.</summary>
    public virtual long NextChange(long after) => long.MaxValue;

    protected abstract FetchedByte FetchAndAdvance();
}
