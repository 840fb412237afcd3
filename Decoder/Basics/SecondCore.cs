using System.Runtime.InteropServices;

namespace OledTrace.Basics;

/// <summary>Starts work that is to run beside the calling thread, not in turns with it.</summary>
internal static partial class SecondCore
{
    private const int CoresPerMask = 64;

    public static Thread Start(Action work)
    {
        var busyCore = OperatingSystem.IsLinux() ? CurrentCore() : -1;
        var thread = new Thread(() =>
        {
            Leave(busyCore);
            work();
        })
        {
            IsBackground = true,
            Name = "second core",
        };
        thread.Start();
        return thread;
    }

    // A kernel that packs threads together keeps a new one on its parent's core for milliseconds, which is much of a
    // short run. Barring that core for a moment moves it at once. A refusal changes nothing but the speed.
    private static void Leave(int core)
    {
        const int ThisThread = 0;

        if (core is < 0 or >= CoresPerMask || CurrentCore() != core)
            return;
        if (GetAffinity(ThisThread, sizeof(ulong), out var allowed) != 0)
            return;
        var others = allowed & ~(1UL << core);
        if (others != 0 && SetAffinity(ThisThread, sizeof(ulong), others) == 0)
            _ = SetAffinity(ThisThread, sizeof(ulong), allowed);
    }

    [LibraryImport("libc", EntryPoint = "sched_getcpu")]
    private static partial int CurrentCore();

    [LibraryImport("libc", EntryPoint = "sched_getaffinity")]
    private static partial int GetAffinity(int thread, nuint bytes, out ulong cores);

    [LibraryImport("libc", EntryPoint = "sched_setaffinity")]
    private static partial int SetAffinity(int thread, nuint bytes, in ulong cores);
}
