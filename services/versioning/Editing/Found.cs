using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>The versions that some references name, each once, with all the versions of their objects.</summary>
internal sealed record Found(List<Version> Named, ILookup<MasterId, Version> Revisions)
{
    /// <inheritdoc cref="RefIndex{T}.Notices"/>
    public IReadOnlyDictionary<string, VersionId>? Notices { get; init; }

    private RefIndex<Version> Index => field ??= new(Named) { Notices = Notices };

    public List<Version> AllRevisions => [.. Revisions.SelectMany(revisions => revisions)];

    /// <summary>The version that one of the references names.</summary>
    public Version this[VersionRef reference] => Index[reference];

    /// <summary>Refuses an outdated etag, for a write that does not go through <see cref="Locker"/>.</summary>
    public Found RequireCurrent(IEnumerable<VersionRef> references)
    {
        foreach (var reference in references.Where(reference => reference.Etag.Length > 0))
        {
            this[reference].RequireEtag(reference.Etag);
        }

        return this;
    }

    /// <summary>
    /// For a write that reaches every revision. The refusal names only a revision that the caller named.
    /// </summary>
    public async Task RequireOnAllRevisionsAsync(AccessGate gate, Call call, string permission)
    {
        var all = AllRevisions;
        var refused = Array.IndexOf(await gate.AllowsAsync(call, permission, all), false);
        if (refused >= 0)
        {
            // A reference into a sandbox also finds the object of that number outside it.
            var named = Named.Find(version => version.IdentityId == all[refused].IdentityId) ?? Named[0];
            var subject = named.ToSubject();
            subject.Revision = "(every revision)";
            throw Refuse.NotAuthorized(call.User, permission, subject);
        }
    }
}
