namespace Plm.Versioning.Resolving;

/// <summary>Resolves a structure level by level, so its cost in round trips depends only on its depth.</summary>
internal sealed class Resolver(Selections selections, Limits limits)
{
    // A line with its edge, and its child's node and version.
    private const long BytesPerLine = 700;

    /// <summary>Refuses when the question picks no version of the top.</summary>
    public async Task<Graph> ResolveAsync(Session session, VersionRef top, Question question)
    {
        var graph = await ResolveIfPickedAsync(session, top, question);
        if (graph.Tops[0] is { IsUnresolved: true } node)
        {
            var unsaid = node.IsAssumed ? $" That depends on {string.Join(" and ", node.DependsOn)}." : "";
            throw new RefusalException(ErrorReason.Unresolved, $"Cannot resolve {node.Number}: {node.Reason}.{unsaid}");
        }

        return graph;
    }

    /// <summary>When the question picks no version of the top, the graph has only that, unresolved.</summary>
    public async Task<Graph> ResolveIfPickedAsync(Session session, VersionRef top, Question question)
    {
        question = question.About(top);
        var selection = await selections.OpenAsync(session, question);
        var node = await selection.FindAsync(top);
        if (node.Version is not { } version)
        {
            return new Graph([node], limits.Levels);
        }

        // Below a view version that was named by itself, the children are picked in its view.
        if (version.IsViewVersion && question is { View: null, Baseline: null })
        {
            selection = await selections.OpenAsync(session, question with { View = version.View?.Text });
        }

        return await GrowAsync(session.Call, [node], selection);
    }

    /// <summary>The structures below some versions that the caller may read, with whole versions throughout.</summary>
    public async Task<Graph> DescendAsync(Session session, List<Version> tops, Question question)
    {
        var nodes = tops.ConvertAll(top => new Node(top.Master, new Pick(top, "")));
        return await GrowAsync(session.Call, nodes, await selections.OpenWholeAsync(session, question));
    }

    private static async Task<ReadableNumbers> SubstituteNumbersAsync(IEnumerable<Node> nodes, Selection selection)
    {
        var ids = nodes.SelectMany(node => node.Uses)
            .Where(use => !use.Line.Substitutes.IsEmpty)
            .SelectMany(use => use.Line.Substitutes.Ids)
            .Distinct()
            .ToArray();
        if (ids.Length == 0)
        {
            return ReadableNumbers.None;
        }

        var readable = (await selection.PickAsync(ids)).Where(part => !part.Node.IsRestricted);
        return new(readable.Select(part => KeyValuePair.Create(part.MasterId, part.Node.Master!.Number)));
    }

    private async Task<Graph> GrowAsync(Call call, List<Node> tops, Selection selection)
    {
        var nodes = new Dictionary<MasterId, Node>();

        // A baselined iteration can outlive a child that the baseline no longer holds.
        Edge EdgeOf(Line line) => new(line, nodes.GetValueOrDefault(line.ChildId) ?? Node.Restricted());

        var parents = tops;
        for (var level = 0; parents.Count > 0; level++)
        {
            if (level > limits.Levels)
            {
                throw Refuse.Limit(nameof(limits.Levels), limits.Levels);
            }

            var lines = await selection.LinesAsync(parents.Column(parent => parent.Version!.IterationId));
            call.Memory?.Take(BytesPerLine * lines.Values.Sum(own => own.Length));
            var unseen = lines.Values.SelectMany(own => own).Select(line => line.ChildId)
                .Where(id => !nodes.ContainsKey(id));
            var children = await selection.PickAsync([.. unseen.Distinct()]);
            foreach (var child in children)
            {
                nodes[child.MasterId] = child.Node;
            }

            foreach (var parent in parents)
            {
                parent.Uses = Array.ConvertAll(lines[parent.Version!.IterationId], EdgeOf);
            }

            parents = [.. children.Select(child => child.Node).Where(child => child.Version is not null)];
        }

        var substitutes = await SubstituteNumbersAsync(tops.Concat(nodes.Values), selection);
        return new Graph(tops, limits.Levels) { SubstituteNumbers = substitutes };
    }
}
