using System.Runtime.CompilerServices;
using Plm.Common.V1;

namespace Plm.Client.Collections;

/// <summary>
/// An object in any of its forms: a key, a loaded object, or both. One that is unsaved has no key yet.
/// </summary>
public sealed class ObjectReference : IEquatable<ObjectReference>
{
    /// <summary>The reference that holds the object for all that are connected to this one.</summary>
    private ObjectReference? _holder;
    private ObjectVersion? _loaded;
    private ObjectKey? _key;
    private int? _hash;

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

    /// <summary>A loaded object that is in no collection counts as its iteration, as under the default mask.</summary>
    private ObjectKey? Identity =>
        Key ?? (Loaded is { Id: not 0 } saved ? new ObjectKey(KeyKind.Iteration, saved.IterationId) : null);

    private ObjectReference Holder => _holder is null ? this : _holder = _holder.Holder;

    public static implicit operator ObjectReference(ObjectKey key) => new(key);

    public static implicit operator ObjectReference(ObjectVersion loaded) => new(loaded);

    public bool Is(string type, bool withSubtypes = true) =>
        withSubtypes ? TypePath.Contains(type) : TypePath is [.., var own] && own == type;

    /// <summary>Equal keys, whichever is loaded. An unsaved object equals only itself.</summary>
    public bool Equals(ObjectReference? other) => other is not null
        && (Identity is { } key ? key == other.Identity : ReferenceEquals(Loaded, other.Loaded));

    public override bool Equals(object? obj) => Equals(obj as ObjectReference);

    /// <summary>It is kept once asked for, so that saving the object does not lose it in a hash table.</summary>
    public override int GetHashCode() => _hash ??= Identity?.GetHashCode() ?? RuntimeHelpers.GetHashCode(Loaded);

    internal void Connect(ObjectReference source)
    {
        if (Holder != source.Holder)
        {
            source.Loaded ??= Loaded;
            Holder._holder = source.Holder;
        }
    }
}
