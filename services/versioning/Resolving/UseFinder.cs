using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>A line that uses a part, or an assembly above the part.</summary>
/// <param name="Level">The fewest steps from the part up to what is used, plus 1.</param>
/// <param name="Used">What the line uses, as its child or as a substitute.</param>
/// <param name="Parent">What has the line.</param>
/// <param name="Line">The line.</param>
internal sealed record PartUse(int Level, Master Used, Node Parent, Line Line)
{
    /// <summary>Why the parent's revision matters. Null when a question picked it.</summary>
    public Relevant? Relevance { get; init; }

    public bool IsSubstitute => Line.ChildId != Used.Id;
}

/// <summary>The uses of a part, and the assemblies that might use it whose revisions had to be assumed.</summary>
internal sealed record FoundUses(List<PartUse> Uses, List<Node> Assumed);

/// <summary>Where-used, a level at a time. Each assembly is visited once, however many ways lead to it.</summary>
internal sealed class UseFinder(Selections selections, Limits limits)
{
    public Task<FoundUses> DirectUsesAsync(Session session, VersionRef part, Question question) =>
        ClimbAsync(session, part, question, lastLevel: 1);

    /// <summary>Goes on up to the end items, but not past an assembly that the caller may not read.</summary>
    public Task<FoundUses> AllUsesAsync(Session session, VersionRef part, Question question) =>
        ClimbAsync(session, part, question, lastLevel: int.MaxValue);

    private async Task<FoundUses> ClimbAsync(Session session, VersionRef reference, Question question, int lastLevel)
    {
        var selection = await selections.OpenAsync(session, question.About(reference));
        var part = (await selection.FindAsync(reference)).Master!;
        var found = new FoundUses([], []);
        var visited = new HashSet<MasterId> { part.Id };
        var children = new Dictionary<MasterId, Master> { [part.Id] = part };
        for (var level = 1; children.Count > 0 && level <= lastLevel; level++)
        {
            if (level > limits.Levels + 1)
            {
                throw Refuse.Limit(nameof(limits.Levels), limits.Levels);
            }

            MasterId[] ids = [.. await UsageStore.PossibleParentsAsync(session, children.Keys)];
            var parents = question.PicksRevisions ? await selection.PickAsync(ids) : await selection.RelevantAsync(ids);
            var uses = await UsesAsync(selection, parents, children, level);
            found.Uses.AddRange(uses);
            found.Assumed.AddRange(parents.Select(parent => parent.Node).Where(parent => parent.IsAssumed));
            children = [];
            foreach (var parent in uses.Select(use => use.Parent.Master).OfType<Master>())
            {
                if (visited.Add(parent.Id))
                {
                    children[parent.Id] = parent;
                }
            }
        }

        return found;
    }

    private static async Task<List<PartUse>> UsesAsync(
        Selection selection, List<Selected> candidates, Dictionary<MasterId, Master> children, int level)
    {
        var parents = candidates.FindAll(parent => parent.IterationId is not null);
        var lines = await selection.LinesAsync(parents.Column(parent => parent.IterationId!.Value));
        var uses = new List<PartUse>();
        void Add(Selected parent, Line line, MasterId used)
        {
            if (children.TryGetValue(used, out var part))
            {
                uses.Add(new(level, part, parent.Node, line) { Relevance = parent.Relevance });
            }
        }

        foreach (var parent in parents)
        {
            foreach (var line in lines[parent.IterationId!.Value])
            {
                Add(parent, line, line.ChildId);
                if (!line.Substitutes.IsEmpty)
                {
                    line.Substitutes.Ids.Except([line.ChildId]).ToList().ForEach(id => Add(parent, line, id));
                }
            }
        }

        return uses;
    }
}
