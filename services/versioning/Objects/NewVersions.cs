using Google.Protobuf;
using Plm.Hooks.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Platform.Text;
using Plm.Versioning.Folders;
using Plm.Versioning.Iterations;
using Plm.Versioning.Search;
using Plm.Versioning.Stamps;
using Plm.Versioning.Types;
using Plm.Versioning.V1;

namespace Plm.Versioning.Objects;

/// <summary>Creates objects and revisions.</summary>
internal sealed class NewVersions(AccessGate gate, Guards guards)
{
    public async Task<List<ObjectVersion>> CreateAsync(
        Session session, IReadOnlyList<NewObject> objects, string defaultFolder)
    {
        var catalog = await TypeCatalog.LoadAsync(session);
        var paths = objects.Column(given => given.Folder.Length > 0 ? given.Folder : defaultFolder);
        var folders = await FolderStore.HoldAsync(session, paths);
        var ids = await Ids.DrawAsync(session, 3 * objects.Count);
        var drafts = objects.Select((given, index) => Draft(given, catalog, folders[paths[index]], ids)).ToList();
        await NumberAsync(session, drafts, catalog);
        await StampAsync(session, drafts);
        await gate.RequireAsync(session.Call, Permissions.Create, drafts);
        await Identities.RequireFreeAsync(session, drafts);
        await session.ExecuteAsync($"""
            INSERT INTO masters (id, number, number_key, name, search_key, type, folder_id, domain_id, inherits_domain)
            SELECT *, true FROM unnest({drafts.Column(d => d.MasterId)}, {drafts.Column(d => d.Number)},
              {drafts.Column(d => VersionIndex.KeyOf(d.Number))}, {drafts.Column(d => d.Name)},
              {drafts.Column(SearchKeys.OfIdentity)}, {drafts.Column(d => d.Type)},
              {paths.Column(path => folders[path].Id)}, {drafts.Column(d => d.DomainId)})
            """);
        await InsertVersionsAsync(session, drafts);
        await ContentStore.InsertFirstAsync(session, drafts);
        await AnnounceAsync(session, drafts, "created");
        return drafts;
    }

    public async Task<List<ObjectVersion>> ReviseAsync(Session session, Found found, bool oneOff)
    {
        found.Named.ForEach(version => version.RequireAtRest("revise"));
        await gate.RequireAsync(session.Call, Permissions.Revise, found.Named);
        var catalog = await TypeCatalog.LoadAsync(session);
        var ids = await Ids.DrawAsync(session, 2 * found.Named.Count);
        var revisions = found.Revisions.ToDictionary(all => all.Key, all => all.ToList());
        var drafts = found.Named.ConvertAll(version =>
        {
            var siblings = revisions[version.MasterId];
            var draft = oneOff ? OneOffOf(version, siblings) : Successor(version, siblings, catalog);
            (draft.Id, draft.IterationId, draft.Iteration) = (ids.Dequeue(), ids.Dequeue(), 1);
            siblings.Add(draft);
            return draft;
        });
        await StampAsync(session, drafts);
        await InsertVersionsAsync(session, drafts);
        await ContentStore.CopyAsync(session, found.Named.Column(v => v.IterationId), drafts, isFirst: true);

        // A decision that took these for the latest revisions must not commit now.
        await VersionStore.TouchAsync(session, found.Named);
        await AnnounceAsync(session, drafts, "revised");
        return drafts;
    }

    private static ObjectVersion Successor(ObjectVersion version, List<ObjectVersion> siblings, TypeCatalog catalog)
    {
        if (siblings.Exists(other => other.RevisionOrder > version.RevisionOrder))
        {
            var because = version.OneOffOf == 0 ? "it has a later revision" : "it is a one-off";
            throw Refuse.Cannot(ErrorReason.WrongState, "revise", version, because, "Make a one-off of it instead.");
        }

        var series = catalog.Series(catalog[version.Type].SeriesAfter(version.State) ?? version.Series);
        var label = series.Next(
            series.Name == version.Series ? version.Revision : null, siblings.Select(v => v.Revision))
            ?? throw Refuse.Cannot(
                ErrorReason.WrongState,
                "revise",
                version,
                $"the series {series.Name} has run out",
                "Add labels to it.");
        return new(version) { Revision = label, RevisionOrder = version.RevisionOrder + 1, Series = series.Name };
    }

