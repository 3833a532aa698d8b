using Plm.Effectivity.V1;
using Plm.Lifecycle.V1;
using Plm.Versioning.Objects;
using Plm.Versioning.V1;

namespace Plm.Versioning.Structures;

/// <summary>Resolves a structure level by level, so its cost in round trips depends only on its depth.</summary>
internal sealed class Resolver(AccessGate gate, Peers peers, Limits limits)
{
    /// <summary>Asks other services, so it comes before the snapshot is opened.</summary>
    public async Task<VersionPicker> PickerForAsync(Call call, Configuration? configuration)
    {
        var state = configuration?.State.Trim().ToLowerInvariant() ?? "";
        if (state.Length > 0)
        {
            var known = await new LifecycleService.LifecycleServiceClient(peers.AsSystem(call)).ListStatesAsync(new());
            if (!known.States.Contains(state))
            {
                throw Refuse.Field("the state", $"one of {string.Join(", ", known.States)}", state);
            }
        }

        if (configuration?.Effectivity is not { } effectivity)
        {
            return new VersionPicker(state, null);
        }

        var parsed = await new EffectivityService.EffectivityServiceClient(peers.As(call))
            .NormalizeAsync(new() { Effectivities = { effectivity } });
        return parsed.Stamps[0].Keys is [var only] && only.Start == only.End
            ? new VersionPicker(state, parsed.Stamps[0])
            : throw Refuse.Field("the unit that is asked about", "one value", effectivity.Ranges);
    }

    public async Task<Graph> ResolveAsync(Session session, ObjectRef? top, VersionPicker picker)
    {
        top ??= new ObjectRef();
        var masterIds = await VersionStore.FindMastersAsync(session, [top], forWrite: false);
        var revisions = await VersionStore.LoadAsync(session, masterIds, ViewerFor(session, picker));
        var pick = top.HasId || top.Revision.Length > 0
            ? new Pick(new VersionIndex(revisions).Find(top) ?? throw Refuse.Missing(top), "the revision asked for")
            : picker.Choose(revisions);
        if (revisions.Count == 0
            || (await AdmitAsync(session, [(revisions[^1], pick)]))[0] is not { Identity: not null } node)
        {
            throw Refuse.Missing(top);
        }

        return node.IsUnresolved
            ? throw new RefusalException(
                ErrorReason.Unresolved, $"Cannot resolve {node.Identity.Number}: {node.Reason}.")
            : await GrowAsync(session, [node], picker);
    }

    public Task<Graph> DescendAsync(Session session, List<ObjectVersion> readableTops, VersionPicker picker) =>
        GrowAsync(session, readableTops.ConvertAll(top => new Node(top, new Pick(top, ""))), picker);

    private static string ViewerFor(Session session, VersionPicker picker) =>
        picker == VersionPicker.Latest ? Finder.ViewerOf(session.Call) : "";

    private async Task<Graph> GrowAsync(Session session, List<Node> tops, VersionPicker picker)
    {
        var byMaster = new Dictionary<long, Node>();
        var parents = tops;
        for (var level = 0; parents.Count > 0; level++)
        {
            if (level > limits.Levels)
            {
                throw Refuse.Limit(nameof(limits.Levels), limits.Levels);
            }

            var lines = await LineStore.LoadAsync(session, parents.Select(parent => parent.Version!.IterationId));
            var unseen = lines.SelectMany(of => of).Select(line => line.ChildId).Where(id => !byMaster.ContainsKey(id));
            var parts = (await VersionStore.LoadAsync(session, unseen.Distinct(), ViewerFor(session, picker)))
                .GroupBy(version => version.MasterId)
                .ToList();
            var children = await AdmitAsync(
                session, parts.ConvertAll(revisions => (revisions.Last(), picker.Choose(revisions))));
            foreach (var (part, child) in parts.Zip(children))
            {
                byMaster[part.Key] = child;
            }

            parents.ForEach(
                p => p.Uses.AddRange(lines[p.Version!.IterationId].Select(line => (line, byMaster[line.ChildId]))));
            parents = children.FindAll(child => child.Version is not null);
        }

        return new Graph(tops, limits);
    }

    /// <summary>
    /// An unreadable pick is restricted. Falling back to a readable revision would give a wrong answer.
    /// </summary>
    private async Task<List<Node>> AdmitAsync(Session session, List<(ObjectVersion Latest, Pick Pick)> parts)
    {
        var shown = parts.ConvertAll(part => part.Pick.Version ?? part.Latest);
        var readable = await gate.AllowsAsync(session.Call, Permissions.Read, shown);
        return [.. parts.Select(
            (part, index) => readable[index] ? new Node(shown[index], part.Pick) : Node.Restricted())];
    }
}
