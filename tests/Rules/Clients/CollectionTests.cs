using System.Text.Json;
using Plm.Client.Collections;
using Plm.Platform.Events;

namespace Plm.Tests.Clients;

public sealed class CollectionTests
{
    private static readonly ObjectVersion Bolt = Loaded(1, "part");
    private static readonly ObjectVersion Casting = Loaded(2, "part", "casting");
    private static readonly ObjectVersion Manual = Loaded(3, "document");

    [Fact]
    public void A_key_a_reference_and_a_loaded_object_are_one_element()
    {
        var key = ObjectKey.Of(Bolt, KeyKind.Iteration);
        var set = new ObjectSet { key };

        Assert.False(set.Add(Bolt));
        Assert.False(set.Add(new ObjectReference(key)));
        Assert.Same(Bolt, Assert.Single(set).Loaded);
        Assert.Equal(1, new ObjectList { Manual, Bolt, key }.IndexOf(key));
        Assert.Equal("x", new ObjectDictionary<string> { [Bolt] = "x" }[key]);
    }

    [Fact]
    public void The_loaded_objects_are_a_live_view_that_never_hides_an_unloaded_element()
    {
        var list = new ObjectList { Bolt, Manual };
        var objects = list.Objects;
        var parts = list.OfType("part").Objects;

        parts.Add(Casting);
        objects.Remove(Bolt);

        Assert.Equal([103, 102], list.ToIdArray());
        Assert.Equal([Manual, Casting], objects);
        Assert.Equal([Casting], parts);
        Assert.Throws<ArgumentException>(() => parts.Add(Manual));
        Assert.Throws<NotSupportedException>(() => list.AsReadOnly().Objects.Clear());

        list.Deflate();

        Assert.Equal((2, true), (objects.Count, objects.Contains(Manual)));
        Assert.Throws<InvalidOperationException>(() => objects.ToList());
    }

    [Fact]
    public void The_key_mask_says_whether_two_iterations_are_one_element()
    {
        var later = new ObjectVersion(Bolt) { IterationId = 99 };

        Assert.Equal([101, 99], new ObjectSet { Bolt, later }.ToIdArray());
        Assert.Equal([1], new ObjectSet(KeyMask.Version) { Bolt, later }.ToIdArray());
        Assert.Throws<ArgumentException>(
            () => new ObjectSet(KeyMask.Version).Add(ObjectKey.Of(Bolt, KeyKind.Iteration)));
    }

    [Fact]
    public void Assigning_a_newer_form_of_a_lists_element_keeps_the_newer()
    {
        var later = new ObjectVersion(Bolt) { IterationId = 99 };
        var list = new ObjectList(KeyMask.Version) { Bolt };

        list[0] = later;

        Assert.Same(later, Assert.Single(list).Loaded);
    }

    [Fact]
    public void A_view_by_type_is_live_both_ways_even_when_deflated()
    {
        var all = new ObjectList { Bolt, Manual };
        var (parts, plain) = (all.OfType("part"), all.OfType("part", withSubtypes: false));

        parts.Add(Casting);
        all.Deflate();
        Assert.Equal((3, 2, 1), (all.Count, parts.Count, plain.Count));
        Assert.Throws<ArgumentException>(() => parts.Add(Manual));
        plain.Clear();

        Assert.Equal([103, 102], all.ToIdArray());
        Assert.Equal((true, false), (all.ContainsAny("casting"), all.ContainsOnly("part")));
        Assert.Equal((true, false), (all.RetainAll("part"), all.RemoveAll("part", withSubtypes: false)));
        Assert.Equal(["casting"], all.Types);
    }

    [Fact]
    public void The_keys_and_values_of_a_map_are_live_and_only_shrink()
    {
        var map = new ObjectValuedDictionary { [Bolt] = Manual, [Casting] = Bolt };
        var frozen = map.AsReadOnly();

        map.Values.RemoveAll("document");

        Assert.Equal([102], frozen.Keys.ToIdArray());
        Assert.Throws<NotSupportedException>(() => map.Keys.Add(Manual));
        Assert.Throws<NotSupportedException>(() => frozen.Remove(Casting));
        Assert.Throws<NotSupportedException>(() => ObjectSet.Empty.Add(Bolt));
    }

    [Theory, InlineData(false), InlineData(true)]
    public void Serializing_deflates_on_request_but_keeps_what_is_unsaved(bool deflated)
    {
        var set = new ObjectSet { Casting, new ObjectVersion { Number = "New" } };
        set.DeflatedOnSerialization = deflated;

        var read = JsonSerializer.Deserialize<ObjectSet>(JsonSerializer.Serialize(set)).ToList();

        Assert.Equal(deflated ? null : Casting, read[0].Loaded);
        Assert.True(read[0].Is("casting"));
        Assert.Equal("New", read[1].Loaded.Number);
    }

    [Fact]
    public void Threads_share_a_collection()
    {
        var set = new ObjectSet();

        var added = ParallelEnumerable.Range(0, 4000)
            .Count(index => set.Add(Loaded(1 + (index % 2000), "part")) && set.Any());

        Assert.Equal((2000, 2000), (added, set.Count));
    }

    private static ObjectVersion Loaded(long id, params string[] typePath) =>
        new() { Id = id, IterationId = 100 + id, MasterId = 200 + id, TypePath = { typePath } };
}
