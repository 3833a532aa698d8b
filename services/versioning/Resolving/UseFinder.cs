using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>A line that uses a part, or an assembly above the part.</summary>
/// <param name="Level">The fewest steps from the part up to the line's child, plus 1.</param>
/// <param name="Child">The number of what the line uses.</param>
/// <param name="Parent">What has the line.</param>
/// <param name="Line">The line.</param>
internal sealed record PartUse(int Level, PartNumber Child, Node Parent, Line Line);

/// <summary>Where-used, a level at a time. Each assembly is visited once, however many ways lead to it.</summary>
internal sealed class UseFinder(Selections selections, Limits limits)
{
    public Task<List<PartUse>> DirectUsesAsync(Session session, VersionRef part, Question question) =>
        ClimbAsync(session, part, question, lastLevel: 1);

    /// <summary>Goes on up to the end items, but not past an assembly that the caller may not read.</summary>
    public Task<List<PartUse>> AllUsesAsync(Session session, VersionRef part, Question question) =>
        ClimbAsync(session, part, question, lastLevel: int.MaxValue);

    private async Task<List<PartUse>> ClimbAsync(
        Session session, VersionRef reference, Question question, int lastLevel)
    {
        var selection = await selections.OpenAsync(session, question.About(reference));
        var part = (await selection.FindAsync(reference)).Master!;
        var found = new List<PartUse>();
        var visited = new HashSet<MasterId> { part.Id };
        var children = new Dictionary<MasterId, PartNumber> { [part.Id] = part.Number };
        for (var level = 1; children.Count > 0 && level <= lastLevel; level++)
        {
            if (level > limits.Levels + 1)
            {
                throw Refuse.Limit(nameof(limits.Levels), limits.Levels);
            }

            var uses = await UsesAsync(session, selection, children, level);
            found.AddRange(uses);
            children = [];
            foreach (var parent in uses.Select(use => use.Parent.Master).OfType<Master>())
            {
                if (visited.Add(parent.Id))
                {
                    children[parent.Id] = parent.Number;
                }
            }
        }

        return found;
    }

    private static async Task<List<PartUse>> UsesAsync(
        Session session, Selection selection, Dictionary<MasterId, PartNumber> children, int level)
    {
        var candidates = await selection.PickAsync([.. await UsageStore.PossibleParentsAsync(session, children.Keys)]);
        var parents = candidates.FindAll(parent => parent.IterationId is not null);
        var lines = await selection.LinesAsync(parents.Column(parent => parent.IterationId!.Value));
        return
        [
            .. from parent in parents
               from line in lines[parent.IterationId!.Value]
               where children.ContainsKey(line.ChildId)
               select new PartUse(level, children[line.ChildId], parent.Node, line),
        ];
    }
}
