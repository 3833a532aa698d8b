namespace Plm.Standalone.Backups;

/// <summary>
/// What a backup holds besides its tables and files. The hashes are the SHA-256 of each other entry.
/// </summary>
internal sealed record Manifest(
    int Format, string ServiceKey, string AdminToken, Dictionary<string, SchemaState> Schemas,
    Dictionary<string, string> Hashes)
{
    public const int CurrentFormat = 1;
    public const string Entry = "manifest.json";
    public const string Files = "files/";

    /// <summary>The files that were gone or damaged, each as its name and the revision that has it.</summary>
    public List<string> LostFiles { get; init; } = [];

    public static string EntryOf(string schema, string table) => $"tables/{schema}/{table}";
}

internal sealed record SchemaState(List<string> Migrations, Dictionary<string, long> Sequences);
