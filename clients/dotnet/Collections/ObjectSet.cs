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
}
