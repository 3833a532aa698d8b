using System.Runtime.InteropServices;
using Grpc.Core;
using Plm.Access.AdHoc;
using Plm.Access.Policies;
using Plm.Access.Rules;
using Plm.Access.V1;
using Plm.Versioning.V1;

namespace Plm.Access.Checks;

/// <summary>Gathers the facts about what a user's question names.</summary>
internal sealed class Targets(Database database, VersioningPeer versioning, Peers peers)
{
    private readonly Batcher<ObjectRef, Facts> _singles =
        new(batch => LoadAsync(database, versioning, Call.System(CancellationToken.None), batch));

    /// <summary>
    /// One for each reference, and null where it is missing or hidden. Administer shows an object here as read does, or
    /// nobody could ask why it is hidden.
    /// </summary>
    public async Task<Target?[]> FindAsync(Call call, Evaluator evaluator, IReadOnlyList<ObjectRef> references)
    {
        var facts = await FactsAsync(call, references);
        var sandboxes = references.All(reference => reference.Sandbox.Length == 0) ? [] : await SandboxesAsync(call);
        var classes = new Dictionary<(long, string, string), ObjectClass>();
        return references.Select(facts.Versions.Find).Column(version =>
        {
            if (version is null || (version.Sandbox.Length > 0 && !sandboxes.ContainsKey(version.Sandbox)))
            {
                return null;
            }

            ref var objectClass = ref CollectionsMarshal.GetValueRefOrAddDefault(
                classes, (version.DomainId, version.Type, version.State), out _);
            objectClass ??= new()
            {
                DomainId = version.DomainId,
                TypePath = { version.TypePath },
                State = version.State,
            };
            var target = new Target(version.ToSubject(), objectClass, version.Owner, [.. facts.Entries[version.Id]])
            {
                Members = sandboxes.GetValueOrDefault(version.Sandbox),
            };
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

    private static async Task<Facts> LoadAsync(
        Database database, VersioningPeer versioning, Call system, IReadOnlyList<ObjectRef> references)
    {
        var request = new GetObjectsRequest
        {
            Objects = { references },
            AllowMissing = true,
            Brief = references.All(reference => reference.Sandbox.Length == 0),
        };
        var versions = await versioning.GetAsync(system, request);
        var entries = await database.ReadAsync(
            system, session => EntryStore.LoadAsync(session, versions.ConvertAll(ObjectFacts.Of)));
        return new(new(versions), entries);
    }

    private async Task<Facts> FactsAsync(Call call, IReadOnlyList<ObjectRef> references)
    {
        try
        {
            // A label can fit several versions, so what it names could depend on the others in its batch.
            if (references is [{ Revision: "", Sandbox: "" } only])
            {
                return await _singles.AskAsync(only, call.Cancellation);
            }
        }
        catch (RpcException refusal) when (refusal.StatusCode != StatusCode.Unavailable)
        {
            // It may be another caller's reference that is malformed.
        }

        return await LoadAsync(database, versioning, call.Elevated(), references);
    }

    /// <summary>The members of each sandbox that the caller may look into.</summary>
    private async Task<Dictionary<string, string[]>> SandboxesAsync(Call call)
    {
        var client = new SandboxService.SandboxServiceClient(peers.As(call));
        var all = await Pages.CollectAsync(
            new ListSandboxesRequest(), client.ListSandboxesAsync, page => page.Sandboxes);
        return all.ToDictionary(sandbox => sandbox.Name, sandbox => sandbox.Members.ToArray());
    }

    private sealed record Facts(VersionLookup Versions, ILookup<long, Entry> Entries);
}
