using Plm.Versioning.V1;

namespace Plm.Versioning.Structures;

/// <summary>Where-used, a level at a time. Each assembly is visited once, however many ways lead to it.</summary>
internal sealed class UseFinder(AccessGate gate, Limits limits)
{
    public async Task<WhereUsedResponse> FindAsync(Session session, WhereUsedRequest request, VersionPicker picker)
    {
        var selection = await Selection.OpenAsync(session, gate, picker.For(request.Part ?? new()));
        var part = (await selection.FindAsync(request.Part ?? new ObjectRef())).Identity!;
        var found = new List<(int Level, Node Parent, BomLine Line)>();
        var numbers = new Dictionary<long, string> { [part.MasterId] = part.Number };
        var children = new HashSet<long> { part.MasterId };
        for (var level = 1; children.Count > 0 && (level == 1 || request.AllLevels); level++)
        {
            if (level > limits.Levels + 1)
            {
                throw Refuse.Limit(nameof(limits.Levels), limits.Levels);
            }

            var parents = await selection.PickAsync([.. await LineStore.PossibleParentsAsync(session, [.. children])]);
            var lines = await selection.LinesAsync(parents.Column(parent => parent.IterationId));
            var uses = parents.SelectMany(
                parent => lines[parent.IterationId].Where(line => children.Contains(line.ChildId)),
                (parent, line) => (level, parent.Node, line)).ToList();
            found.AddRange(uses);
            children = [.. uses.Select(use => use.Node.Version).OfType<ObjectVersion>()
                .Where(version => numbers.TryAdd(version.MasterId, version.Number))
                .Select(version => version.MasterId)];
        }

        var used = found.Select(use => use.Line.ChildId).ToHashSet();
        var shown = found.Where(use => !use.Parent.IsRestricted).Select(use => new Use
        {
            Level = use.Level,
            Child = numbers[use.Line.ChildId],
            Number = use.Parent.Version!.Number,
            Name = use.Parent.Version.Name,
            Revision = use.Parent.Version.Revision,
            Iteration = use.Parent.Version.Iteration,
            State = use.Parent.Version.State,
            Quantity = $"{use.Line.Quantity}",
            Unit = use.Line.Unit,
            NotFitted = use.Line.NotFitted,
            EndItem = request.AllLevels && !used.Contains(use.Parent.Version.MasterId),
        });
        return new()
        {
            Uses = { shown.OrderBy(use => use.Level).ThenBy(use => use.Number, StringComparer.OrdinalIgnoreCase) },
            Incomplete = found.Exists(use => use.Parent.IsRestricted),
        };
    }
}
