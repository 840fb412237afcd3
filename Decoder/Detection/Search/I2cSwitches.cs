using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>Finds displays that share an address and sit on different branches of an I2C switch.</summary>
internal static class I2cSwitches
{
    /// <summary>A wiring for each branch with a display, or the one given if no switch stands between them.</summary>
    /// <param name="trial">The bus.</param>
    /// <param name="wiring">The display's address.</param>
    /// <param name="wanted">The branch that the user has named.</param>
    public static IEnumerable<Wiring> Places(TrialDecode trial, Wiring wiring, int? wanted)
    {
        var branches = Branches(trial, wiring.Address);
        if (wanted is { } number && !branches.Exists(branch => branch.Number == number))
            branches.Add(new I2cBranch(branches.Count > 0 ? branches[0].Switch : I2cSwitch.FirstAddress, number));
        var needsSplit = branches.Count > 1 || wanted is not null;
        return needsSplit ? branches.Select(branch => wiring with { Branch = branch }) : [wiring];
    }

    /// <summary>
    /// The branches that have a display. Such a branch is opened right before a transfer to the display's address, and
    /// is at least once the only open branch during one. A display in front of the switch does not match, as the
    /// transfer after an opening then goes to a sensor.
    /// </summary>
    private static List<I2cBranch> Branches(TrialDecode trial, int displayAddress)
    {
        List<I2cBranch> branches = [];
        var (address, bytes, value) = (0, 0, 0);
        var (switchAddress, openBranches, isJustOpened) = (0, 0, false);
        var leadToDisplay = 0;
        foreach (var next in trial.Events)
        {
            switch (next.Kind)
            {
                case BusEventKind.Address:
                    if (next.Value == displayAddress)
                        NoteDisplayTransfer();
                    isJustOpened = false;
                    (address, bytes) = (next.Is(BusTraits.Read | BusTraits.Nack) ? 0 : next.Value, 0);
                    break;
                case BusEventKind.Byte:
                    value = next.Value;
                    bytes++;
                    break;
                case BusEventKind.Stop when I2cSwitch.MayHaveAddress(address) && bytes == 1:
                    (switchAddress, openBranches, isJustOpened) = (address, value, true);
                    break;
            }
        }

        return [.. branches.Distinct()];

        void NoteDisplayTransfer()
        {
            leadToDisplay |= isJustOpened ? openBranches : 0;
            if (int.IsPow2(openBranches) && (openBranches & leadToDisplay) != 0)
                branches.Add(new I2cBranch(switchAddress, int.Log2(openBranches)));
        }
    }
}
