using Plm.Versioning.Folders;
using Plm.Versioning.Iterations;
using Plm.Versioning.Objects;
using Plm.Versioning.Reservations;
using Plm.Versioning.Structures;
using Plm.Versioning.V1;

namespace Plm.Versioning.Import;

/// <summary>Stores a file that has been read: new parts, and a new iteration of each assembly that differs.</summary>
internal sealed class BomWriter(
    AccessGate gate, NewVersions newVersions, WorkingCopies copies, Enforcement reservations, CycleCheck cycles)
{
    public async Task<ImportBomResponse> WriteAsync(
        Session session, ImportBomRequest request, BomFile file, Findings findings)
    {
        await CycleCheck.TakeTurnAsync(session);
        await FolderStore.HoldAsync(session, [request.Folder]);
        var existing = await LockExistingAsync(session, file, findings);
        var missing = file.Parts.Where(part => !existing.ContainsKey(part.Key))
            .Column(part => new NewObject { Number = part.Value.Number, Name = part.Value.Name });
        var created = await newVersions.CreateAsync(session, missing, request.Folder);
        var versions = existing.Values.Concat(created).ToDictionary(version => VersionIndex.KeyOf(version.Number));

        // A part that the file shows as a leaf keeps whatever lines it has.
        var listed = file.Parts.Where(part => part.Value.Children.Count > 0).ToDictionary(
            part => versions[part.Key].Id,
            part => part.Value.Children.ConvertAll(row => row.Line with { ChildId = versions[row.Key].MasterId }));
        foreach (var part in file.Parts.Values)
        {
            DesignatorList.Warnings(part.Children.Select(row => (row.Number, row.Line)))
                .ForEach(one => findings.Warn($"In {part.Number}, {one}"));
        }

        var fresh = created.FindAll(version => listed.ContainsKey(version.Id));
        await LineStore.InsertAsync(session, fresh.Select(version => (version.IterationId, listed[version.Id])));
        var changed = await UpdateAsync(
            session, [.. existing.Values.Where(v => listed.ContainsKey(v.Id))], listed, file);
        await copies.KeepAsync(session, changed, $"Imported from {request.FileName}", "checked-in");

        // Nothing that existed can lead to a new part but through an assembly that changed.
        await cycles.VerifyAsync(session, changed.Column(version => version.MasterId));
        return new ImportBomResponse
        {
            Roots = { file.Tops.Select(top => versions[VersionIndex.KeyOf(top.Number)].Number) },
            Mapping = { file.Map.Describe() },
            Lines = file.Lines,
            Levels = file.Depth,
            PartsCreated = created.Count,
            PartsChanged = changed.Count,
            PartsUnchanged = existing.Count - changed.Count,
            AttributeColumns = { file.AttributeNames },
            Warnings = { findings.Warnings },
        };
    }

    /// <summary>
    /// The file's line with the stored line's identity, and with whatever the file has no column for.
    /// </summary>
    private static BomLine Merge(BomLine? stored, BomLine listed, BomFile file) => stored is null ? listed : listed with
    {
        Id = stored.Id,
        NotFitted = stored.NotFitted || listed.NotFitted,
        Substitutes = stored.Substitutes,
        Unit = file.Map.Has(Headings.Unit) || listed.Unit != Units.Each ? listed.Unit : stored.Unit,
        FindNumber = file.Map.Has(Headings.FindNumber) ? listed.FindNumber : stored.FindNumber,
        Designators = file.Map.Has(Headings.Designators) ? listed.Designators : stored.Designators,
        Attributes = stored.Attributes == listed.Attributes ? stored.Attributes : AttributeSet.Of(stored.Attributes
            .ToDictionary()
            .Where(pair => !file.AttributeNames.Contains(pair.Key))
            .Concat(listed.Attributes.ToDictionary())),
    };

    private async Task<Dictionary<string, ObjectVersion>> LockExistingAsync(
        Session session, BomFile file, Findings findings)
    {
        var references = file.Parts.Values.Column(part => new ObjectRef { Number = part.Number });
        var masterIds = await VersionStore.FindMastersAsync(session, references, forWrite: true);
        var latest = await VersionStore.LatestAsync(session, masterIds);
        var readable = await gate.AllowsAsync(session.Call, Permissions.Read, latest);
        foreach (var (version, isReadable) in latest.Zip(readable))
        {
            var part = file.Parts[VersionIndex.KeyOf(version.Number)];
            if (!isReadable || !version.TypePath.Contains("part"))
            {
                var holder = isReadable ? $"a {version.Type}" : "something that you may not read";
                findings.Fault(
                    part.Line, file.Map.ColumnOf(Headings.Number), $"{part.Number} is the number of {holder}.");
            }
            else if (part.Name.Length > 0 && part.Name != version.Name)
            {
                findings.Warn(
                    $"line {part.Line} calls {part.Number} '{part.Name}'. It keeps its name, '{version.Name}'.");
            }
        }

        findings.ThrowIfFaulty();
        return latest.ToDictionary(version => VersionIndex.KeyOf(version.Number));
    }

    /// <summary>Gives a working copy with the file's lines to each assembly that differs, and returns those.</summary>
    private async Task<List<ObjectVersion>> UpdateAsync(
        Session session, List<ObjectVersion> assemblies, Dictionary<long, List<BomLine>> listed, BomFile file)
    {
        var stored = await LineStore.LoadAsync(session, assemblies.Select(version => version.IterationId));
        var merged = assemblies.ToDictionary(version => version.Id, version => LinePairs
            .Match(stored[version.IterationId], listed[version.Id])
            .Where(pair => pair.Right is not null)
            .Select(pair => Merge(pair.Left, pair.Right!, file))
            .ToList());
        var changed = assemblies.FindAll(
            version => !stored[version.IterationId].ToHashSet().SetEquals(merged[version.Id]));
        changed.ForEach(version => version.RequireEditable("import new lines into"));
        await gate.RequireAsync(session.Call, Permissions.Modify, changed);
        await reservations.RequireUnreservedAsync(session, changed);
        var drafts = await WorkingCopies.OpenAsync(session, changed);
        await LineStore.ReplaceAsync(session, drafts.ConvertAll(draft => (draft.IterationId, merged[draft.Id])));
        return changed;
    }
}
