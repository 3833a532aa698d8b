using System.Text.Json.Serialization;

namespace Plm.Client.Collections;

/// <summary>Objects in order, perhaps more than once.</summary>
[JsonConverter(typeof(CollectionJson<ObjectList>))]
public sealed class ObjectList : ObjectCollection, IList<ObjectReference>
{
    public ObjectList(KeyMask mask = KeyMask.Identifier) : base(new(new Store(mask, isSet: false)))
    {
    }

    internal ObjectList(View view) : base(view)
    {
    }

    public static ObjectList Empty { get; } = new ObjectList().AsReadOnly();

    public ObjectReference this[int index]
    {
        get => Locked(() => ElementOf(Slots[index]));
        set => Write(() =>
        {
            // It is connected to any element for the same object, and the form that is assigned must be the one kept.
            var old = Slots[index];
            var loaded = value.Loaded;
            var element = View.Store.Insert(Admit(value), old).Slot.Element;
            element.Loaded = loaded ?? element.Loaded;
            return View.Store.Remove([old]);
        });
    }

    /// <summary>A live view: what is done to either shows in the other.</summary>
    public ObjectList OfType(string type, bool withSubtypes = true) => new(View.Narrowed(type, withSubtypes));

    public ObjectList AsReadOnly() => new(View with { IsReadOnly = true });

    public int IndexOf(ObjectReference item) => Locked(() => Slots.FindIndex(Find(item).ToHashSet().Contains));

    public void Insert(int index, ObjectReference item) =>
        Write(() => View.Store.Insert(Admit(item), index == Slots.Count ? null : Slots[index]));

    public void RemoveAt(int index) => Write(() => View.Store.Remove([Slots[index]]));

    /// <summary>Another list with the same objects in the same order, in any of their forms.</summary>
    public override bool Equals(object? obj) => obj is ObjectList other && this.ToList().SequenceEqual(other.ToList());

    /// <summary>It does not depend on the elements, which may change while a hash table holds this.</summary>
    public override int GetHashCode() => typeof(ObjectList).GetHashCode();
}
