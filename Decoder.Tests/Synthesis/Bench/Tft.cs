namespace OledTrace.Synthesis.Bench;

/// <summary>The firmware of an ST7735 colour TFT, whose arguments go as data.</summary>
internal sealed class Tft(Scene scene)
{
    private const string SetUpCommands =
        "01,11,B1 01 2C 2D,B2 01 2C 2D,B4 07,C0 A2 02 84,C1 C5,C2 0A 00,C5 0E,20,36 C8,3A 05,"
        + "E0 02 1C 07 12 37 32 29 2D 29 25 2B 39 00 01 03 10,13,29";

    public void SetUp()
    {
        foreach (var command in SetUpCommands.Split(','))
            Send(BusWriter.ParseHex(command));
    }

    public void DrawBoxes(int most)
    {
        var dice = scene.Dice;
        for (var boxes = dice.Number(1, most); boxes > 0; boxes--)
        {
            var corner = dice.Number(0, 100);
            var side = dice.Number(4, 18);
            byte[][] colours = [dice.Bytes(2), [0, 0]];
            Send([0x2A, 0, (byte)corner, 0, (byte)(corner + side - 1)]);
            Send([0x2B, 0, (byte)corner, 0, (byte)(corner + side - 1)]);
            Send([0x2C, .. Enumerable.Range(0, side * side).SelectMany(_ => dice.Pick(colours))]);
            scene.Wait(50, 5000);
        }
    }

    private void Send(byte[] command)
    {
        scene.Host.Send(command.AsSpan(0, 1), isData: false);
        if (command.Length > 1)
            scene.Host.Send(command.AsSpan(1), isData: true);
        scene.Host.Release();
    }
}
