using Plm.Access.V1;
using Plm.Versioning.Catalog;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>Asks access what the caller may read, in a form that a search can put into its query.</summary>
internal static class ReadableClasses
{
    /// <summary>Null when the caller may read everything.</summary>
    public static async Task<Readability?> OfAsync(Session session, AccessGate gate, TypeCatalog catalog)
    {
        var call = session.Call;
        if (call.IsService)
        {
            return null;
        }

        var classes = await SearchStore.ClassesAsync(session);
        var verdicts = await gate.DecideAsync(call, Permissions.Read, classes.ConvertAll(one => new ObjectClass
        {
            DomainId = one.DomainId,
            TypePath = { catalog[one.Type].Path.Steps },
            State = one.State.Text,
        }));
        if (verdicts.All(verdict => verdict == ClassVerdict.Allowed))
        {
            return null;
        }

        List<VersionClass> With(params ClassVerdict[] wanted) =>
            [.. classes.Where((_, index) => wanted.Contains(verdicts[index]))];

        var grants = await gate.GrantsAsync(call, Permissions.Read);
        return new Readability(
            Always: With(ClassVerdict.Allowed),
            IfOwned: With(ClassVerdict.IfOwnedOrGranted),
            IfGranted: With(ClassVerdict.IfOwnedOrGranted, ClassVerdict.IfGranted),
            Grants: [.. grants.Select(grant => (new VersionId(grant.Id), grant.Phase))]);
    }
}
