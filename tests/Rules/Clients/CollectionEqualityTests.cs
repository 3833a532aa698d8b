using Plm.Client.Collections;

namespace Plm.Tests.Clients;

public sealed class CollectionEqualityTests
{
    private static readonly ObjectVersion Bolt = new() { Id = 1, IterationId = 101, TypePath = { "part" } };
    private static readonly ObjectVersion Nut = new() { Id = 2, IterationId = 102, TypePath = { "part" } };
    private static readonly ObjectVersion Manual = new() { Id = 3, IterationId = 103, TypePath = { "document" } };
    private static readonly ObjectKey BoltKey = ObjectKey.Of(Bolt, KeyKind.Iteration);

    [Fact]
    public void References_to_one_object_are_equal_in_any_form()
    {
        var draft = new ObjectVersion { Number = "New" };

        AssertEqual(true, new ObjectReference(Bolt), new ObjectReference(BoltKey));
        AssertEqual(true, new ObjectList { Bolt }[0], new ObjectSet { BoltKey }.Single());
        AssertEqual(true, new ObjectReference(draft), new ObjectReference(draft));
        AssertEqual(false, new ObjectReference(draft), new ObjectReference(draft.Clone()));
        AssertEqual(false, new ObjectReference(Bolt), new ObjectReference(Nut));
        AssertEqual(false, new ObjectReference(BoltKey), new ObjectReference(BoltKey with { Kind = KeyKind.Master }));
    }

    [Fact]
    public void A_reference_is_still_found_in_a_hash_table_once_it_is_saved()
    {
        var draft = new ObjectVersion { Number = "New" };
        var element = new ObjectList { draft }[0];
        var rows = new Dictionary<ObjectReference, int> { [element] = 7 };

        draft.MergeFrom(Bolt);

        Assert.Equal(7, rows[element]);
    }

    [Fact]
    public void Lists_are_equal_in_order_and_sets_in_any()
    {
        AssertEqual(true, new ObjectList { Bolt, Nut }, new ObjectList { BoltKey, Nut });
        AssertEqual(false, new ObjectList { Bolt, Nut }, new ObjectList { Nut, Bolt });
        AssertEqual(false, new ObjectList { Bolt, Bolt }, new ObjectList { Bolt });
        AssertEqual(true, new ObjectSet { Bolt, Nut }, new ObjectSet { Nut, BoltKey });
        AssertEqual(false, new ObjectSet { Bolt, Nut }, new ObjectSet { Bolt, Manual });
        AssertEqual(false, new ObjectSet { Bolt }, new ObjectSet { Bolt, Nut });
        AssertEqual(false, new ObjectSet { Bolt }, new ObjectList { Bolt });
        AssertEqual(false, new ObjectSet { Bolt }, new ObjectSet(KeyMask.Version) { Bolt });
        AssertEqual(true, new ObjectSet { Bolt, Manual }.OfType("part"), new ObjectSet { Bolt }.AsReadOnly());
    }

    [Fact]
    public void Maps_are_equal_when_their_entries_are()
    {
        var map = new ObjectDictionary<int> { [Bolt] = 1, [Nut] = 2 };

        AssertEqual(true, map, new ObjectDictionary<int> { [Nut] = 2, [BoltKey] = 1 });
        AssertEqual(false, map, new ObjectDictionary<int> { [Nut] = 1, [Bolt] = 2 });
        AssertEqual(false, map, new ObjectDictionary<int> { [Bolt] = 1 });
        AssertEqual(true, new ObjectValuedDictionary { [Nut] = Bolt }, new ObjectValuedDictionary { [Nut] = BoltKey });
    }

    /// <summary>xUnit would compare collections by enumerating them, and never call their own equality.</summary>
    private static void AssertEqual(bool expected, object left, object right)
    {
        Assert.Equal((expected, expected), (left.Equals(right), right.Equals(left)));
        Assert.True(!expected || left.GetHashCode() == right.GetHashCode());
    }
}
