using System.Text.Json.Serialization;

namespace Plm.Client.Collections;

/// <summary>Objects, each once, in the order in which they were added.</summary>
[JsonConverter(typeof(CollectionJson<ObjectSet>))]
public sealed class ObjectSet : ObjectCollection
{
    public ObjectSet(KeyMask mask = KeyMask.Identifier) : base(new(new Store(mask, isSet: true)))
    {
    }

    internal ObjectSet(View view) : base(view)
    {
    }

    public static ObjectSet Empty { get; } = new ObjectSet().AsReadOnly();

    /// <summary>A live view: what is done to either shows in the other.</summary>
    public ObjectSet OfType(string type, bool withSubtypes = true) => new(View.Narrowed(type, withSubtypes));

    public ObjectSet AsReadOnly() => new(View with { IsReadOnly = true });

    /// <summary>Another set with the same objects in any order, and in any of their forms.</summary>
    public override bool Equals(object? obj) =>
        obj is ObjectSet other && Store.IdentitiesOf(this).SetEquals(Store.IdentitiesOf(other));

    /// <summary>It does not depend on the elements, which may change while a hash table holds this.</summary>
    public override int GetHashCode() => typeof(ObjectSet).GetHashCode();
}