    private static ObjectVersion OneOffOf(ObjectVersion version, List<ObjectVersion> siblings) => new(version)
    {
        Revision = Enumerable.Range(1, int.MaxValue).Select(number => $"{version.Revision}-{number}")
            .First(label => !siblings.Exists(other => other.Revision == label)),
        RevisionOrder = Math.Min(0, siblings.Min(other => other.RevisionOrder)) - 1,
        OneOffOf = version.Id,
    };

    private static ObjectVersion Draft(NewObject given, TypeCatalog catalog, FolderNode folder, Queue<long> ids)
    {
        var type = catalog[given.Type.Length > 0 ? given.Type : "part"];
        return type.IsAbstract ? throw Refuse.Invalid($"No object has the type {type.Name} itself.") : new()
        {
            MasterId = ids.Dequeue(),
            Id = ids.Dequeue(),
            IterationId = ids.Dequeue(),
            Number = given.Number.Length > 0 ? Names.Label("the number", given.Number) : "",
            Name = Names.Prose("the name", given.Name),
            Type = type.Name,
            TypePath = { type.Path },
            Series = type.Series,
            Revision = catalog.Series(type.Series).Labels.First(),
            RevisionOrder = 1,
            Iteration = 1,
            DomainId = folder.DomainId,
            Attributes = { type.Amend(new Dictionary<string, string>(), given.Attributes).ToDictionary() },
        };
    }

    private static async Task NumberAsync(Session session, List<ObjectVersion> drafts, TypeCatalog catalog)
    {
        var given = drafts.Select(draft => VersionIndex.KeyOf(draft.Number)).ToHashSet();
        var unnumbered = drafts.Where(draft => draft.Number.Length == 0)
            .GroupBy(draft => catalog[draft.Type].Numbering);
        foreach (var alike in unnumbered.OrderBy(pattern => pattern.Key, StringComparer.Ordinal).ToList())
        {
            var numbers = alike.Key.Length > 0
                ? await NumberPattern.DrawAsync(session, alike.Key, alike.Count(), given)
                : throw Refuse.Invalid($"Give a number: the type {alike.First().Type} has no numbering pattern.");
            alike.ToList().ForEach(draft => draft.Number = numbers.Dequeue());
        }

        foreach (var draft in drafts)
        {
            draft.Name = draft.Name.Length > 0 ? draft.Name : draft.Number;
            catalog[draft.Type].RequireComplete(draft);
        }
    }

    private static async Task InsertVersionsAsync(Session session, List<ObjectVersion> drafts)
    {
        await session.ExecuteAsync($"""
            INSERT INTO versions (id, master_id, revision, revision_order, series, one_off_of, iteration_id, state,
              phase, lifecycle, iteration, owner, create_time)
            SELECT *, 1, {session.Call.User}, {session.Now}
            FROM unnest({drafts.Column(d => d.Id)}, {drafts.Column(d => d.MasterId)}, {drafts.Column(d => d.Revision)},
              {drafts.Column(d => d.RevisionOrder)}, {drafts.Column(d => d.Series)}, {drafts.Column(d => d.OneOffOf)},
              {drafts.Column(d => d.IterationId)}, {drafts.Column(d => d.State)},
              {drafts.Column(d => d.Lifecycle.Phase)}, {drafts.Column(d => d.Lifecycle.ToByteArray())})
            """);
        await StampStore.RecordHistoryAsync(session, drafts.Column(draft => draft.Id));
    }

    private async Task AnnounceAsync(Session session, List<ObjectVersion> drafts, string eventName)
    {
        await guards.AskAsync(session, VersionEvents.NewVersion, drafts.Select(draft => draft.ToGuarded()));
        await session.LogAsync(eventName, drafts.Select(draft =>
            new Subject(draft.ToStampedSubject()) { Iterations = new() { Latest = draft.ToIterationRef() } }));
    }

    /// <summary>Replaces each draft's stamp, which is its predecessor's if it has one, with its own first.</summary>
    private async Task StampAsync(Session session, List<ObjectVersion> drafts)
    {
        var guarded = drafts.Select(draft => new GuardedObject(
            new ObjectVersion(draft) { State = "", Lifecycle = null }.ToGuarded())
        { Predecessor = draft.Lifecycle });
        var stamps = (await guards.AskAsync(session, VersionEvents.PreNewVersion, guarded)).FirstStamps;
        foreach (var (index, draft) in drafts.Index())
        {
            (draft.Lifecycle, draft.State, draft.Owner) = (stamps[index], stamps[index].State, session.Call.User);
        }
    }
}
