using System.Text.Json;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Plm.Client;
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

    [Fact]
    public async Task Inflating_ten_thousand_references_costs_one_call_and_fills_connected_collections()
    {
        var scene = await Scene.OnAsync();
        var (set, other, calls) = (new ObjectSet(), new ObjectList(), new Counter());
        set.AddRange(
            Enumerable.Range(0, 10_000).Select(index => new ObjectVersion { Number = $"{scene.Prefix}{index}" }));
        var unsaved = set.Last().Loaded;
        await set.SaveAsync(scene.Admin);
        set.Deflate();
        other.Connect(unsaved, set);
        var all = new ObjectList();
        Assert.True(all.ConnectAll(set));
        using var counted = new PlmClient(scene.Admin.Invoker.Intercept(calls));

        var loaded = await set.InflateAsync(counted);
        await set.InflateAsync(counted);

        Assert.Equal((10_000, 1), (loaded.DistinctBy(one => one.Number).Count(), calls.Count));
        Assert.Same(loaded[^1], other[0].Loaded);
        Assert.Same(loaded[0], all[0].Loaded);
    }

    [Fact]
    public async Task A_refresh_reports_what_is_stale_or_deleted_and_can_reserve()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("Same", "Changed", "Gone");
        var set = new ObjectSet(KeyMask.Version);
        set.AddRange(await Task.WhenAll("Same Changed Gone".Split(' ').Select(number => scene.GetAsync(number))));
        await scene.SupersedeAsync(scene.Ref("Changed"));
        await scene.DeleteAsync("Gone");

        var report = await set.RefreshAsync(scene.Admin);
        set.Remove(report.Deleted.Single());
        await set.RefreshAsync(scene.Admin, reserve: true);

        Assert.Equal((scene["~Changed"], 2), (report.Stale.Single().Loaded.Number, report.Stale[0].Loaded.Iteration));
        Assert.Equal(scene["~Gone"], report.Deleted[0].Loaded.Number);
        Assert.Contains("admin", await scene.RunAsync("reservations ~Same"));
    }

    [Fact]
    public async Task Links_are_refreshed_with_their_ends()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A");
        await scene.CheckOutAsync("A");
        foreach (var number in "Kept Dropped".Split(' '))
        {
            await scene.CreateTypedAsync(number, "document");
            await scene.RunAsync($"link add ~A ~{number}");
        }

        await scene.CheckInAsync("A");
        var links = (await scene.Admin.Objects.ListLinksAsync(new() { Object = scene.Ref("A") })).Links.ToList();
        await scene.CheckOutAsync("A");
        await scene.RunAsync("link remove ~A ~Dropped");
        await scene.CheckInAsync("A");

        var report = await links.RefreshAsync(scene.Admin);

        Assert.Equal(scene["~Dropped"], report.Deleted.Single().Document.Number);
        Assert.Equal(3, report.Stale.Single().Object.Iteration);
    }

    [Fact]
    public async Task The_client_signs_in_pages_reports_progress_and_types_its_refusals()
    {
        var scene = await Scene.OnAsync();
        await scene.Admin.Directory.CreateUserAsync(
            new() { User = new() { Name = scene["~ann"], Groups = { "engineers" } } });
        await scene.Admin.SignIn.SetPasswordAsync(new() { User = scene["~ann"], Password = "a long password" });
        using var ann = await PlmClient.SignInAsync(
            new(scene.Server.Addresses.GrpcUrl), scene["~ann"], "a long password");
        var stages = new Stages();

        await ann.ImportAsync(scene.File("PN,Qty\n~A,1\n~B,1\n"), stages);
        var refusal = await Assert.ThrowsAsync<PlmException>(() => ann.GetAsync(scene.Ref("None")));

        Assert.Equal(3, await ann.SearchAsync(new() { Text = scene.Prefix, PageSize = 1 }).CountAsync());
        Assert.Equal(3, await ann.ExpandAsync(new() { Top = scene.Ref("top") }).CountAsync());
        Assert.Equal(100, stages[^1]);
        Assert.Equal((ErrorReason.NotFound, scene["~None"]), (refusal.Reason, refusal.Subject));
    }

    private static ObjectVersion Loaded(long id, params string[] typePath) =>
        new() { Id = id, IterationId = 100 + id, MasterId = 200 + id, TypePath = { typePath } };

    private sealed class Stages : List<int>, IProgress<(string Stage, int Percent)>
    {
        public void Report((string Stage, int Percent) value) => Add(value.Percent);
    }

    private sealed class Counter : Interceptor
    {
        public int Count { get; private set; }

        public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
            TRequest request, ClientInterceptorContext<TRequest, TResponse> context,
            AsyncUnaryCallContinuation<TRequest, TResponse> continuation)
        {
            Count++;
            return continuation(request, context);
        }
    }
}
