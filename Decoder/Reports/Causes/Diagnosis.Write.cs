using OledTrace.Basics;
using OledTrace.Reports.Causes;
using OledTrace.Reports.Images;

namespace OledTrace;

// Output is the business of this layer, so these members of Diagnosis are declared here.
public sealed partial class Diagnosis
{
    /// <summary>Writes the causes for people, with the pictures of the first whose fix was replayed.</summary>
    public void Write(TextPage page)
    {
        ArgumentNullException.ThrowIfNull(page);
        if (Causes.Count == 0 && Remarks.Count == 0)
        {
            page.WriteParagraph(
                "",
                "Nothing in this capture suggests a fault. If the glass looks wrong, say how with "
                    + $"{Terms.Symptom}, or give the image that was meant with {Terms.ExpectedPicture}."
            );
        }

        var pictured = Causes.FirstOrDefault(cause => cause.AfterFix is not null);
        foreach (var (index, cause) in Causes.Index())
        {
            var assumes = cause.Controller is null
                ? ""
                : $"; assumes {cause.Controller.ToUpperInvariant()}, {cause.Panel}";
            page.WriteLine(
                $"{page.Emphasize($"{index + 1}. {cause.Id}", Emphasis.Heading)} ({cause.Grounds}{assumes})"
            );
            page.WriteParagraph("   ", cause.Message);
            if (cause.Sign.Length > 0)
                page.WriteParagraph("   Know it by: ", cause.Sign);
            page.WriteParagraph(cause.AfterFix is null ? "   Fix: " : "   Fix (replayed): ", cause.Fix);
            page.WriteLine();
        }

        if (pictured is not null)
        {
            page.WriteParagraph("", $"With {pictured.Id}: on the left as on your bench, on the right after the fix.");
            page.DrawPicture(CauseSheet.SideBySide(pictured));
        }

        foreach (var remark in Remarks)
            page.WriteParagraph("", remark);
    }

    /// <summary>Writes the causes as one JSON document.</summary>
    public void WriteJson(Stream output) => JsonOutput.Write(output, json =>
        {
            json.WriteStartObject();
            json.WriteObjects("causes", Causes, cause =>
            {
                json.WriteString("id", cause.Id);
                json.WriteString("message", cause.Message);
                json.WriteString("fix", cause.Fix);
                json.WriteString("sign", cause.Sign);
                json.WriteBoolean("replayed", cause.AfterFix is not null);
                json.WriteStartObject("assumes");
                json.WriteString("controller", cause.Controller);
                json.WriteString("panel", cause.Panel?.ToString());
                json.WriteEndObject();
                json.WriteStrings("commands", cause.Commands);
            });
            json.WriteStrings("remarks", Remarks);
            json.WriteEndObject();
        });

    /// <summary>Writes a PNG with the two pictures of every cause whose fix was replayed.</summary>
    /// <exception cref="CaptureException">The file cannot be written. An existing one stays whole.</exception>
    public void SaveSheet(string path) =>
        OutputFile.Write(path, stream => PngWriter.WriteStill(stream, CauseSheet.Of(Causes), CauseSheet.Scale));
}
