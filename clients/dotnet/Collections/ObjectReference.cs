using Plm.Common.V1;

namespace Plm.Client.Collections;

/// <summary>
/// An object in any of its forms: a key, a loaded object, or both. One that is unsaved has no key yet.
/// </summary>
public sealed class ObjectReference
{
    /// <summary>The reference that holds the object for all that are connected to this one.</summary>
    private ObjectReference? _holder;
    private ObjectVersion? _loaded;
    private ObjectKey? _key;

    public ObjectReference(ObjectKey key)
    {
        _key = key;
        Kind = key.Kind;
    }

    public ObjectReference(ObjectVersion loaded) => _loaded = loaded;

    internal ObjectReference(ObjectReference form, KeyKind kind)
    {
        _key = form.Kind == kind ? form.Key : null;
        _loaded = form.Loaded;
        Kind = kind;
    }

    /// <summary>
    /// Null while it is unsaved, and for a loaded object that is in no collection, which has a key of each kind.
    /// </summary>
    public ObjectKey? Key =>
        _key ??= Kind is { } kind && Loaded is { Id: not 0 } saved ? ObjectKey.Of(saved, kind) : null;

    /// <summary>Null while it is deflated.</summary>
    public ObjectVersion? Loaded
    {
        get => Holder._loaded;
        internal set
        {
            if (Key is { } key && (value ?? Loaded) is { } known)
            {
                _key = key with { TypePath = string.Join('/', known.TypePath) };
            }

            Holder._loaded = value;
        }
    }

    /// <summary>Its type's supertypes and then the type, or nothing when only an untyped key is known.</summary>
    public IReadOnlyList<string> TypePath => Loaded switch
    {
        { TypePath.Count: > 0 } known => known.TypePath,
        { } unsaved => [unsaved.Type.Length > 0 ? unsaved.Type : "part"],
        _ => Key?.TypePath.Split('/', StringSplitOptions.RemoveEmptyEntries) ?? [],
    };

    internal KeyKind? Kind { get; }

    private ObjectReference Holder => _holder is null ? this : _holder = _holder.Holder;

    public static implicit operator ObjectReference(ObjectKey key) => new(key);

    public static implicit operator ObjectReference(ObjectVersion loaded) => new(loaded);

    public bool Is(string type, bool withSubtypes = true) =>
        withSubtypes ? TypePath.Contains(type) : TypePath is [.., var own] && own == type;

    internal void Connect(ObjectReference source)
    {
        if (Holder != source.Holder)
        {
            source.Loaded ??= Loaded;
            Holder._holder = source.Holder;
        }
    }
}
