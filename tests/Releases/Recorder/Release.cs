using System.Security.Cryptography;

namespace Plm.Recorder;

/// <summary>A stored release: its folder of records, and beside that VERSION.binpb and VERSION.plm.</summary>
public sealed class Release(string folder)
{
    public const string SealName = "SHA256SUMS";

    public static string Repository { get; } = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../.."));

    /// <summary>Any one of a release's files makes it count, so that losing the others is noticed.</summary>
    public static IEnumerable<string> StoredVersions => Directory.GetFileSystemEntries(Shelf)
        .Select(path => Directory.Exists(path) ? Path.GetFileName(path) : Path.GetFileNameWithoutExtension(path))
        .Where(name => name is [>= '0' and <= '9', ..])
        .Distinct()
        .Order();

    public string Version { get; } = Path.GetFileName(folder);

    private static string Shelf => Path.Combine(Repository, "tests/Releases");

    public string this[string name] => Path.Combine(folder, name);

    public static Release Stored(string version) => new(Path.Combine(Shelf, version));

    public static string HashOf(string path) => Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path)));

    public void Record(string name, IEnumerable<Fact> facts) => Facts.Write(this[$"{name}.txt"], facts);

    /// <summary>Throws unless today's facts keep every promise of the record with this name.</summary>
    public void Hold(string name, IEnumerable<Fact> today)
    {
        var recorded = Facts.Read(this[$"{name}.txt"]);
        if (recorded.Count == 0)
        {
            throw new InvalidDataException($"The record {Version}/{name}.txt is empty.");
        }

        ThrowIfAny($"This build breaks the {name} of release {Version}:", Facts.Breaks(recorded, [.. today]));
    }

    /// <summary>Throws if a file has been changed, removed or added since the release was stored.</summary>
    public void CheckSeal()
    {
        var shelf = Path.GetDirectoryName(folder)!;
        var then = File.ReadLines(this[SealName]).Select(line => line.Split("  ", 2))
            .ToDictionary(fields => fields[1], fields => fields[0]);
        var now = Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
            .Union([$"{folder}.binpb", $"{folder}.plm"])
            .Where(path => File.Exists(path) && path != this[SealName])
            .ToDictionary(path => Path.GetRelativePath(shelf, path), HashOf);
        ThrowIfAny(
            $"Release {Version} is stored for good. Put its files back as they were:",
            [
                .. then.Keys.Except(now.Keys).Select(name => $"{name} is missing"),
                .. now.Keys.Except(then.Keys).Select(name => $"{name} was added"),
                .. then.Keys.Intersect(now.Keys).Where(name => then[name] != now[name])
                    .Select(name => $"{name} has changed"),
            ]);
    }

    internal static string NameOf(string path) => Path.GetRelativePath(Repository, path);

    internal static void ThrowIfAny(string heading, IReadOnlyCollection<string> faults)
    {
        if (faults.Count > 0)
        {
            throw new InvalidDataException(string.Join("\n  ", faults.Prepend(heading)));
        }
    }
}
