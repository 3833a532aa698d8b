using System.Collections;
using Plm.Common.V1;

namespace Plm.Client.Collections;

/// <summary>What one collection sees of a store.</summary>
internal sealed record View(Store Store)
{
    public Func<ObjectReference, bool>? Filter { get; init; }

    public bool IsReadOnly { get; init; }

    /// <summary>It shows the keys or values of a map, so it can lose elements and never gain one.</summary>
    public bool IsOfMap { get; init; }

    /// <summary>Set when it shows a map's values.</summary>
    public KeyMask? ValueMask { get; init; }

    public View Narrowed(string type, bool withSubtypes) =>
        this with { Filter = element => Filter?.Invoke(element) != false && element.Is(type, withSubtypes) };
}

/// <summary>
/// Objects, where a key, a reference and a loaded object are the same element. Each operation is safe across threads,
/// and an enumeration is of a snapshot.
/// </summary>
public abstract class ObjectCollection : ICollection<ObjectReference>, IReadOnlyCollection<ObjectReference>
{
    private protected ObjectCollection(View view) => View = view;

    public KeyMask KeyMask => View.ValueMask ?? View.Store.Mask;

    public int Count => Locked(() => Slots.Count);

    public bool IsReadOnly => View.IsReadOnly;

    /// <summary>Serializing it then writes only the keys of the objects that have one.</summary>
    public bool DeflatedOnSerialization
    {
        get;
        set => field = View.Filter is null ? value : throw new NotSupportedException("Set it on the whole collection.");
    }

    /// <summary>The keys of the elements that are saved.</summary>
    public IEnumerable<ObjectKey> Keys => this.Select(element => element.Key).OfType<ObjectKey>();

    /// <summary>The types that have elements here.</summary>
    public IEnumerable<string> Types => this.SelectMany(element => element.TypePath.TakeLast(1)).Distinct();

    /// <summary>A live view of the elements as loaded objects: what is done to either shows in the other.</summary>
    public LoadedObjectCollection Objects => new(this);

    private protected View View { get; }

    private protected List<Slot> Slots =>
        View.Filter is { } filter ? View.Store.Slots.FindAll(slot => filter(ElementOf(slot))) : View.Store.Slots;

    /// <summary>False when a set already has it.</summary>
    public bool Add(ObjectReference item) => Write(() => View.Store.Insert(Admit(item)).IsNew);

    public bool AddRange(IEnumerable<ObjectReference> items) => items.ToList().ConvertAll(Add).Contains(true);

    public bool AddRange(IEnumerable<ObjectVersion> items) => AddRange(items.Select(item => new ObjectReference(item)));

    void ICollection<ObjectReference>.Add(ObjectReference item) => Add(item);

    public bool Contains(ObjectReference item) => Locked(() => Find(item).Any());

    public bool ContainsAny(string type) => this.Any(element => element.Is(type));

    public bool ContainsOnly(string type) => this.All(element => element.Is(type));

    public bool Remove(ObjectReference item) => Write(() => View.Store.Remove(Find(item).Take(1)));

    public bool RemoveAll(string type, bool withSubtypes = true) =>
        RemoveWhere(element => element.Is(type, withSubtypes));

    public bool RetainAll(string type, bool withSubtypes = true) =>
        RemoveWhere(element => !element.Is(type, withSubtypes));

    public bool RemoveWhere(Func<ObjectReference, bool> match) =>
        Write(() => View.Store.Remove(Slots.Where(slot => match(ElementOf(slot)))));

    public void Clear() => RemoveWhere(_ => true);

    /// <summary>
    /// From now on, loading or refreshing the object in either collection does so in both. Says whether it was added.
    /// </summary>
    public bool Connect(ObjectReference item, ObjectCollection source, bool addIfAbsent = true)
    {
        var theirs = source.KeyMask == KeyMask
            ? source.Locked(() => source.Find(item).Select(source.ElementOf).FirstOrDefault())
            : throw new ArgumentException("The collections have different key masks.", nameof(source));
        return Write(() =>
        {
            var added = addIfAbsent && !Contains(item) && Add(theirs ?? item);
            foreach (var slot in Find(item).Where(_ => theirs is not null))
            {
                ElementOf(slot).Connect(theirs!);
            }

            return added;
        });
    }

    public bool ConnectAll(ObjectCollection source, bool addIfAbsent = true) =>
        source.ToList().ConvertAll(element => Connect(element, source, addIfAbsent)).Contains(true);

    /// <summary>Forgets the loaded objects, but for those that are unsaved.</summary>
    public void Deflate() =>
        this.Where(element => element.Key is not null).ToList().ForEach(element => element.Loaded = null);

    public long[] ToIdArray() => [.. Keys.Select(key => key.Id)];

    public void CopyTo(ObjectReference[] array, int arrayIndex) => Snapshot().CopyTo(array, arrayIndex);

    public IEnumerator<ObjectReference> GetEnumerator() => Snapshot().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private protected ObjectReference ElementOf(Slot slot) =>
        View.ValueMask is null ? slot.Element : (ObjectReference)slot.Value!;

    private protected IEnumerable<Slot> Find(ObjectReference item)
    {
        if (Store.Normalize(item, KeyMask) is not { } element)
        {
            return [];
        }

        return View.ValueMask is null
            ? View.Store.Find(element).Where(slot => View.Filter?.Invoke(slot.Element) != false)
            : Slots.Where(slot => Store.AreSame(ElementOf(slot), element));
    }

    private protected ObjectReference Admit(ObjectReference item) => Store.Normalize(item, KeyMask) switch
    {
        _ when View.IsOfMap => throw new NotSupportedException("Add to the map instead."),
        { } element when View.Filter?.Invoke(element) != false => element,
        _ => throw new ArgumentException("It does not fit the collection's key mask or type.", nameof(item)),
    };

    private protected T Locked<T>(Func<T> work)
    {
        lock (View.Store.Gate)
        {
            return work();
        }
    }

    private protected T Write<T>(Func<T> work) =>
        IsReadOnly ? throw new NotSupportedException("The collection is read-only.") : Locked(work);

    private List<ObjectReference> Snapshot() => Locked(() => Slots.ConvertAll(ElementOf));
}
