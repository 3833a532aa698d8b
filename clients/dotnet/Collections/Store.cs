namespace Plm.Client.Collections;

/// <summary>One element, and in a map its value.</summary>
internal sealed class Slot(ObjectReference element)
{
    public ObjectReference Element { get; set; } = element;

    public object? Value { get; set; }
}

/// <summary>The elements behind a collection and all its views, in order and indexed by identity.</summary>
internal sealed class Store(KeyMask mask, bool isSet)
{
    private static long _saves;

    private readonly Dictionary<object, List<Slot>> _index = new(new Identities());
    private long _savesSeen = Interlocked.Read(ref _saves);

    public Lock Gate { get; } = new();

    public KeyMask Mask { get; } = mask is > 0 and <= (KeyMask.Identifier | KeyMask.Version)
        ? mask
        : throw new ArgumentOutOfRangeException(nameof(mask));

    public List<Slot> Slots { get; } = [];

    /// <summary>An object that is saved gets a key, so every store that holds one must index it anew.</summary>
    public static void NoteSave() => Interlocked.Increment(ref _saves);

    /// <summary>
    /// The same object as a collection with this mask holds it, or null when the mask has no such key.
    /// </summary>
    public static ObjectReference? Normalize(ObjectReference given, KeyMask mask)
    {
        if (given.Kind == KeyKind.Master)
        {
            return mask.HasFlag(KeyMask.Identifier) ? new(given, KeyKind.Master) : null;
        }

        var own = mask.HasFlag(KeyMask.Version) ? KeyKind.Version : KeyKind.Iteration;
        return given.Kind == own || given.Loaded is not null ? new(given, own) : null;
    }

    public static bool AreSame(ObjectReference left, ObjectReference right) =>
        new Identities().Equals(IdentityOf(left), IdentityOf(right));

    public static HashSet<object> IdentitiesOf(IEnumerable<ObjectReference> elements) =>
        new(elements.Select(IdentityOf), new Identities());

    public IReadOnlyList<Slot> Find(ObjectReference element)
    {
        if (Interlocked.Read(ref _saves) is var saves && saves != _savesSeen)
        {
            _savesSeen = saves;
            Reindex();
        }

        return _index.GetValueOrDefault(IdentityOf(element)) ?? [];
    }

    /// <summary>A set keeps the element that it has, and takes only what the new form adds to it.</summary>
    public (Slot Slot, bool IsNew) Insert(ObjectReference element, Slot? before = null)
    {
        if (Find(element) is [var known, ..])
        {
            element.Connect(known.Element);
            if (isSet)
            {
                return (known, false);
            }
        }

        var slot = new Slot(element);
        Slots.Insert(before is null ? Slots.Count : Slots.IndexOf(before), slot);
        Index(slot);
        return (slot, true);
    }

    public bool Remove(IEnumerable<Slot> slots)
    {
        var doomed = slots.ToHashSet();
        foreach (var slot in doomed)
        {
            _index.GetValueOrDefault(IdentityOf(slot.Element))?.Remove(slot);
        }

        return Slots.RemoveAll(doomed.Contains) > 0;
    }

    private static object IdentityOf(ObjectReference element) => (object?)element.Key ?? element.Loaded!;

    private void Reindex()
    {
        _index.Clear();
        Slots.ForEach(Index);
    }

    private void Index(Slot slot)
    {
        var identity = IdentityOf(slot.Element);
        (_index.GetValueOrDefault(identity) ?? (_index[identity] = [])).Add(slot);
    }

    /// <summary>Keys are alike by value. Two unsaved objects are two, however alike they are.</summary>
    private sealed class Identities : EqualityComparer<object>
    {
        public override bool Equals(object? x, object? y) => x is ObjectKey ? x.Equals(y) : ReferenceEquals(x, y);

        public override int GetHashCode(object obj) =>
            obj is ObjectKey ? obj.GetHashCode() : System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(obj);
    }
}
