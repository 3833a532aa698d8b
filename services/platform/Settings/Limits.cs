namespace Plm.Platform.Settings;

public sealed record Limits
{
    public int ImportLines { get; init; } = 1_000_000;

    public int ImportBytes { get; init; } = 256 * 1024 * 1024;

    public int ImportColumns { get; init; } = 1000;

    public int ImportCells { get; init; } = 30_000_000;

    public int ImportRowLength { get; init; } = 1_000_000;

    /// <summary>What all large calls of a replica may hold together. With 0, it follows from the heap's size.</summary>
    public int BulkMegabytes { get; init; }

    public int ObjectsPerCall { get; init; } = 100_000;

    public int Levels { get; init; } = 200;

    public long ExpansionRows { get; init; } = 10_000_000;

    public long FileBytes { get; init; } = 10L * 1024 * 1024 * 1024;

    public int ConfigurationBytes { get; init; } = 16 * 1024 * 1024;

    public int AutomaticSteps { get; init; } = 10_000;

    public int PreviewComparisons { get; init; } = 1000;

    /// <summary>Not a refusal: past it, versioning's cache starts afresh.</summary>
    public int CachedRevisions { get; init; } = 750_000;

    public int CallsAtOnce { get; init; } = 1000;

    public void CheckObjects(int count)
    {
        if (count > ObjectsPerCall)
        {
            throw Refuse.Limit(nameof(ObjectsPerCall), ObjectsPerCall);
        }
    }
}
