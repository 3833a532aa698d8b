namespace Plm.Tests;

/// <summary>Versions and stamps, as the services that decide on them get them, from the words of a table.</summary>
public static class SampleVersions
{
    public const long NoticeId = 1;

    /// <summary>
    /// From a one-letter number, a revision and any flags, as in "P B released checked-out". The revision A-1 is a
    /// one-off of A, and A.B is the second revision in a downstream view of A.
    /// </summary>
    public static ObjectVersion Part(string text)
    {
        var words = text.Split(' ');
        var revision = words[1];
        var version = new ObjectVersion
        {
            Id = IdOf(words[0], revision),
            MasterId = MasterIdOf(words[0]),
            IterationId = IdOf(words[0], revision) * 10,
            Etag = $"{words[0]} {revision}",
            Number = words[0],
            Revision = revision,
            RevisionOrder = revision[^1] - 'A' + 1,
            TypePath = { "part" },
            State = "in-work",
            Lifecycle = new(),
        };
        if (revision.Split('-') is [var origin, var count])
        {
            version.OneOffOf = IdOf(words[0], origin);
            version.RevisionOrder = -int.Parse(count, null);
        }
        else if (revision.Split('.') is [var upstream, _])
        {
            version.UpstreamId = IdOf(words[0], upstream);
            version.View = "Manufacturing";
        }

        Array.ForEach(words[2..], flag => Apply(flag, version));
        return version;
    }

    public static long MasterIdOf(string number) => number.Single();

    public static LifecycleStamp StampOf(string state) => new()
    {
        State = state,
        Frozen = state is "released" or "obsolete" or "approved" or "resolved" or "canceled",
        Locked = state == "under-review",
        Released = state == "released",
        Effective = state is "released" or "obsolete",
    };

    /// <summary>The items of a table's cell, which are parted by semicolons.</summary>
    public static string[] Items(string cell) =>
        cell.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static long IdOf(string number, string revision) =>
        revision.Aggregate(MasterIdOf(number), (id, letter) => (id * 128) + letter);

    private static void Apply(string flag, ObjectVersion version)
    {
        switch (flag)
        {
            case "released" or "obsolete":
                version.State = flag;
                version.Lifecycle = StampOf(flag);
                break;

            case "held" or "held-elsewhere":
                version.State = "under-review";
                version.Lifecycle = new(StampOf(version.State)) { LeadId = flag == "held" ? NoticeId : NoticeId + 1 };
                break;

            case "at-gate":
                version.Lifecycle = new() { AtGate = true, Locked = true };
                break;

            case "checked-out":
                version.CheckedOutBy = "ann";
                break;

            default:
                throw new ArgumentException($"There is no flag {flag}.", nameof(flag));
        }
    }
}
