using Npgsql;
using Plm.Versioning.Catalog;
using Plm.Versioning.Editing;
using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Resolving;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Exchange.Importing;

/// <summary>Stores a file that has been read: new parts, and a new iteration of each assembly that differs.</summary>
internal sealed class BomWriter(
    AccessGate gate,
    NumberReader numbers,
    Creation creation,
    Drafting drafting,
    NoticeFinder noticeFinder,
    WorkingCopies copies,
    ReservationCheck reservations,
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
        await FolderStore.HoldAsync(session, [request.Folder]);
        var notice = await notices.LockAsync(session, request);
        var tree = await ViewStore.LoadAsync(session);
        var views = request.View.Length > 0 ? tree.Chain(tree.Parse(request.View)) : [];
        var existing = await LockExistingAsync(session, file, views, notice, findings);
        session.Call.Memory?.RequireRoomToRelease(file.Parts.Count - existing.Count);
        if (LargeImports.Includes(file))
        {
            await session.WaitForLocksWithoutLimitAsync();
        }

        await report("Creating parts", 25);
        var created = await CreateAsync(session, OrdersFor(file, existing, request));
        var versions = existing.Concat<VersionSummary>(created).ToDictionary(version => version.Number.Key);

        await report("Storing lines", 70);
        var listed = IncomingLines.ByAssembly(file, versions, findings);
        var fresh = created.FindAll(version => listed.ContainsKey(version.MasterId));
        await LineStore.InsertAsync(session, fresh, fresh.ConvertAll(version => listed[version.MasterId]));

        await report("Updating assemblies", 90);
        var assemblies = existing.FindAll(version => listed.ContainsKey(version.MasterId));
        var updates = await CompareAsync(session, assemblies, listed, file, findings);
        RequireInView(updates, views);
        var changed = updates.ConvertAll(update => update.Assembly);
        if (notice is not null)
        {
            await Drafting.MarkAsync(session, notice, created);
            changed = await drafting.OpenAsync(session, notice, changed, findings.Warn);
        }
        else
        {
            var drafts = changed.FindAll(version => version.IsOpenDraft);
            await RequireOneDraftAsync(session, drafts);
            drafts.ForEach(draft => findings.Warn(
                $"{draft.Label} is the draft of a change notice, so the file changes what that notice releases."));
        }

        await UpdateAsync(session, changed, updates, request.FileName);
        var answer = await DescribeAsync(session, updates);
        if (notice is not null)
        {
            var unchanged = assemblies.ExceptBy(changed.Select(one => one.MasterId), one => one.MasterId).ToList();
            (await notices.AttachAsync(session, notice, request, changed, created, unchanged)).ForEach(findings.Warn);
        }

        // Nothing that existed can lead to a new part but through an assembly that changed.
        if (changed.Count > 0 && !session.IsDryRun)
        {
            await StructureLock.TakeLastAsync(session);
        }

        await cycles.VerifyAsync(session, [.. changed, .. BuiltOnExisting(fresh, listed, existing)]);
        return new(answer)
        {
            Roots = { file.Hierarchy.Tops.Select(top => versions[IncomingPart.KeyOf(top.Number)].Number.Text) },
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

    /// <summary>The new assemblies that may have more levels below them than the file shows.</summary>
    private static List<Version> BuiltOnExisting(
        List<Version> fresh, Dictionary<MasterId, List<Line>> listed, List<Version> existing)
    {
        var existingIds = existing.Select(version => version.MasterId).ToHashSet();
        return fresh.FindAll(one => listed[one.MasterId].SelectMany(line => line.Parts).Any(existingIds.Contains));
    }

    private static ObjectOrder[] OrdersFor(IncomingStructure file, List<Version> existing, ImportBomRequest request)
    {
        var missing = file.Parts.ExceptBy(existing.Select(version => version.Number.Key), part => part.Key);
        return missing.Column(part => new ObjectOrder
        {
            Number = part.Value.Number,
            Name = part.Value.Name,
            Folder = request.Folder,
            View = request.View,
        });
    }

    /// <summary>Leaves out the assemblies that already have the file's lines.</summary>
    private static async Task<List<Update>> CompareAsync(
        Session session,
        List<Version> assemblies,
        Dictionary<MasterId, List<Line>> listed,
        IncomingStructure file,
        Findings findings)
    {
        var stored = await LineStore.LoadAsync(session, assemblies);
        var updates = new List<Update>();
        foreach (var assembly in assemblies)
        {
            var part = file.PartOf(assembly.Number.Text);
            var pairs = IncomingLines.Reconcile(
                stored[assembly.IterationId], listed[assembly.MasterId], part, file, findings);
            if (pairs.Exists(pair => pair.Differs))
            {
                updates.Add(new(assembly, pairs));
            }
        }

        return updates;
    }

    /// <summary>An import into a view must not change the version that the view only falls back to.</summary>
    private static void RequireInView(List<Update> updates, ViewName[] views)
    {
        if (views is [var view, ..] && updates.Find(update => update.Assembly.View != view) is { } above)
        {
            throw above.Assembly.Cannot(
                ErrorReason.WrongState, "import new lines into", $"it has no version in {view}", "Branch it first.");
        }
    }

    /// <summary>The latest version of each of the file's parts that exists, as the notice sees it.</summary>
    private async Task<List<Version>> LockExistingAsync(
        Session session, IncomingStructure file, ViewName[] views, Version? notice, Findings findings)
    {
        var references = file.Parts.Values.Column(part => VersionRef.To(new PartNumber(part.Number)));
        var all = await VersionStore.LoadAsync(session, await MasterStore.LockAsync(session, references));
        var picker = VersionPicker.LatestIn(views);
        var latest = new List<Version>();
        foreach (var revisions in all.GroupBy(version => version.MasterId))
        {
            var picked = picker.Choose(revisions).Version?.Id;
            var last = revisions.FirstOrDefault(version => version.Id == picked) ?? revisions.Last();
            latest.Add(notice is null
                ? last
                : DraftRules.SeenBy(notice.Id, revisions.Where(one => one.View == last.View).ToList()) ?? last);
        }

        var readable = await gate.AllowsAsync(session.Call, Permissions.Read, latest);
        foreach (var (version, isReadable) in latest.Zip(readable))
        {
            var part = file.PartOf(version.Number.Text);
            if (!isReadable || !version.Type.IsPart)
            {
                var holder = isReadable ? $"a {version.Type}" : "something that you may not read";
                findings.Fault(part.Origin, $"{part.Number} is the number of {holder}.");
            }
            else if (part.Name.Length > 0 && part.Name != version.Master.Name)
            {
                findings.Warn(
                    $"line {part.Origin.Line} calls {part.Number} '{part.Name}'. "
                    + $"It keeps its name, '{version.Master.Name}'.");
            }
        }

        findings.ThrowIfFaulty();
        return latest;
    }

    /// <summary>An import that names no notice must not land in one of several drafts by chance.</summary>
    private async Task RequireOneDraftAsync(Session session, List<Version> drafts)
    {
        var revisions = (await VersionStore.LoadAsync(session, drafts.Select(draft => draft.MasterId)))
            .ToLookup(version => version.MasterId);
        var choices = drafts.Select(draft => DraftRules.Writable(draft, revisions[draft.MasterId]));
        if (choices.FirstOrDefault(writable => writable.Count > 1) is { } several)
        {
            throw await noticeFinder.AmbiguityAsync(session, several);
        }
    }

    /// <summary>Gives each assembly a new iteration with the lines of its update.</summary>
    private async Task UpdateAsync(Session session, List<Version> assemblies, List<Update> updates, string fileName)
    {
        if (assemblies.FindAll(version => version.Lifecycle.NeedsRevising) is { Count: > 0 } frozen)
        {
            throw new RefusalException(ErrorReason.Frozen, "The file changes assemblies that have been released.")
            {
                Remedy = "Import it under an open change notice.",
                Suggestions = [new("notice")],
                Problems = frozen.ConvertAll(version => $"{version.Label} is {version.State}."),
            };
        }

        assemblies.ForEach(version => version.RequireEditable("import new lines into"));
        await gate.RequireAsync(session.Call, Permissions.Modify, assemblies);
        await reservations.RequireUnreservedAsync(session, assemblies);

        var drafts = await WorkingCopies.OpenAsync(session, assemblies);
        await LineStore.ReplaceAsync(session, drafts, updates.ConvertAll(update => update.Lines));
        await copies.CheckInAsync(session, assemblies, $"Imported from {fileName}");
    }

    /// <summary>When another write has made one of the parts meanwhile, the import starts again and uses it.</summary>
    private async Task<List<Version>> CreateAsync(Session session, ObjectOrder[] orders)
    {
        try
        {
            return await creation.CreateAsync(session, orders);
        }
        catch (PostgresException failure)
            when (failure is { SqlState: PostgresErrorCodes.UniqueViolation, TableName: "masters" })
        {
            throw new OvertakenException(failure);
        }
        catch (RefusalException refusal) when (refusal.Reason == ErrorReason.AlreadyExists)
        {
            throw new OvertakenException(refusal);
        }
    }

    private async Task<ImportBomResponse> DescribeAsync(Session session, List<Update> updates)
    {
        var changes = updates
            .SelectMany(update => update.Pairs, (update, pair) => (Assembly: update.Assembly.Number.Text, Pair: pair))
            .Where(change => change.Pair.Differs)
            .ToList();
        var shown = changes.Take(DifferencesShown).ToList();
        var lines = shown.SelectMany(change => new[] { change.Pair.Before, change.Pair.After }).OfType<Line>();
        var readable = await numbers.OfAsync(session, lines.SelectMany(line => line.Parts));

        // A file can only name what the caller may read, so a line to anything else is one that it removes.
        var differences = shown.SelectMany(change => readable.Find(change.Pair.ChildId) is { } child
            ? LinePairs.Compare(change.Assembly, child, change.Pair, readable)
            : [new(DifferenceKind.Removed, change.Assembly, ReadableNumbers.Restricted, "", "")]);
        return new()
        {
            Differences = { differences.Take(DifferencesShown).ToMessages() },
            LinesAdded = changes.Count(change => change.Pair.Before is null),
            LinesRemoved = changes.Count(change => change.Pair.After is null),
            QuantitiesChanged = changes.Count(change => change.Pair is ({ } was, { } now) && was.Amount != now.Amount),
        };
    }

    private sealed record Update(Version Assembly, List<LinePair> Pairs)
    {
        public List<Line> Lines => [.. Pairs.Select(pair => pair.After).OfType<Line>()];
    }
}
