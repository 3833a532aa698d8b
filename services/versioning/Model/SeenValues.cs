namespace Plm.Versioning.Model;

/// <summary>
/// Keeps an edit from undoing what a colleague did after its author read the object. Each thing is merged in three
/// ways: as it was seen, as the edit wants it, and as it is stored.
/// </summary>
internal static class SeenValues
{
    /// <summary>Null when the edit and a colleague have changed the value differently.</summary>
    public static string? Merge(string seen, string wanted, string stored)
    {
        if (wanted == seen)
        {
            return stored;
        }

        return stored == seen || stored == wanted ? wanted : null;
    }

    /// <summary>Takes the attributes that were seen back to their stored values, where the edit left them.</summary>
    /// <param name="owner">The version, for a refusal.</param>
    /// <param name="seen">What was read. An empty value was not set.</param>
    /// <param name="edited">The stored attributes after the edit.</param>
    /// <param name="stored">The stored attributes before it.</param>
    public static AttributeSet Merge(
        Version owner, IEnumerable<KeyValuePair<string, string>> seen, AttributeSet edited, AttributeSet stored)
    {
        var merged = edited.ToDictionary();
        var present = stored.ToDictionary();
        foreach (var (name, value) in seen)
        {
            merged[name] = Merge(value, merged.GetValueOrDefault(name, ""), present.GetValueOrDefault(name, ""))
                ?? throw Overtaken(owner, $"the attribute {name}");
        }

        return AttributeSet.Of(merged);
    }

    /// <summary>Refuses to replace or remove a file that is not the one that was seen. No file has no hash.</summary>
    public static void RequireFile(
        Version owner, IEnumerable<StoredFile> files, string name, string seenHash, string wantedHash)
    {
        var stored = files.FirstOrDefault(file => file.Name == name)?.Sha256 ?? "";
        if (!stored.Equals(seenHash, StringComparison.OrdinalIgnoreCase) && stored != wantedHash)
        {
            throw Overtaken(owner, $"the file {name}");
        }
    }

    public static RefusalException Overtaken(Version owner, string what) =>
        new(ErrorReason.Stale, $"Someone has changed {what} of {owner.Label} since you read it.")
        {
            Subject = owner.Label,
            Remedy = "Look at it again, and then repeat your edit.",
        };
}
