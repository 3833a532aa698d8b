namespace Plm.Change.Model;

/// <summary>A blocker in words. It is stored as JSON, and worded again for whoever reads it later.</summary>
/// <param name="Wordings">From the fullest to the last, which names nothing.</param>
internal sealed record RefusedCause(List<CauseWording> Wordings)
{
    /// <summary>For the readers of a process, who all may read the version that it is about.</summary>
    public static string Shared(IEnumerable<RefusedCause> causes, long versionId) =>
        InWords(causes, new HashSet<long> { versionId });

    public static string InWords(IEnumerable<RefusedCause> causes, IReadOnlySet<long> readableIds) =>
        string.Join(' ', causes.Select(cause => cause.For(readableIds)).Distinct());

    public static RefusedCause Of(Blocker blocker)
    {
        long[][] namings = [[.. blocker.Named.Select(one => one.Id)], [blocker.Subject.Id], []];
        return new([.. namings.Select(ids => new CauseWording(blocker.Describe(one => ids.Contains(one.Id)), ids))]);
    }

    public string For(IReadOnlySet<long> readableIds) =>
        Wordings.First(wording => wording.VersionIds.All(readableIds.Contains)).Text;
}

/// <summary>A text, and the versions that its reader must be able to read.</summary>
internal sealed record CauseWording(string Text, long[] VersionIds);
