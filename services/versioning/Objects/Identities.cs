using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.Search;
using Plm.Versioning.V1;

namespace Plm.Versioning.Objects;

/// <summary>Numbers and names, which all revisions of an object share.</summary>
internal sealed class Identities(Finder finder)
{
    /// <summary>Refuses numbers that two of these objects, or one of these and any other, would have.</summary>
    public static async Task RequireFreeAsync(Session session, List<ObjectVersion> objects)
    {
        var keys = objects.Column(version => VersionIndex.KeyOf(version.Number, version.Sandbox));
        var seen = (await session.QueryAsync(
            $"""
            SELECT number_key FROM masters WHERE number_key = ANY({keys})
              AND id NOT IN (SELECT unnest({objects.Column(version => version.MasterId)}))
            """,
            row => row.Text("number_key"))).ToHashSet();
        if (Array.FindIndex(keys, key => !seen.Add(key)) is >= 0 and var taken)
        {
            throw Refuse.Exists("number", objects[taken].Number);
        }
    }

    /// <summary>Keeps the identities that some masters have had until now.</summary>
    public static Task RetireAsync(Session session, long[] masterIds) => session.ExecuteAsync($"""
        INSERT INTO former_identities
        SELECT id, number, number_key, name, {session.Now} FROM masters WHERE id = ANY({masterIds})
        """);

    public async Task<List<ObjectVersion>> RenameAsync(Session session, IReadOnlyList<Rename> renames)
    {
        var (found, versions) = await finder.LockEachAsync(session, renames, rename => rename.Object);
        var revisions = found.Revisions.SelectMany(all => all).ToList();
        if (found.Revisions.Count < versions.Count)
        {
            throw Refuse.Invalid("An object is listed twice.");
        }

        await finder.RequireOnAllRevisionsAsync(session, found, Permissions.ModifyIdentity);
        if (revisions.Find(version => version.Lifecycle.Locked) is { } locked)
        {
            throw Refuse.Cannot(ErrorReason.Locked, "rename", locked, $"it is {locked.State}");
        }

        versions.FindAll(version => version.OriginalId != 0).ForEach(copy => copy.RequireOutsideSandbox("rename"));
        var renamed = versions.Zip(renames, (version, rename) => new ObjectVersion(version)
        {
            Number = rename.Number.Length > 0 ? Names.Label("the number", rename.Number) : version.Number,
            Name = Names.Prose("the name", rename.Name) is { Length: > 0 } name ? name : version.Name,
        }).ToList();
        await RequireFreeAsync(session, renamed);
        await RetireAsync(session, renamed.Column(version => version.MasterId));
        await session.ExecuteAsync($"""
            UPDATE masters SET number = new.number, number_key = new.key, name = new.name, search_key = new.search
            FROM unnest({renamed.Column(v => v.MasterId)}, {renamed.Column(v => v.Number)},
              {renamed.Column(v => VersionIndex.KeyOf(v.Number, v.Sandbox))}, {renamed.Column(v => v.Name)},
              {renamed.Column(SearchKeys.OfIdentity)}) AS new (id, number, key, name, search)
            WHERE masters.id = new.id
            """);
        await session.ExecuteAsync($"""
            UPDATE masters copy SET number = m.number, name = m.name,
                number_key = split_part(copy.number_key, chr(10), 1) || chr(10) || m.number_key
            FROM masters m WHERE m.id = ANY({renamed.Column(v => v.MasterId)}) AND copy.original_master_id = m.id
                AND copy.original_master_id <> 0
            """);
        await VersionStore.TouchAsync(session, revisions);
        await session.LogAsync("renamed", renamed.Zip(versions, (now, was) =>
            new Subject(now.ToSubject()) { Details = { ["previous_number"] = was.Number } }));
        return versions;
    }
}
