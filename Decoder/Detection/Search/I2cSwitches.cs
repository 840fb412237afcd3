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
    /// The branches that are opened, one at a time, right before a transfer to the display. A display in front of the
    /// switch is addressed after some sensor instead.
    /// </summary>
    public static List<I2cBranch> Branches(TrialDecode trial, int displayAddress)
    {
        List<I2cBranch> branches = [];
        var events = trial.Events;
        var address = 0;
        var bytes = 0;
        byte value = 0;
        I2cBranch? justOpened = null;
        foreach (var next in events)
        {
            switch (next.Kind)
            {
                case BusEventKind.Address:
                    if (next.Value == displayAddress && justOpened is { } branch && !branches.Contains(branch))
                        branches.Add(branch);
                    justOpened = null;
                    address = next.Is(BusTraits.Read | BusTraits.Nack) ? 0 : next.Value;
                    bytes = 0;
                    break;
                case BusEventKind.Byte:
                    value = next.Value;
                    bytes++;
                    break;
                case BusEventKind.Stop when I2cSwitch.MayHaveAddress(address) && bytes == 1 && byte.IsPow2(value):
                    justOpened = new I2cBranch(address, byte.Log2(value));
                    break;
            }
        }

        return branches;
    }
}
