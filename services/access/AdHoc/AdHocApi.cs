using Google.Protobuf;
using Google.Protobuf.Collections;
using Grpc.Core;
using Plm.Access.Checks;
using Plm.Access.Messages;
using Plm.Access.Model;
using Plm.Access.Storage;
using Plm.Access.V1;
using Plm.Platform.Events;

namespace Plm.Access.AdHoc;

internal sealed class AdHocApi(Database database, PolicyCache cache, PolicyEditor editor, Targets targets)
    : AdHocService.AdHocServiceBase
{
    public override Task<AddEntriesResponse> AddEntries(AddEntriesRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var entries = EntryMessages.Parse(request.Entries, OwnerFor(call, request.Owner));
        return WriteAsync<AddEntriesResponse>(call, request, request.Objects, entries, (session, ids) =>
            EntryStore.AddAsync(session, ids, entries, phase: ""));
    }

    public override Task<SetEntriesResponse> SetEntries(SetEntriesRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var entries = EntryMessages.Parse(request.Entries, OwnerFor(call, request.Owner));
        var rest = entries.Select(entry => entry with { Permissions = PermissionSet.All - entry.Permissions });
        return WriteAsync<SetEntriesResponse>(call, request, request.Objects, entries, async (session, ids) =>
        [
            .. await EntryStore.RemoveAsync(session, ids, rest, everyOwnerId: false),
            .. await EntryStore.AddAsync(session, ids, entries, phase: ""),
        ]);
    }

    public override Task<RemoveEntriesResponse> RemoveEntries(RemoveEntriesRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var owner = OwnerFor(call, request.Owner);

        // An entry that names no permission stands for all of that principal's.
        var entries = EntryMessages.Parse(request.Entries, owner)
            .ConvertAll(entry => entry.Permissions == default ? entry with { Permissions = PermissionSet.All } : entry);
        return WriteAsync<RemoveEntriesResponse>(call, request, request.Objects, granted: [], (session, ids) =>
            entries.Count == 0
                ? EntryStore.ClearAsync(session, ids, owner, keep: [])
                : EntryStore.RemoveAsync(session, ids, entries, everyOwnerId: owner.IsAnyWithKey));
    }

    public override async Task<CopyEntriesResponse> CopyEntries(CopyEntriesRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var owner = OwnerFor(call, request.Owner);
        var entries = (await EntriesOfAsync(call, request.Source)).Where(entry => entry.BelongsTo(owner)).ToList();
        return await WriteAsync<CopyEntriesResponse>(call, request, request.Targets, entries, async (session, ids) =>
        {
            if (entries.Count == 0)
            {
                return [];
            }

            var cleared = await EntryStore.ClearAsync(session, ids, owner, keep: entries);
            var added = await EntryStore.AddAsync(session, ids, entries, phase: "");
            return [.. cleared, .. added];
        });
    }

    public override async Task<ListEntriesResponse> ListEntries(ListEntriesRequest request, ServerCallContext context)
    {
        var entries = (await EntriesOfAsync(Call.Of(context), request.Object))
            .Where(entry => request.Principal.Length == 0 || entry.Principal == Principal.Parse(request.Principal))
            .Where(entry => request.Owner is null || entry.BelongsTo(EntryMessages.ParseOwner(request.Owner)));
        return new() { Entries = { entries.Select(entry => entry.ToMessage()) } };
    }

    public override Task<ReplaceEntriesResponse> ReplaceEntries(
        ReplaceEntriesRequest request, ServerCallContext context) =>
        database.WriteAsync(Call.Of(context), session => ReplaceAsync(session, request));

    private static async Task<ReplaceEntriesResponse> ReplaceAsync(Session session, ReplaceEntriesRequest request)
    {
        var owner = EntryMessages.ParseOwner(request.Owner);
        long[]? scope = request.Everywhere ? null : [.. request.Grants.SelectMany(grant => grant.VersionIds)];
        var changed = await EntryStore.ClearAsync(session, owner, scope);
        var granted = new List<Entry>();
        foreach (var grant in request.Grants.Where(grant => grant.Entries.Count > 0))
        {
            var entries = EntryMessages.Parse(grant.Entries, owner);
            changed.AddRange(await EntryStore.AddAsync(session, [.. grant.VersionIds], entries, grant.Phase));
            granted.AddRange(entries);
        }

        var details = new Dictionary<string, string>
        {
            ["owner"] = $"{owner.Key}:{owner.Id}",
            ["granted"] = string.Join("; ", granted.Select(Describe).Distinct()),
        };
        var subjects = changed.Distinct().Select(id => new Subject { Id = id, Type = "object" });
        await session.LogAsync("entries-changed", subjects, details);
        return new();
    }

    private static Grantor OwnerFor(Call call, EntryOwner? given)
    {
        var owner = EntryMessages.ParseOwner(given);
        return call.IsService || owner.Key == Entry.UserKey
            ? owner
            : throw new RefusalException(
                ErrorReason.NotAuthorized, $"Users manage only entries that users made, not those of {owner.Key}.");
    }

    private static string Describe(Entry entry) => $"{entry.Principal}: {entry.Permissions}";

    private async Task<IReadOnlyList<Entry>> EntriesOfAsync(Call call, ObjectRef? reference) =>
        (await targets.GetAsync(call, await cache.CurrentAsync(call), [reference ?? new ObjectRef()]))[0].Entries;

    private async Task<T> WriteAsync<T>(
        Call call,
        IMessage request,
        RepeatedField<ObjectRef> references,
        List<Entry> granted,
        Func<Session, long[], Task<List<long>>> write)
        where T : IMessage<T>, new()
    {
        if (references.Count == 0)
        {
            throw Refuse.Invalid("Name at least one object.");
        }

        // Facts are gathered first, since versioning must not be called while the policy is held.
        var found = await targets.FindAsync(call, await cache.CurrentAsync(call), references);
        return await database.WriteOnceAsync(call, request, async session =>
        {
            var evaluator = await editor.HoldAsync(session);
            var objects = Targets.RequireAll(found, references);
            Targets.RequireCurrent(objects, references);
            if (!call.IsService)
            {
                var needed = PermissionSet.ChangePermissions | PermissionSet.Union(granted.Select(e => e.Permissions));
                Array.ForEach(objects, target => target.Require(call.User, evaluator, needed));
                granted.ForEach(entry => evaluator.Policy.People.Resolve(entry.Principal.Text));
            }

            // Two replacements at once would otherwise leave the union of both.
            await session.LockAsync("ad-hoc-entries");
            var subjects = objects.Select(target => target.Subject).DistinctBy(subject => subject.Id).ToList();
            var changed = (await write(session, subjects.Column(subject => subject.Id))).ToHashSet();
            var details = new Dictionary<string, string>
            {
                ["operation"] = request.Descriptor.Name.Replace("Request", "", StringComparison.Ordinal),
                ["granted"] = string.Join("; ", granted.Select(Describe)),
            };
            await session.LogAsync("entries-changed", subjects.Where(subject => changed.Contains(subject.Id)), details);
            return new T();
        });
    }
}
