using OledTrace;

var options = new DecodeOptions { Module = DisplayModule.Load("GME12864-11") };
using var session = CaptureSession.Open(CaptureSource.FromFile(args[0]), options);
var analysis = session.Analyze();
Console.WriteLine($"{analysis.Controller} on {analysis.Bus}: {analysis.Verdict}");
foreach (var finding in analysis.Findings)
    Console.WriteLine($"{finding.Id}: {finding.Fix}");
analysis.Picture?.Save("screen.png");
