using Plm.Hooks.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Platform.Text;
using Plm.Versioning.Folders;
using Plm.Versioning.Iterations;
using Plm.Versioning.Types;
using Plm.Versioning.V1;
using Plm.Versioning.Views;

namespace Plm.Versioning.Objects;

/// <summary>Creates objects and revisions.</summary>
internal sealed class NewVersions(AccessGate gate, Guards guards)
{
    public async Task<List<ObjectVersion>> CreateAsync(
        Session session, IReadOnlyList<NewObject> objects, string defaultFolder, string sandbox = "")
    {
        var catalog = await TypeCatalog.LoadAsync(session);
        var paths = objects.Column(given => given.Folder.Length > 0 ? given.Folder : defaultFolder);
        var folders = await FolderStore.HoldAsync(session, paths);
        var ids = await Ids.DrawAsync(session, 3 * objects.Count);
        var drafts = objects.Select((given, index) => Draft(given, catalog, folders[paths[index]], ids)).ToList();
        var views = await ViewTree.LoadAsync(session);
        foreach (var (draft, given) in drafts.Zip(objects))
        {
            (draft.View, draft.Sandbox) = (ViewOf(given, draft, views), sandbox);
            if (sandbox.Length > 0 && draft.IsChangeItem)
            {
                throw Refuse.Invalid("A sandbox holds parts and documents.");
            }
        }

        await NumberAsync(session, drafts, catalog);
        await StampAsync(session, drafts);
        await gate.RequireAsync(session.Call, Permissions.Create, drafts);
        await gate.RequireAsync(
            session.Call, Permissions.Administer, [.. drafts.Where((_, index) => objects[index].Team.Length > 0)]);
        await DraftStore.InsertMastersAsync(session, drafts);
        await DraftStore.InsertVersionsAsync(session, drafts);
        await ContentStore.InsertFirstAsync(session, drafts);
        await AnnounceAsync(session, drafts, "created");
        return drafts;
    }

    public async Task<List<ObjectVersion>> ReviseAsync(Session session, Found found, bool oneOff)
    {
        found.Named.ForEach(version => version.RequireOutsideSandbox("revise"));
        found.Named.ForEach(version => version.RequireAtRest("revise"));
        await gate.RequireAsync(session.Call, Permissions.Revise, found.Named);
        var catalog = await TypeCatalog.LoadAsync(session);
        var revisions = found.Revisions.SelectMany(all => all).GroupBy(version => (version.MasterId, version.View))
            .ToDictionary(all => all.Key, all => all.ToList());
        var drafts = found.Named.ConvertAll(version =>
        {
            var siblings = revisions[(version.MasterId, version.View)];
            siblings.Add(oneOff
                ? RevisionLabels.OneOffOf(version, siblings)
                : RevisionLabels.Successor(version, siblings, catalog));
            return siblings[^1];
        });
        await DeriveAsync(session, drafts);

        // A decision that took these for the latest revisions must not commit now.
        await VersionStore.TouchAsync(session, found.Named);
        await AnnounceAsync(session, drafts, "revised");
        return drafts;
    }

    /// <summary>
    /// The same locked versions in the same order, with the next revision in place of each frozen one.
    /// </summary>
    public async Task<List<ObjectVersion>> ThawAsync(Session session, List<ObjectVersion> versions)
    {
        var revised = new Dictionary<long, ObjectVersion>();
        foreach (var frozen in versions.Where(one => one.Lifecycle.NeedsRevising).GroupBy(one => one.OneOffOf != 0))
        {
            var all = await VersionStore.LoadAsync(session, frozen.Select(one => one.MasterId), viewer: "");
            (await ReviseAsync(session, new([.. frozen], all.ToLookup(one => one.MasterId)), oneOff: frozen.Key))
                .ForEach(next => revised[next.MasterId] = next);
        }

        return versions.ConvertAll(one => revised.GetValueOrDefault(one.MasterId, one));
    }

    /// <summary>Stores versions that start a life cycle of their own, each with some content.</summary>
    public async Task<List<ObjectVersion>> BranchAsync(
        Session session, List<ObjectVersion> drafts, string eventName, List<Content> contents)
    {
        foreach (var (draft, content) in drafts.Zip(contents))
        {
            draft.Lifecycle = null;
            draft.Attributes.Clear();
            draft.Attributes.Add(content.Attributes.ToDictionary());
        }

        await DeriveAsync(session, drafts);
        await ContentStore.ReplaceAsync(
            session, drafts.Select(draft => draft.IterationId).Zip(contents).ToDictionary());
        await AnnounceAsync(session, drafts, eventName);
        return drafts;
    }

    /// <summary>Gives a sandbox its own copy of each version.</summary>
    public async Task<List<ObjectVersion>> CopyAsync(Session session, List<ObjectVersion> originals, string sandbox)
    {
        var ids = await Ids.DrawAsync(session, originals.Count);
        var drafts = originals.ConvertAll(original => new ObjectVersion(original)
        {
            MasterId = ids.Dequeue(),
            OriginalMasterId = original.MasterId,
            OriginalId = original.Id,
            Sandbox = sandbox,
            Lifecycle = null,
        });
        await DraftStore.InsertMastersAsync(session, drafts);
        await DeriveAsync(session, drafts);
        await AnnounceAsync(session, drafts, "created");
        return drafts;
    }

    /// <summary>Stores each draft as a new version, with a copy of the iteration that it names.</summary>
    private async Task DeriveAsync(Session session, List<ObjectVersion> drafts)
    {
        var (sources, ids) =
            (drafts.Column(draft => draft.IterationId), await Ids.DrawAsync(session, 2 * drafts.Count));
        drafts.ForEach(draft =>
            (draft.Id, draft.IterationId, draft.Iteration, draft.Sandboxed) = (ids.Dequeue(), ids.Dequeue(), 1, false));
        await StampAsync(session, drafts);
        await DraftStore.InsertVersionsAsync(session, drafts);
        await ContentStore.CopyAsync(session, sources, drafts, isFirst: true);
    }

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
            Lifecycle = given.Team.Length > 0 ? new() { Team = given.Team.Trim() } : null,
            DomainId = folder.DomainId,
            Folder = folder.Path,
            Container = folder.Container,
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

    private static string ViewOf(NewObject given, ObjectVersion draft, ViewTree views) =>
        given.View.Trim().ToLowerInvariant() switch
        {
            "" when draft.TypePath.Contains("part") => ViewTree.Default,
            "" or ViewTree.None => "",
            _ => views.Parse(given.View),
        };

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
            new ObjectVersion(draft) { State = "", Lifecycle = null, Owner = session.Call.User }.ToGuarded())
        { Predecessor = draft.Lifecycle });
        var stamps = (await guards.AskAsync(session, VersionEvents.PreNewVersion, guarded)).FirstStamps;
        foreach (var (index, draft) in drafts.Index())
        {
            (draft.Lifecycle, draft.State, draft.Owner) = (stamps[index], stamps[index].State, session.Call.User);
        }
    }
}
