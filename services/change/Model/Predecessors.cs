namespace Plm.Change.Model;

internal static class Predecessors
{
    /// <summary>
    /// The revision that a result follows, if any: the last before it that units can have, or that is released together
    /// with it. The revisions are those of the result's object, in order.
    /// </summary>
    public static ObjectVersion? Of(
        ObjectVersion result, IEnumerable<ObjectVersion> revisions,
        Func<ObjectVersion, bool>? isReleasedWithIt = null) =>
        revisions.Where(version => version.IsEarlierThan(result) || version.Id == result.OneOffOf)
            .LastOrDefault(version => version.Lifecycle.Effective || isReleasedWithIt?.Invoke(version) == true);
}
