using System.Collections;
using Plm.Common.V1;

namespace Plm.Client.Collections;

/// <summary>
/// A collection's elements as loaded objects. It holds nothing itself, so it shows each refresh, and adding or removing
/// edits the collection. Enumerating never calls the server, and throws while an element is not loaded.
/// </summary>
public sealed class LoadedObjectCollection : ICollection<ObjectVersion>, IReadOnlyCollection<ObjectVersion>
{
    private readonly ObjectCollection _collection;

    internal LoadedObjectCollection(ObjectCollection collection) => _collection = collection;

    public int Count => _collection.Count;

    public bool IsReadOnly => _collection.IsReadOnly;

    public void Add(ObjectVersion item) => _collection.Add(item);

    public void Clear() => _collection.Clear();

    /// <summary>An element that is a master's key counts for the revision that it has loaded.</summary>
    public bool Contains(ObjectVersion item) => _collection.Contains(ElementFor(item));

    public bool Remove(ObjectVersion item) => _collection.Remove(ElementFor(item));

    public void CopyTo(ObjectVersion[] array, int arrayIndex) => Snapshot().CopyTo(array, arrayIndex);

    public IEnumerator<ObjectVersion> GetEnumerator() => Snapshot().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static ObjectVersion ObjectOf(ObjectReference element) => element.Loaded
        ?? throw new InvalidOperationException($"{element.Key} is not loaded. Await InflateAsync first.");

    private ObjectReference ElementFor(ObjectVersion item)
    {
        if (_collection.Contains(item))
        {
            return item;
        }

        var asMaster = _collection.FirstOrDefault(
            element => element.Kind == KeyKind.Master && element.Loaded?.IterationId == item.IterationId);
        return asMaster ?? new(item);
    }

    private List<ObjectVersion> Snapshot() => [.. _collection.Select(ObjectOf)];
}
