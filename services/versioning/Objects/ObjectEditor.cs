using Plm.Versioning.Iterations;
using Plm.Versioning.Structures;
using Plm.Versioning.Types;
using Plm.Versioning.V1;

namespace Plm.Versioning.Objects;

/// <summary>The attributes, files and links of working copies.</summary>
internal sealed class ObjectEditor(Finder finder, AccessGate gate, WorkingCopies workingCopies)
{
    public async Task<List<ObjectVersion>> EditAsync(Session session, IReadOnlyList<ObjectEdit> edits)
    {
        if (edits.Any(edit => edit.AddLinks.Count > 0))
        {
            await CycleCheck.TakeTurnAsync(session);
        }

        var (_, copies) = await finder.LockEachAsync(session, edits, edit => edit.Object);
        copies.ForEach(copy => copy.RequireWorkingCopy("edit"));
        await gate.RequireAsync(session.Call, Permissions.Modify, copies);
        await gate.RequireAsync(
            session.Call, Permissions.ModifyContent, [.. copies.Where((_, i) => edits[i].RemoveFiles.Count > 0)]);
        var linked = edits.Zip(copies).SelectMany(
            pair => pair.First.AddLinks.Concat(pair.First.RemoveLinks), (pair, link) => DocumentOf(link, pair.Second));
        var documents = new VersionIndex((await finder.ReadAsync(session, [.. linked])).Named);
        var catalog = await TypeCatalog.LoadAsync(session);
        var contents = await ContentStore.LoadAsync(session, copies.Column(copy => copy.IterationId), withLines: false);
        var edited = copies.Zip(
            edits, (copy, edit) => Apply(contents[copy.IterationId], edit, copy, catalog, documents));
        await workingCopies.EditAsync(session, copies, open =>
            ContentStore.ReplaceAsync(session, open.Select(copy => copy.IterationId).Zip(edited).ToDictionary()));
        return copies;
    }

    public async Task<IEnumerable<Link>> ListLinksAsync(Session session, ObjectRef? reference)
    {
        var version = await finder.ReadOneAsync(session, reference);
        var own =
            (await ContentStore.LoadAsync(session, [version.IterationId], withLines: false))[version.IterationId].Links;
        var incoming = await session.QueryAsync(
            $"""
            SELECT kind, v.id FROM links JOIN iterations i ON i.id = iteration_id
            JOIN versions v ON v.id = i.version_id AND v.iteration_id = i.id
            JOIN masters m ON m.id = v.master_id AND m.sandbox = {version.Sandbox} AND v.end_time IS NULL
            WHERE document_id = {version.IdentityId} AND document_version_id IN (0, {version.Id}, {version.OriginalId})
            ORDER BY v.id, kind
            """,
            row => (Kind: (LinkKind)row.Get<int>("kind"), Object: ObjectRef.ToVersion(row.Id("id"))));
        var self = ObjectRef.ToVersion(version.Id);
        var all = own.Select(link => (link.Kind, Object: self, link.Document))
            .Concat(incoming.Select(link => (link.Kind, link.Object, Document: self)))
            .ToList();
        var ends = (await finder.ReadAsync(
            session, [.. all.SelectMany(l => new[] { l.Object, l.Document })], allowMissing: true));
        var (index, readable) =
            (new VersionIndex([.. ends.Revisions.SelectMany(of => of)]), ends.Named.Select(v => v.Id).ToHashSet());
        return all.Select(link =>
            new Link { Kind = link.Kind, Object = index.Find(link.Object), Document = index.Find(link.Document) })
            .Where(link => readable.Contains(link.Object?.Id ?? 0) && readable.Contains(link.Document?.Id ?? 0));
    }

    private static Content Apply(
        Content content, ObjectEdit edit, ObjectVersion copy, TypeCatalog catalog, VersionIndex documents)
    {
        if (edit.RemoveFiles.Except(content.Files.Select(file => file.Name)).FirstOrDefault() is { } absent)
        {
            throw Refuse.NotFound($"file on {copy.Label} called", absent);
        }

        var added = edit.AddLinks.Select(link => Parse(link, copy, documents)).ToList();
        var removed = edit.RemoveLinks.Select(link => Parse(link, copy, documents).Key).ToList();
        return removed.Except(content.Links.Select(link => link.Key)).Any()
            ? throw new RefusalException(ErrorReason.NotFound, $"{copy.Label} has no such link.")
            : content with
            {
                Attributes = catalog[copy.Type].Amend(copy.Attributes, edit.Attributes),
                Files = content.Files.FindAll(file => !edit.RemoveFiles.Contains(file.Name)),
                Links = [.. added.UnionBy(content.Links.ExceptBy(removed, link => link.Key), link => link.Key)],
            };
    }

    private static ObjectRef DocumentOf(LinkEdit link, ObjectVersion owner) =>
        new(link.Document ?? new()) { Sandbox = owner.Sandbox };

    private static DocumentLink Parse(LinkEdit link, ObjectVersion owner, VersionIndex documents)
    {
        var document = documents.Find(DocumentOf(link, owner))!;
        owner.RequireReaches(document);
        if (!document.TypePath.Contains("document") || document.IdentityId == owner.IdentityId)
        {
            throw Refuse.Invalid($"A link leads to a document other than its owner, and {document.Number} is not one.");
        }

        return link.Kind switch
        {
            LinkKind.Describes =>
                new(link.Kind, document.IdentityId, document.OriginalId != 0 ? document.OriginalId : document.Id),
            LinkKind.References => new(link.Kind, document.IdentityId, 0),
            _ => throw Refuse.Field("the link's kind", "describes or references", $"{link.Kind}"),
        };
    }
}
