using OledTrace.Tests.Support;

namespace OledTrace.Tests.Cli;

/// <summary>What the command line says to wrong or doubtful usage.</summary>
internal sealed class UsageTests : FileTest
{
    [TestCase("--bus usb", "bus 'usb' is unknown")]
    [TestCase("--samplerate fast", "--samplerate takes a value such as 24MHz")]
    [TestCase("--pins scl", "role=channel")]
    [TestCase("--pins scl=0,sda=0", "two roles")]
    [TestCase("--pins scl=0,sda=1,wr=2", "no line 'wr'")]
    [TestCase("--module nonesuch", "neither a built-in module")]
    [TestCase("--module GME12864-11 --controller sh1106", "Leave out --controller")]
    [TestCase("--rotate 45", "--rotate takes one of")]
    [TestCase("--deglitch 120", "Give it a unit")]
    [TestCase("--nonsense", "--nonsense")]
    public void Wrong_usage_is_refused_with_the_remedy(string options, string message)
    {
        string[] arguments = [Save(Working()), .. Words(options)];
        AssertRefused(Run(arguments), message);
        AssertRefused(Run(["check", .. arguments]), message);
    }

    [TestCase("--module GME12864-11 check FILE", "command goes first")]
    [TestCase("FILE check FILE", "command goes first")]
    [TestCase("chek FILE", "'chek' is neither a command nor a file")]
    [TestCase("info --verbose FILE", "'--verbose' is unknown. See 'oledtrace info --help'")]
    [TestCase("check FILE --stict", "'--stict' is unknown. See 'oledtrace check --help'")]
    [TestCase("check FILE --jobs -1", "--jobs takes")]
    [TestCase("report FILE -o other.sr", "End it in .html")]
    [TestCase("render FILE -o a.png --format pbm", "Leave out --format")]
    [TestCase("check FILE --expect IMAGE --diff-image IMAGE", "would overwrite")]
    [TestCase("FILE --deglitch 1ms", "--deglitch may have removed")]
    [TestCase("render FILE -o IMAGE --pins scl=SDA,sda=SCL", "If --pins may be wrong")]
    public void A_mistake_is_blamed_on_the_right_word(string line, string message)
    {
        var path = Save(Working(BusKind.I2c));
        Run("render", path, "-o", At("a.png"));
        string FillIn(string word) =>
            word switch
            {
                "FILE" => path,
                "IMAGE" => At("a.png"),
                _ => word,
            };

        AssertRefused(Run([.. Words(line).Select(FillIn)]), message);
    }

    [TestCase("--samplerate 24", "24 Hz is implausible")]
    [TestCase("--from 5s", "before --from")]
    public void A_doubtful_value_gets_a_warning(string options, string message) =>
        Assert.That(Run(["decode", Save(Working()), .. Words(options)]).Error, Does.Contain(message));
}
