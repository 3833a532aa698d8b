using System.Security.Cryptography;
using Plm.Hooks.V1;
using Plm.Platform.Text;
using Plm.Versioning.Catalog;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>Stores a file's bytes durably under their hash.</summary>
internal delegate Task KeepBytes(ReadOnlyMemory<byte> bytes, string sha256, CancellationToken cancellation);

/// <summary>
/// Applies the guards' amendments to merged iterations. The rules of editing hold for them, but the permissions of the
/// user who merges do not.
/// </summary>
internal sealed class MergeAmendments(CycleCheck cycles, KeepBytes keepBytes, Limits limits)
{
    public async Task ApplyAsync(
        Session session, List<Version> merged, Dictionary<IterationId, Content> contents, IEnumerable<Amendment> given)
    {
        var byVersion = given.ToLookup(amendment => new VersionId(amendment.VersionId));
        var edits = merged.SelectMany(version => byVersion[version.Id].Select(one => EditOf(version, one))).ToList();
        if (edits.Count == 0)
        {
            return;
        }

        try
        {
            await StoreAsync(session, edits, contents);
        }
        catch (RefusalException refusal) when (refusal.Reason != ErrorReason.Unavailable)
        {
            // The user has asked for none of this, and must learn whom to turn to.
            throw new RefusalException(refusal.Reason, $"A guard's amendment of the merge fails. {refusal.Message}")
            {
                Subject = refusal.Subject,
                Expected = refusal.Expected,
                Found = refusal.Found,
                Remedy = "Tell an administrator.",
            };
        }
    }

    private static Edit EditOf(Version version, Amendment amendment)
    {
        static LinkChange ChangeOf(LinkEdit edit) => new((LinkKind)edit.Kind, edit.Document.ToModel());

        var change = new ObjectChange(
            VersionRef.To(version.Id),
            amendment.Attributes,
            amendment.RemoveFiles,
            amendment.AddLinks.Column(ChangeOf),
            amendment.RemoveLinks.Column(ChangeOf));
        return new(version, change, amendment.Lines.Column(line => line.ToModel()), amendment.PutFiles);
    }

    private static async Task<Found> FindNamedAsync(Session session, List<Edit> edits)
    {
        var references = edits.SelectMany(edit => edit.Parts.Concat(edit.Change.DocumentsFor(edit.Version))).ToList();
        var masterIds = references.Count > 0 ? await MasterStore.FindAsync(session, references) : [];
        var versions = await VersionStore.LoadAsync(session, masterIds);
        return new(versions, versions.ToLookup(version => version.MasterId));
    }

    private static List<Line> LinesAfter(Edit edit, IReadOnlyList<Line> lines, Found named)
    {
        foreach (var part in edit.Parts)
        {
            edit.Version.RequireReaches(named[part]);
        }

        return new LineEditing(edit.Version, part => named[edit.BesideParent(part)]).Apply(lines, edit.Lines);
    }

    private async Task StoreAsync(Session session, List<Edit> edits, Dictionary<IterationId, Content> contents)
    {
        var catalog = await TypeStore.LoadAsync(session);
        var named = await FindNamedAsync(session, edits);
        var amended = new Dictionary<IterationId, Content>(contents);
        foreach (var edit in edits)
        {
            var version = edit.Version;
            var type = catalog[version.Type];
            var before = amended[version.IterationId];
            var rest = edit.Change.ApplyTo(before.WithoutLines, version, type, named);
            type.RequireComplete(version.Number, rest.Attributes);
            var lines = LinesAfter(edit, before.Lines, named);
            var files = (await KeepAsync(session, edit.Files)).UnionBy(rest.Files, file => file.Name);
            amended[version.IterationId] = new(rest.Attributes, [.. files], rest.Links, lines);
        }

        var versions = edits.Select(edit => edit.Version).DistinctBy(version => version.Id).ToList();
        await ContentStore.ReplaceAsync(session, versions, versions.ConvertAll(one => amended[one.IterationId]));
        var growing = edits.Where(edit => edit.Lines.Any(line => line.AddsUse));
        await cycles.VerifyAsync(session, growing.Select(edit => edit.Version));
    }

    private async Task<List<StoredFile>> KeepAsync(Session session, IEnumerable<NewFile> files)
    {
        var kept = new List<StoredFile>();
        foreach (var file in files)
        {
            if (file.Content.Length > limits.FileBytes)
            {
                throw Refuse.Limit(nameof(limits.FileBytes), limits.FileBytes);
            }

            var sha256 = Convert.ToHexStringLower(SHA256.HashData(file.Content.Span));
            kept.Add(new(Names.Label("the file's name", file.Name), sha256, file.Content.Length));
            if (!session.IsDryRun)
            {
                // Until the commit no row holds the bytes, so they could be freed meanwhile.
                await BlobUseStore.LockAsync(session, [sha256]);
                await keepBytes(file.Content.Memory, sha256, session.Call.Cancellation);
            }
        }

        return kept;
    }

    private sealed record Edit(Version Version, ObjectChange Change, LineChange[] Lines, IReadOnlyList<NewFile> Files)
    {
        public IEnumerable<VersionRef> Parts => Lines.SelectMany(line => line.Parts).Select(BesideParent);

        public VersionRef BesideParent(VersionRef part) => part with { Sandbox = Version.Sandbox?.Text ?? "" };
    }
}
