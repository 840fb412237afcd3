namespace OledTrace.Transactions;

/// <summary>The summary of an I2C transfer to any address, or of an SPI selection. The object is reused.</summary>
internal sealed class Transfer
{
    public const int NoAddress = -1;

    // Enough to recognise the commands that set a window, where they were sent as data by mistake.
    private const int KeptDataBytes = 6;

    public long Time { get; set; }

    /// <summary>The 7-bit address, or <see cref="NoAddress"/> on SPI and until it is known.</summary>
    public int Address { get; set; } = NoAddress;

    /// <summary>Whether it is to or from the display, and not another device on the bus.</summary>
    public bool IsOwn { get; set; }

    public bool IsRead { get; set; }

    public bool AddressNack { get; set; }

    /// <summary>The bytes after the address.</summary>
    public long Length { get; set; }

    /// <summary>How many of them were written as display data.</summary>
    public long DataBytes { get; set; }

    /// <summary>The first of those. Entries from <see cref="DataBytes"/> on are left from earlier transfers.</summary>
    public byte[] FirstData { get; } = new byte[KeptDataBytes];

    /// <summary>Whether the first byte that is written, control bytes aside, is display data.</summary>
    public bool BeginsWithData { get; private set; }

    public bool EndsWithData { get; private set; }

    /// <summary>How many bytes were written as commands and their arguments.</summary>
    public long CommandBytes { get; private set; }

    public byte? FirstControl { get; set; }

    /// <summary>The latest byte of any transfer with another device.</summary>
    public byte LastForeignByte { get; set; }

    public int NackedBytes { get; set; }

    /// <summary>The first control byte with any of its six low bits set.</summary>
    public byte? InvalidControlByte { get; set; }

    /// <summary>Whether the start or the end of the capture, or of a gap in it, falls inside it.</summary>
    public bool IsCut { get; set; }

    /// <summary>Whether further data bytes need only be counted.</summary>
    public bool IsFirstDataFull => DataBytes >= KeptDataBytes;

    public void Begin(long time, bool isOwn, bool isCut)
    {
        Time = time;
        IsOwn = isOwn;
        IsCut = isCut;
        Address = NoAddress;
        IsRead = false;
        AddressNack = false;
        Length = 0;
        DataBytes = 0;
        NackedBytes = 0;
        InvalidControlByte = null;
        FirstControl = null;
        CommandBytes = 0;
        BeginsWithData = false;
        EndsWithData = false;
    }

    public void AddCommand()
    {
        CommandBytes++;
        EndsWithData = false;
    }

    /// <summary>Counts data bytes that come after the kept ones.</summary>
    public void AddFurtherData(int count)
    {
        Length += count;
        DataBytes += count;
        EndsWithData = true;
    }

    public void AddData(byte value)
    {
        BeginsWithData |= CommandBytes == 0;
        EndsWithData = true;
        if (!IsFirstDataFull)
            FirstData[DataBytes] = value;
        DataBytes++;
    }
}
