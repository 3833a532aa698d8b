using Plm.Effectivity.V1;
using Plm.Versioning.Stamps;
using Plm.Versioning.V1;

namespace Plm.Versioning.Structures;

/// <summary>Resolves a structure level by level, so its cost in round trips depends only on its depth.</summary>
internal sealed class Resolver(AccessGate gate, Peers peers, KnownStates states, RevisionCache cache, Limits limits)
{
    /// <summary>Asks other services, so it comes before the snapshot is opened.</summary>
    public async Task<VersionPicker> PickerForAsync(Call call, Configuration? configuration)
    {
        var state = await states.ParseAsync(call, configuration?.State ?? "");
        var picker = new VersionPicker(state, null)
        {
            Baseline = configuration?.Baseline.Trim() ?? "",
            View = configuration?.View.Trim() ?? "",
            Sandbox = configuration?.Sandbox.Trim() ?? "",
            Assumed = configuration?.Assumed is [_, ..] assumed ? assumed.ToLookup(change => change.VersionId) : null,
            AsOf = configuration?.AsOf switch
            {
                null => null,
                { Seconds: >= 0 and < 200_000_000_000, Nanos: >= 0 and < 1_000_000_000 } time =>
                    time.ToDateTimeOffset(),
                _ => throw Refuse.Invalid("as_of must be an instant between the years 1970 and 8000."),
            },
        };
        if (picker.Baseline.Length > 0
            && (state.Length + picker.Sandbox.Length > 0 || configuration?.Effectivity is not null))
        {
            throw Refuse.Invalid("A baseline picks by itself, so it goes with no state, effectivity or sandbox.");
        }

        if (configuration?.Effectivity is not { } effectivity)
        {
            return picker;
        }

        var parsed = await new EffectivityService.EffectivityServiceClient(peers.As(call))
            .NormalizeAsync(new() { Effectivities = { effectivity } });
        return parsed.Stamps[0].Keys is [var only] && only.Start == only.End
            ? picker with { Unit = parsed.Stamps[0] }
            : throw Refuse.Field("the unit that is asked about", "one value", effectivity.Ranges);
    }

    public async Task<Graph> ResolveAsync(
        Session session, ObjectRef? top, VersionPicker picker, bool checkedIn = false, bool allowUnresolved = false)
    {
        top ??= new();
        picker = picker.For(top);
        var selection = await Selection.OpenAsync(session, gate, picker, checkedIn);
        return await selection.FindAsync(top) switch
        {
            { IsUnresolved: true } node when allowUnresolved => new Graph([node], limits),
            { IsUnresolved: true } node => throw new RefusalException(
                ErrorReason.Unresolved, $"Cannot resolve {node.Identity!.Number}: {node.Reason}."),
            { Version: { UpstreamId: not 0 } downstream } node when picker.View.Length == 0
                && picker.Baseline.Length == 0 =>
                await GrowAsync([node], await Selection.OpenAsync(
                    session, gate, picker with { View = downstream.View }, checkedIn)),
            var node => await GrowAsync([node], selection),
        };
    }

    /// <summary>Unless attributes are asked for, its versions have only what a BOM shows.</summary>
    public async Task<Graph> ResolveAsync(
        Database database, Call call, Structure? structure, bool withAttributes = false)
    {
        var picker =
            await PickerForAsync(call, structure?.Configuration) with { Cache = withAttributes ? null : cache };
        return await database.ReadAsync(call, session => ResolveAsync(session, structure?.Top, picker));
    }

    public async Task<DiffStructuresResponse> DiffAsync(Database database, Call call, Structure? left, Structure? right)
    {
        var leftPicker = await PickerForAsync(call, left?.Configuration) with { Cache = cache };
        var rightPicker = await PickerForAsync(call, right?.Configuration) with { Cache = cache };
        return await database.ReadAsync(call, async session =>
        {
            // What a release would do includes giving units a top that they lack now.
            var whatIf = rightPicker.Assumed is not null;
            var before = await ResolveAsync(session, left?.Top, leftPicker, allowUnresolved: whatIf);
            var after = await ResolveAsync(session, right?.Top, rightPicker, allowUnresolved: whatIf);
            return new DiffStructuresResponse
            {
                Differences = { GraphDiff.Between(before, after) },
                Incomplete = before.IsIncomplete || after.IsIncomplete,
                Restricted = before.Nodes.Concat(after.Nodes).Any(node => node.IsRestricted),
            };
        });
    }

    public async Task<Graph> DescendAsync(Session session, List<ObjectVersion> readableTops, VersionPicker picker) =>
        await GrowAsync(
            readableTops.ConvertAll(top => new Node(top, new Pick(top, ""))),
            await Selection.OpenAsync(session, gate, picker));

    private async Task<Graph> GrowAsync(List<Node> tops, Selection selection)
    {
        var byMaster = new Dictionary<long, Node>();
        var parents = tops;
        (BomLine, Node) Join(BomLine line) => (line, byMaster.GetValueOrDefault(line.ChildId) ?? Node.Restricted());
        for (var level = 0; parents.Count > 0; level++)
        {
            if (level > limits.Levels)
            {
                throw Refuse.Limit(nameof(limits.Levels), limits.Levels);
            }

            var lines = await selection.LinesAsync(parents.Column(parent => parent.Version!.IterationId));
            var unseen = lines.Values.SelectMany(of => of).Select(line => line.ChildId)
                .Where(id => !byMaster.ContainsKey(id));
            var children = await selection.PickAsync([.. unseen.Distinct()]);
            children.ForEach(child => byMaster[child.MasterId] = child.Node);
            foreach (var parent in parents)
            {
                // A baselined iteration can outlive a child that the baseline no longer holds.
                parent.Uses = Array.ConvertAll(lines[parent.Version!.IterationId], Join);
            }

            parents = [.. children.Select(child => child.Node).Where(child => child.Version is not null)];
        }

        var lineSets = tops.Concat(byMaster.Values).SelectMany(node => node.Uses).Select(use => use.Line.Substitutes);
        var substitutes = lineSets.Where(set => set.Text.Length > 0).SelectMany(set => set.Ids).Distinct()
            .ToArray() is { Length: > 0 } ids
            ? await selection.PickAsync(ids)
            : [];
        return new Graph(tops, limits)
        {
            SubstituteNumbers = substitutes.Where(one => !one.Node.IsRestricted)
                .ToDictionary(one => one.MasterId, one => one.Node.Identity!.Number),
        };
    }
}
