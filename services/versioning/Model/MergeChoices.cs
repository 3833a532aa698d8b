namespace Plm.Versioning.Model;

/// <summary>
/// The merges of one request, and the choices that settle their conflicts. A conflict's key starts with the number of
/// its object.
/// </summary>
internal sealed class MergeChoices(IDictionary<string, string> choices)
{
    private readonly List<(PartNumber Number, ThreeWayMerge Merge)> _merges = [];

    public Content Merge(PartNumber number, Content ancestor, Content ours, Content theirs)
    {
        var own = new Dictionary<string, string>();
        foreach (var (key, side) in choices)
        {
            if ((key == ThreeWayMerge.Rest ? key : KeyWithin(number, key)) is { } ownKey)
            {
                own.Add(ownKey, side);
            }
        }

        var merge = new ThreeWayMerge(own);
        _merges.Add((number, merge));
        return merge.Merge(ancestor, ours, theirs);
    }

    /// <summary>
    /// What no choice settled. Refuses a choice that settled nothing, since it was meant for something.
    /// </summary>
    public List<MergeConflict> Unsettled()
    {
        if (choices.Values.Except([ThreeWayMerge.Ours, ThreeWayMerge.Theirs]).FirstOrDefault() is { } odd)
        {
            throw Refuse.Field("a choice", "ours or theirs", odd);
        }

        if (choices.Keys.FirstOrDefault(key => key != ThreeWayMerge.Rest && !WasUsed(key)) is { } unused)
        {
            throw Refuse.NotFound("conflict", unused);
        }

        return
        [
            .. from one in _merges
               from conflict in one.Merge.Conflicts
               select conflict with { Key = $"{one.Number}:{conflict.Key}" },
        ];
    }

    /// <summary>The key without its number, or null when it is about another object.</summary>
    private static string? KeyWithin(PartNumber number, string key) =>
        key.StartsWith($"{number}:", StringComparison.OrdinalIgnoreCase) ? key[(number.Text.Length + 1)..] : null;

    private bool WasUsed(string key) =>
        _merges.Exists(one => KeyWithin(one.Number, key) is { } own && !one.Merge.UnusedChoices.Contains(own));
}
