using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace Plm.Client.Collections;

/// <summary>A map whose keys are objects, in any of their forms.</summary>
public class ObjectDictionary<TValue> : IReadOnlyDictionary<ObjectReference, TValue>
{
    public ObjectDictionary(KeyMask mask = KeyMask.Identifier) : this(
        new View(new Store(mask, isSet: true)) { IsOfMap = true })
    {
    }

    private protected ObjectDictionary(View view)
    {
        View = view;
        Keys = new(view);
    }

    /// <summary>A live view. Removing from it removes the entries.</summary>
    public ObjectSet Keys { get; }

    public int Count => Keys.Count;

    IEnumerable<ObjectReference> IReadOnlyDictionary<ObjectReference, TValue>.Keys => Keys;

    public IEnumerable<TValue> Values => this.Select(entry => entry.Value);

    private protected View View { get; }

    public TValue this[ObjectReference key]
    {
        get => TryGetValue(key, out var value) ? value : throw new KeyNotFoundException();
        set
        {
            var element = Fit(key, View.Store.Mask);
            var stored = Prepare(value);
            lock (View.Store.Gate)
            {
                if (View.IsReadOnly)
                {
                    throw new NotSupportedException("The map is read-only.");
                }

                View.Store.Insert(element).Slot.Value = stored;
            }
        }
    }

    public ObjectDictionary<TValue> AsReadOnly() => new(View with { IsReadOnly = true });

    public bool ContainsKey(ObjectReference key) => Keys.Contains(key);

    public bool Remove(ObjectReference key) => Keys.Remove(key);

    public bool TryGetValue(ObjectReference key, [MaybeNullWhen(false)] out TValue value)
    {
        lock (View.Store.Gate)
        {
            var found = Store.Normalize(key, View.Store.Mask) is { } element ? View.Store.Find(element) : [];
            value = found.Count > 0 ? (TValue)found[0].Value! : default;
            return found.Count > 0;
        }
    }

    public IEnumerator<KeyValuePair<ObjectReference, TValue>> GetEnumerator()
    {
        lock (View.Store.Gate)
        {
            return View.Store.Slots.ConvertAll(slot => KeyValuePair.Create(slot.Element, (TValue)slot.Value!))
                .GetEnumerator();
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Another map with the same keys, and an equal value for each.</summary>
    public override bool Equals(object? obj) => obj is ObjectDictionary<TValue> other
        && Keys.Equals(other.Keys)
        && this.All(entry =>
            other.TryGetValue(entry.Key, out var value) && EqualityComparer<TValue>.Default.Equals(value, entry.Value));

    /// <summary>It does not depend on the entries, which may change while a hash table holds this.</summary>
    public override int GetHashCode() => typeof(TValue).GetHashCode();

    private protected static ObjectReference Fit(ObjectReference given, KeyMask mask)
    {
        if (Store.Normalize(given, mask) is not { } element)
        {
            throw new ArgumentException("It does not fit the key mask.", nameof(given));
        }

        return element;
    }

    private protected virtual TValue Prepare(TValue value) => value;
}

/// <summary>A map whose values are objects too.</summary>
public sealed class ObjectValuedDictionary : ObjectDictionary<ObjectReference>
{
    public ObjectValuedDictionary(
        KeyMask keyMask = KeyMask.Identifier, KeyMask valueMask = KeyMask.Identifier) : base(keyMask) =>
        Values = new(View with { ValueMask = valueMask });

    private ObjectValuedDictionary(View view, KeyMask valueMask) : base(view) =>
        Values = new(view with { ValueMask = valueMask });

    public static ObjectValuedDictionary Empty { get; } = new ObjectValuedDictionary().AsReadOnly();

    /// <summary>A live view. Removing from it removes the entries.</summary>
    public new ObjectList Values { get; }

    public new ObjectValuedDictionary AsReadOnly() => new(View with { IsReadOnly = true }, Values.KeyMask);

    private protected override ObjectReference Prepare(ObjectReference value) => Fit(value, Values.KeyMask);
}
