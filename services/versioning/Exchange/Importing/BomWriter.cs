using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Notation;
using Plm.Versioning.Folders;
using Plm.Versioning.Iterations;
using Plm.Versioning.Objects;
using Plm.Versioning.Reservations;
using Plm.Versioning.Structures;
using Plm.Versioning.V1;
using Plm.Versioning.Views;

namespace Plm.Versioning.Exchange.Importing;

/// <summary>Stores a file that has been read: new parts, and a new iteration of each assembly that differs.</summary>
internal sealed class BomWriter(
    AccessGate gate,
    Finder finder,
    NewVersions newVersions,
    WorkingCopies copies,
    Enforcement reservations,
    CycleCheck cycles,
    NoticeImport notices)
{
    private const int DifferencesShown = 2000;
    private const int WarningsShown = 200;

    public async Task<ImportBomResponse> WriteAsync(
        Session session, ImportBomRequest request, IncomingStructure file, Report report)
    {
        var findings = new Findings(file.FileName);
        await report("Finding existing parts", 15);
        await CycleCheck.TakeTurnAsync(session);
        await FolderStore.HoldAsync(session, [request.Folder]);
        var notice = await notices.LockAsync(session, request);
        var tree = await ViewTree.LoadAsync(session);
        var views = request.View.Length > 0 ? tree.Chain(tree.Parse(request.View)) : [];
        var existing = await LockExistingAsync(session, file, views, findings);

        await report("Creating parts", 25);
        var missing = file.Parts.Where(part => !existing.ContainsKey(part.Key))
            .Column(part => new NewObject { Number = part.Value.Number, Name = part.Value.Name, View = request.View });
        var created = await newVersions.CreateAsync(session, missing, request.Folder);
        var versions = existing.Values.Concat(created).ToDictionary(version => VersionIndex.KeyOf(version.Number));

        await report("Storing lines", 70);
        var listed = LinesOf(file, versions, findings);
        var fresh = created.FindAll(version => listed.ContainsKey(version.MasterId));
        await LineStore.InsertAsync(session, fresh.Select(version => (version.IterationId, listed[version.MasterId])));

        await report("Updating assemblies", 90);
        var assemblies = existing.Values.Where(version => listed.ContainsKey(version.MasterId)).ToList();
        var updates = await CompareAsync(session, assemblies, listed, file, findings);
        if (views is [var view, ..] && updates.Find(update => update.Assembly.View != view) is { } above)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState, "import new lines into", above.Assembly, $"it has no version in {view}",
                "Branch it first.");
        }

        var changed = await UpdateAsync(session, updates, notice is not null, request.FileName);
        var answer = await DescribeAsync(session, updates);
        if (notice is not null)
        {
            var unchanged = assemblies.ExceptBy(changed.Select(one => one.MasterId), one => one.MasterId).ToList();
            (await notices.AttachAsync(session, notice, request, changed, created, unchanged)).ForEach(findings.Warn);
        }

        return new(answer)
        {
            Roots = { file.Hierarchy.Tops.Select(top => versions[VersionIndex.KeyOf(top.Number)].Number) },
            Mapping = { file.FieldSources.ToDictionary() },
            Lines = file.LinesRead,
            Levels = file.Hierarchy.Depth,
            PartsCreated = created.Count,
            PartsChanged = changed.Count,
            PartsUnchanged = existing.Count - changed.Count,
            AttributeColumns = { file.AttributeNames },
            Warnings = { Abridge([.. file.Warnings, .. findings.Warnings]) },
        };
    }

    private static IEnumerable<string> Abridge(List<string> warnings) => warnings.Count <= WarningsShown
        ? warnings
        : warnings.Take(WarningsShown).Append($"... and {warnings.Count - WarningsShown} more.");

    /// <summary>By master id. A part that the file shows as a leaf is left out, and so keeps its lines.</summary>
    private static Dictionary<long, List<BomLine>> LinesOf(
        IncomingStructure file, Dictionary<string, ObjectVersion> versions, Findings findings)
    {
        var listed = new Dictionary<long, List<BomLine>>();
        foreach (var (key, assembly) in file.Parts.Where(part => part.Value.IsAssembly))
        {
            var lines = assembly.Lines.Select(line => NewLine(line, versions)).ToList();
            DesignatorList.Warnings(assembly.Lines.Select(line => line.Child).Zip(lines))
                .ForEach(one => findings.Warn($"In {assembly.Number}, {one}"));
            listed.Add(versions[key].MasterId, lines);
        }

        return listed;
    }

    private static BomLine NewLine(IncomingLine line, Dictionary<string, ObjectVersion> versions) => new(
        0, versions[line.ChildKey].MasterId, line.Quantity, line.Unit, line.FindNumber, line.Designators,
        line.Attributes)
    {
        NotFitted = line.NotFitted,
        Substitutes = IdSet.Of(line.SubstituteKeys.Select(key => versions[key].MasterId)),
    };

    /// <summary>The file's line with the stored line's identity, and whatever the file does not state.</summary>
    private static BomLine Merge(
        BomLine stored, BomLine listed, IncomingLine row, IncomingStructure file) => listed with
        {
            Id = stored.Id,
            NotFitted = listed.NotFitted || (stored.NotFitted && !SaysIfFitted(file, row, stored)),
            Substitutes = row.States(StatedFields.Substitutes) ? listed.Substitutes : stored.Substitutes,
            Unit = row.States(StatedFields.Unit) ? listed.Unit : stored.Unit,
            FindNumber = row.States(StatedFields.FindNumber) ? listed.FindNumber : stored.FindNumber,
            Designators = row.States(StatedFields.Designators) ? listed.Designators : stored.Designators,
            Attributes = stored.Attributes == listed.Attributes ? stored.Attributes : AttributeSet.Of(stored.Attributes
            .ToDictionary()
            .Where(pair => !file.AttributeNames.Contains(pair.Key))
            .Concat(listed.Attributes.ToDictionary())),
        };

    /// <summary>Whether the file states it, or the attribute in which the line was marked before.</summary>
    private static bool SaysIfFitted(IncomingStructure file, IncomingLine row, BomLine stored) =>
        row.States(StatedFields.Fitting)
        || stored.Attributes.ToDictionary()
        .Any(one => file.AttributeNames.Contains(one.Key) && FittingMarks.IsMark(one.Value));

    private async Task<Dictionary<string, ObjectVersion>> LockExistingAsync(
        Session session, IncomingStructure file, string[] views, Findings findings)
    {
        var references = file.Parts.Values.Column(part => new ObjectRef { Number = part.Number });
        var masterIds = await VersionStore.FindMastersAsync(session, references, forWrite: true);
        var picker = VersionPicker.Latest with { Views = views };
        var latest = (await VersionStore.LoadAsync(session, masterIds, viewer: "")).GroupBy(version => version.MasterId)
            .Select(all => picker.Choose(all).Version ?? all.Last()).ToList();
        var readable = await gate.AllowsAsync(session.Call, Permissions.Read, latest);
        foreach (var (version, isReadable) in latest.Zip(readable))
        {
            var part = file.PartOf(version.Number);
            if (!isReadable || !version.TypePath.Contains("part"))
            {
                var holder = isReadable ? $"a {version.Type}" : "something that you may not read";
                findings.Fault(part.Origin, $"{part.Number} is the number of {holder}.");
            }
            else if (part.Name.Length > 0 && part.Name != version.Name)
            {
                findings.Warn(
                    $"line {part.Origin.Line} calls {part.Number} '{part.Name}'. "
                    + $"It keeps its name, '{version.Name}'.");
            }
        }

        findings.ThrowIfFaulty();
        return latest.ToDictionary(version => VersionIndex.KeyOf(version.Number));
    }

    private static async Task<List<Update>> CompareAsync(
        Session session, List<ObjectVersion> assemblies, Dictionary<long, List<BomLine>> listed,
        IncomingStructure file, Findings findings)
    {
        BomLine? After(BomLine? stored, BomLine? line, IncomingLine? row)
        {
            var merged = stored is null || line is null ? line : Merge(stored, line, row!, file);
            if (merged is { NotFitted: true } && !line!.NotFitted)
            {
                findings.Warn(
                    $"line {row!.Origin.Line}: {row.Child} stays not fitted, since no column says otherwise. "
                    + "To fit it, use plm line set with --fitted yes.");
            }

            return merged;
        }

        // The pairs start with the file's lines, in the order of its rows.
        var stored = await LineStore.LoadAsync(session, assemblies.Select(version => version.IterationId));
        var updates =
            from version in assemblies
            let rows = file.PartOf(version.Number).Lines
            let pairs = LinePairs.Match(stored[version.IterationId], listed[version.MasterId])
            select new Update(version, [.. pairs.Select((pair, index) =>
                (pair.Left, After(pair.Left, pair.Right, rows.ElementAtOrDefault(index))))]);
        return [.. updates.Where(update => update.Pairs.Exists(pair => pair.Before != pair.After))];
    }

    private async Task<List<ObjectVersion>> UpdateAsync(
        Session session, List<Update> updates, bool mayRevise, string fileName)
    {
        var changed = updates.ConvertAll(update => update.Assembly);
        changed = mayRevise ? await newVersions.ThawAsync(session, changed) : changed;
        if (changed.FindAll(version => version.Lifecycle.NeedsRevising) is { Count: > 0 } frozen)
        {
            throw new RefusalException(ErrorReason.Frozen, "The file changes assemblies that have been released.")
            {
                Remedy = "Add --change with the number of an open notice.",
                Problems = frozen.ConvertAll(version => $"{version.Label} is {version.State}."),
            };
        }

        changed.ForEach(version => version.RequireEditable("import new lines into"));
        await gate.RequireAsync(session.Call, Permissions.Modify, changed);
        await reservations.RequireUnreservedAsync(session, changed);
        var drafts = await WorkingCopies.OpenAsync(session, changed);
        await LineStore.ReplaceAsync(session, [.. drafts.Zip(updates, (draft, update) =>
            (draft.IterationId, update.Pairs.Select(pair => pair.After).OfType<BomLine>().ToList()))]);
        await copies.KeepAsync(session, changed, $"Imported from {fileName}", "checked-in");

        // Nothing that existed can lead to a new part but through an assembly that changed.
        await cycles.VerifyAsync(session, changed);
        return changed;
    }

    private async Task<ImportBomResponse> DescribeAsync(Session session, List<Update> updates)
    {
        var pairs = updates
            .SelectMany(update => update.Pairs, (update, pair) => (update.Assembly, pair.Before, pair.After))
            .Where(pair => pair.Before != pair.After)
            .ToList();
        var shown = pairs.Take(DifferencesShown).ToList();
        var numbers = await finder.ReadableNumbersAsync(
            session, shown.SelectMany(pair => (pair.Before?.Parts ?? []).Concat(pair.After?.Parts ?? [])));
        var differences = shown.SelectMany(
            pair => numbers.TryGetValue((pair.After ?? pair.Before)!.ChildId, out var child)
            ? LinePairs.Compare(pair.Assembly.Number, child, pair.Before, pair.After, numbers)
            : [new() { Kind = DifferenceKind.Removed, Parent = pair.Assembly.Number, Number = "(restricted)" }]);
        return new()
        {
            Differences = { differences.Take(DifferencesShown) },
            LinesAdded = pairs.Count(pair => pair.Before is null),
            LinesRemoved = pairs.Count(pair => pair.After is null),
            QuantitiesChanged = pairs.Count(pair => pair is (_, { } was, { } now) && was.Amount != now.Amount),
        };
    }

    private sealed record Update(ObjectVersion Assembly, List<(BomLine? Before, BomLine? After)> Pairs);
}
