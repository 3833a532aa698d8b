using Plm.Access.AdHoc;
using Plm.Access.Policies;
using Plm.Access.Rules;
using Plm.Access.V1;
using Plm.Versioning.V1;

namespace Plm.Access.Checks;

/// <summary>Gathers the facts about what a user's question names.</summary>
internal sealed class Targets(Database database, VersioningPeer versioning, Peers peers)
{
    /// <summary>
    /// One for each reference, and null where it is missing or hidden. Administer shows an object here as read does, or
    /// nobody could ask why it is hidden.
    /// </summary>
    public async Task<Target?[]> FindAsync(Call call, Evaluator evaluator, IReadOnlyList<ObjectRef> references)
    {
        var request = new GetObjectsRequest
        {
            Objects = { references },
            AllowMissing = true,
            Brief = references.All(reference => reference.Sandbox.Length == 0),
        };
        var versions = await versioning.GetAsync(call.Elevated(), request);
        var entries = await database.ReadAsync(
            call, session => EntryStore.LoadAsync(session, [.. versions.Select(v => (v.Id, v.Lifecycle.Phase))]));
        var index = new VersionIndex(versions);
        return references.Select(index.Find).Column(version =>
        {
            // Only versioning knows who may see a sandbox's work.
            if (version is not { Sandbox: "" })
            {
                return null;
            }

            var objectClass =
                new ObjectClass { DomainId = version.DomainId, TypePath = { version.TypePath }, State = version.State };
            var target = new Target(version.ToSubject(), objectClass, version.Owner, [.. entries[version.Id]]);
            var rights = call.IsService ? PermissionSet.All : target.RightsOf(call.User, evaluator);
            return rights.Covers(PermissionSet.Read) || rights.Covers(PermissionSet.Administer) ? target : null;
        });
    }

    public async Task<Target[]> GetAsync(Call call, Evaluator evaluator, IReadOnlyList<ObjectRef> references)
    {
        var found = await FindAsync(call, evaluator, references);
        return found.Index().Column(one => one.Item ?? throw Refuse.Missing(references[one.Index]));
    }

    public async Task<Target> OfClassAsync(Call call, Evaluator evaluator, Selector selector)
    {
        var objectClass = evaluator.Policy.Parse(selector, await Vocabulary.FetchAsync(peers, call));
        var things = $"{objectClass.State} {objectClass.TypePath.LastOrDefault("object")}s".TrimStart();
        var label = $"{things} in {evaluator.Policy.Domains.PathOf(objectClass.DomainId)}";
        return new Target(new Subject { Type = "class", Number = label }, objectClass, Owner: "", Entries: []);
    }
}
