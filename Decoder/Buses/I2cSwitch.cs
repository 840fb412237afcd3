using OledTrace.Basics;

namespace OledTrace.Buses;

/// <summary>One of the eight branches of an I2C switch such as the TCA9548A.</summary>
/// <param name="Switch">The switch's own address.</param>
/// <param name="Number">From 0 to 7.</param>
internal readonly record struct I2cBranch(int Switch, int Number);

/// <summary>
/// Follows a switch, to say whether transfers reach a display behind it. It takes one byte, a bit a branch.
/// </summary>
internal struct I2cSwitch(I2cBranch? branch)
{
    public const int FirstAddress = 0x70;
    public const int Branches = 8;

    // Its three address pins.
    private const int LastAddress = 0x77;

    private bool _isBeingWritten;

    /// <summary>False until the capture shows the branch being opened.</summary>
    public bool ReachesDisplay { get; private set; } = branch is null;

    public static bool MayHaveAddress(int address) => address is >= FirstAddress and <= LastAddress;

    public void TakeAddress(int address, BusTraits traits) =>
        _isBeingWritten = address == branch?.Switch && (traits & (BusTraits.Read | BusTraits.Nack)) == 0;

    public void TakeByte(int value)
    {
        if (_isBeingWritten)
            ReachesDisplay = ((value >> branch!.Value.Number) & 1) != 0;
    }
}
