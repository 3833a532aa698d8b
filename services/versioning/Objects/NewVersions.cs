using Google.Protobuf;
using Plm.Hooks.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Platform.Text;
using Plm.Versioning.Folders;
using Plm.Versioning.Stamps;
using Plm.Versioning.Structures;
using Plm.Versioning.V1;

namespace Plm.Versioning.Objects;

/// <summary>Creates objects and revisions.</summary>
internal sealed class NewVersions(AccessGate gate, Guards guards)
{
    public const string GuardedEvent = "pre-new-version";

    public async Task<List<ObjectVersion>> CreateAsync(
        Session session, IReadOnlyCollection<NewObject> objects, FolderNode folder, bool dryRun = false)
    {
        var types = (await VersionStore.ListTypesAsync(session, includeAbstract: false)).ToDictionary(t => t.Name);
        var ids = await Ids.DrawAsync(session, 3 * objects.Count);
        var drafts = objects.Select(given => Draft(given, types, folder, ids)).ToList();
        drafts.ForEach(draft => draft.Owner = session.Call.User);
        await StampAsync(session, drafts, dryRun);
        await gate.RequireAsync(session.Call, Permissions.Create, drafts);
        var inserted = await session.QueryAsync(
            $"""
            INSERT INTO masters (id, number, number_key, name, type, folder_id, domain_id, inherits_domain)
            SELECT *, {folder.Id}, {folder.DomainId}, true
            FROM unnest({drafts.Column(d => d.MasterId)}, {drafts.Column(d => d.Number)},
              {drafts.Column(d => VersionIndex.KeyOf(d.Number))}, {drafts.Column(d => d.Name)},
                {drafts.Column(d => d.Type)})
            ON CONFLICT (number_key) DO NOTHING RETURNING id
            """,
            row => row.Id("id"));
        if (drafts.ExceptBy(inserted, draft => draft.MasterId).FirstOrDefault() is { } taken)
        {
            throw Refuse.Exists("number", taken.Number);
        }

        await InsertAsync(session, drafts, "created");
        return drafts;
    }

    public async Task<List<ObjectVersion>> ReviseAsync(Session session, Found found)
    {
        foreach (var version in found.Named)
        {
            if (found.Revisions[version.MasterId].Last().Id != version.Id)
            {
                throw Refuse.Cannot(ErrorReason.WrongState, "revise", version, "it has a later revision");
            }

            version.RequireAtRest("revise");
        }

        await gate.RequireAsync(session.Call, Permissions.Revise, found.Named);
        var ids = await Ids.DrawAsync(session, 2 * found.Named.Count);
        var drafts = found.Named.ConvertAll(version => new ObjectVersion(version)
        {
            Id = ids.Dequeue(),
            IterationId = ids.Dequeue(),
            Iteration = 1,
            RevisionOrder = version.RevisionOrder + 1,
            Revision = RevisionSeries.LabelOf(version.RevisionOrder + 1),
            Owner = session.Call.User,
        });
        await StampAsync(session, drafts, dryRun: false);
        await InsertAsync(session, drafts, "revised");
        await LineStore.CopyAsync(session, found.Named.Column(v => v.IterationId), drafts.Column(d => d.IterationId));

        // A decision that took these for the latest revisions must not commit now.
        await VersionStore.TouchAsync(session, found.Named);
        return drafts;
    }

    private static ObjectVersion Draft(
        NewObject given, Dictionary<string, ObjectType> types, FolderNode folder, Queue<long> ids)
    {
        var type = types.GetValueOrDefault(given.Type.Length > 0 ? given.Type : "part")
            ?? throw Refuse.Field("the type", $"one of {string.Join(", ", types.Keys)}", given.Type);
        var number = Names.Label("the number", given.Number);
        return new ObjectVersion
        {
            MasterId = ids.Dequeue(),
            Id = ids.Dequeue(),
            IterationId = ids.Dequeue(),
            Number = number,
            Name = Names.Prose("the name", given.Name) is { Length: > 0 } name ? name : number,
            Type = type.Name,
            TypePath = { type.Path },
            Revision = RevisionSeries.LabelOf(1),
            RevisionOrder = 1,
            Iteration = 1,
            DomainId = folder.DomainId,
        };
    }

    private static async Task InsertAsync(Session session, List<ObjectVersion> drafts, string eventName)
    {
        var user = session.Call.User;
        await session.ExecuteAsync($"""
            INSERT INTO versions
              (id, master_id, revision, revision_order, iteration_id, state, lifecycle, iteration, owner, create_time)
            SELECT *, 1, {user}, {session.Now}
            FROM unnest({drafts.Column(d => d.Id)}, {drafts.Column(d => d.MasterId)}, {drafts.Column(d => d.Revision)},
              {drafts.Column(d => d.RevisionOrder)}, {drafts.Column(d => d.IterationId)}, {drafts.Column(d => d.State)},
              {drafts.Column(d => d.Lifecycle.ToByteArray())})
            """);
        await session.ExecuteAsync($"""
            INSERT INTO iterations (id, version_id, number, author, note, check_in_time)
            SELECT *, 1, {user}, '', {session.Now}
            FROM unnest({drafts.Column(d => d.IterationId)}, {drafts.Column(d => d.Id)})
            """);
        await StampStore.RecordHistoryAsync(session, drafts.Column(draft => draft.Id));
        await session.LogAsync(eventName, drafts.Select(draft => draft.ToStampedSubject()));
    }

    /// <summary>Replaces each draft's stamp, which is its predecessor's if it has one, with its own first.</summary>
    private async Task StampAsync(Session session, List<ObjectVersion> drafts, bool dryRun)
    {
        var guarded = drafts.ConvertAll(draft => new GuardedObject
        {
            Subject = new Subject(draft.ToSubject()) { State = "", Phase = "" },
            TypePath = { draft.TypePath },
            Predecessor = draft.Lifecycle,
        });
        var stamps = (await guards.AskAsync(session, GuardedEvent, guarded, dryRun)).FirstStamps;
        foreach (var (index, draft) in drafts.Index())
        {
            (draft.Lifecycle, draft.State) = (stamps[index], stamps[index].State);
        }
    }
}
