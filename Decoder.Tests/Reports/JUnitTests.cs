using System.Xml.Linq;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Reports;

/// <summary>What the strictest reader, Jenkins's xUnit plugin, allows, and what the others need.</summary>
internal sealed class JUnitTests : FileTest
{
    private XElement _root;

    [SetUp]
    public void CheckALot()
    {
        Save(Working(), "good.sr");
        Save(new I2cWriter { High = 700 }.ShowArt(), "fast.sr");
        Write("broken.sr", "PK\x03\x04 and no more");
        _root = XDocument.Parse(Run("check", Folder, "--format", "junit").Output).Root;
    }

    [TestCase("testsuites", "name tests failures errors time", "testsuite")]
    [TestCase("testsuite", "name tests failures errors time skipped", "properties testcase system-out")]
    [TestCase("testcase", "classname name time", "failure error skipped system-out")]
    [TestCase("failure", "message", "")]
    [TestCase("error", "message", "")]
    [TestCase("skipped", "message", "")]
    [TestCase("system-out", "", "")]
    public void An_element_has_just_its_attributes_and_children(string name, string attributes, string children)
    {
        var elements = _root.DescendantsAndSelf(name).ToList();
        Assert.That(elements, Is.Not.Empty);
        foreach (var element in elements)
        {
            Assert.That(element.Attributes().Select(item => item.Name.LocalName), Is.EqualTo(Words(attributes)));
            Assert.That(
                element.Elements().Select(item => item.Name.LocalName).Distinct(),
                Is.SubsetOf(Words(children))
            );
        }
    }

    [TestCase("tests", "testcase")]
    [TestCase("failures", "failure")]
    [TestCase("errors", "error")]
    public void The_totals_count_the_cases(string total, string element)
    {
        foreach (var group in _root.Elements().Append(_root))
            Assert.That((int)group.Attribute(total), Is.EqualTo(group.Descendants(element).Count()));
    }

    [Test]
    public void Times_are_zero() =>
        Assert.That(_root.DescendantsAndSelf().Attributes("time").Select(time => time.Value), Is.All.EqualTo("0"));

    // GitLab shows only one of several cases that share their names.
    [Test]
    public void Every_case_has_a_name_of_its_own() =>
        Assert.That(
            _root.Descendants("testcase").Select(item => $"{item.Attribute("classname")} {item.Attribute("name")}"),
            Is.Unique
        );
}
