using Grpc.Core;
using Plm.Access.Decisions;
using Plm.Access.Messages;
using Plm.Access.Model;
using Plm.Access.Rules;
using Plm.Access.Storage;
using Plm.Access.V1;
using Plm.Versioning.V1;

namespace Plm.Access.Checks;

/// <summary>Gathers the facts about what a user's question names.</summary>
internal sealed class Targets(Database database, VersioningPeer versioning, VocabularySource vocabularies, Peers peers)
{
    private readonly Batcher<ObjectRef, Facts> _singles =
        new(batch => LoadAsync(database, versioning, Call.System(CancellationToken.None), batch));

    /// <summary>One for each reference, and null where it is missing or hidden.</summary>
    public async Task<Target?[]> FindAsync(Call call, Evaluator evaluator, IReadOnlyList<ObjectRef> references)
    {
        await RequireSandboxesAndNoticesAsync(call, references);
        var facts = await FactsAsync(call, references);
        var sandboxes = references.All(reference => reference.Sandbox.Length == 0) ? [] : await SandboxesAsync(call);
        var classes = new Dictionary<(long DomainId, string Type, string State), ObjectClass>();
        var targets = new Target?[references.Count];
        foreach (var (index, version) in references.Select(facts.Versions.Find).Index())
        {
            if (version is null || (version.Sandbox.Length > 0 && !sandboxes.ContainsKey(version.Sandbox)))
            {
                continue;
            }

            var key = (version.DomainId, version.Type, version.State);
            if (!classes.TryGetValue(key, out var objectClass))
            {
                objectClass = ClassOf(version);
                classes.Add(key, objectClass);
            }

            var target = new Target(version.ToSubject(), objectClass, version.Owner, [.. facts.Entries[version.Id]])
            {
                Members = sandboxes.GetValueOrDefault(version.Sandbox),
                Etag = version.Etag,
            };
            targets[index] = call.IsService || target.IsVisibleTo(call.User, evaluator) ? target : null;
        }

        return targets;
    }

    public async Task<Target[]> GetAsync(Call call, Evaluator evaluator, IReadOnlyList<ObjectRef> references) =>
        RequireAll(await FindAsync(call, evaluator, references), references);

    /// <summary>Refuses the first reference that was not found.</summary>
    public static Target[] RequireAll(Target?[] found, IReadOnlyList<ObjectRef> references)
    {
        var missing = Array.FindIndex(found, target => target is null);
        if (missing >= 0)
        {
            throw Refuse.Missing(references[missing]);
        }

        return [.. found.OfType<Target>()];
    }

    /// <summary>For a write, which must refuse an outdated etag.</summary>
    public static void RequireCurrent(Target[] targets, IReadOnlyList<ObjectRef> references)
    {
        foreach (var (target, reference) in targets.Zip(references))
        {
            if (reference.Etag.Length > 0 && reference.Etag != target.Etag)
            {
                throw Refuse.Stale(target.Label, expected: reference.Etag, found: target.Etag);
            }
        }
    }

    public async Task<Target> OfClassAsync(Call call, Evaluator evaluator, Selector selector)
    {
        new Acquaintance(evaluator, call).Domain(selector.Domain);
        var objectClass = evaluator.Policy.Parse(selector, await vocabularies.FetchAsync(call));
        var things = $"{objectClass.State} {objectClass.TypePath.LastOrDefault("object")}s".TrimStart();
        var label = $"{things} in {evaluator.Policy.Domains.PathOf(objectClass.DomainId)}";
        return new Target(new Subject { Type = "class", Number = label }, objectClass, Owner: "", Entries: []);
    }

    private static ObjectClass ClassOf(ObjectVersion version) =>
        new() { DomainId = version.DomainId, TypePath = { version.TypePath }, State = version.State };

    private static async Task<Facts> LoadAsync(
        Database database, VersioningPeer versioning, Call system, IReadOnlyList<ObjectRef> references)
    {
        var request = new GetObjectsRequest
        {
            Objects = { references },
            AllowMissing = true,
            Brief = references.All(reference => reference is { Sandbox: "", Etag: "" }),
        };
        var versions = await versioning.GetAsync(system, request);
        var entries = await database.ReadAsync(
            system, session => EntryStore.LoadAsync(session, versions.ConvertAll(ObjectFacts.Of)));
        return new(new(versions), entries);
    }

    /// <summary>
    /// The facts are read with every right, so versioning first judges the sandboxes and notices that are named, and
    /// refuses a hidden one as it does a missing one.
    /// </summary>
    private async Task RequireSandboxesAndNoticesAsync(Call call, IReadOnlyList<ObjectRef> references)
    {
        var samples = references.Where(one => one.Sandbox.Length > 0 || one.Change.Length > 0)
            .DistinctBy(one => (one.Sandbox, one.Change))
            .ToList();
        if (samples.Count > 0)
        {
            await versioning.GetAsync(call, new GetObjectsRequest { Objects = { samples }, AllowMissing = true });
        }
    }

    private async Task<Facts> FactsAsync(Call call, IReadOnlyList<ObjectRef> references)
    {
        try
        {
            // A label can fit several versions, so what it names could depend on the others in its batch.
            if (references is [{ Revision: "", Sandbox: "", Etag: "" } only])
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
