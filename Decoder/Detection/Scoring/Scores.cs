namespace OledTrace.Detection;

internal static class Scores
{
    public const int HostFault = 10;
    public const int MissingDcFault = 24;
    public const int CertainSelect = 16;
}
