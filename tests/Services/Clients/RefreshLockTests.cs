using Plm.Client.Collections;

namespace Plm.Tests.Clients;

public sealed class RefreshLockTests
{
    [Fact]
    public async Task A_locking_refresh_keeps_even_administrators_from_writing_until_it_is_disposed_of()
    {
        var scene = await Scene.OnAsync();
        var engineer = await scene.UserAsync("eve", "engineers");
        var set = await SetOfAsync(scene, "Same", "Changed", "Gone");
        var objects = set.Objects;
        await scene.SupersedeAsync(scene.Ref("Changed"));
        await scene.DeleteAsync("Gone");

        await using (var locked = await set.RefreshAndLockAsync(engineer.Client))
        {
            Assert.Equal([1, 2, 1], objects.Select(one => one.Iteration));
            Assert.Equal(set.ElementAt(1), Assert.Single(locked.Report.Stale));
            Assert.Equal(set.Last(), Assert.Single(locked.Report.Deleted));
            await RefusedAsync(ErrorReason.Reserved, scene.CheckOutAsync("Same"));
            await RefusedAsync(ErrorReason.Reserved, scene.SetStateAsync("Same", "released"));
            await scene.RunAsync("delete ~Changed", engineer.Token);
        }

        await scene.CheckOutAsync("Same");
    }

    [Fact]
    public async Task Nothing_is_locked_while_another_user_has_one_of_the_objects_checked_out()
    {
        var scene = await Scene.OnAsync();
        var engineer = await scene.UserAsync("eve", "engineers");
        var set = await SetOfAsync(scene, "Free", "Taken");
        await scene.CheckOutAsync("Taken");

        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(
            () => set.RefreshAndLockAsync(engineer.Client));

        Assert.Contains("admin has it checked out", refusal.Message);
        await scene.CheckOutAsync("Free");
    }

    [Fact]
    public async Task Releasing_puts_the_callers_earlier_reservation_back_and_spares_anothers()
    {
        var scene = await Scene.OnAsync();
        var engineer = await scene.UserAsync("eve", "engineers");
        var set = await SetOfAsync(scene, "Mine", "Lost", "Plain");
        await scene.RunAsync("reserve ~Mine --minutes 600");

        await using (await set.RefreshAndLockAsync(scene.Admin))
        {
            await scene.RunAsync("unreserve ~Lost");
            await scene.RunAsync("reserve ~Lost", engineer.Token);
        }

        var left = await scene.Admin.Reservations.ListReservationsAsync(
            new() { Objects = { scene.Ref("Mine"), scene.Ref("Lost"), scene.Ref("Plain") } });
        Assert.Equal(
            ["Lost eve False", "Mine admin False"],
            left.Reservations.Select(one => scene.Plain($"{one.Object.Number} {one.Holder} {one.Enforced}")).Order());
        var mine = left.Reservations.Single(one => one.Holder == "admin");
        Assert.True(mine.ExpireTime.ToDateTimeOffset() > DateTimeOffset.UtcNow.AddMinutes(500));
    }

    [Fact]
    public async Task An_empty_collection_is_reserved_and_locked_without_complaint()
    {
        var scene = await Scene.OnAsync();

        Assert.Empty((await new ObjectSet().RefreshAsync(scene.Admin, reserve: true)).Stale);
        await using var locked = await new ObjectSet().RefreshAndLockAsync(scene.Admin);
        Assert.Null(locked.ExpireTime);
    }

    private static async Task<ObjectSet> SetOfAsync(Scene scene, params string[] numbers)
    {
        await scene.CreateAsync(numbers);
        var set = new ObjectSet(KeyMask.Version);
        set.AddRange(await Task.WhenAll(numbers.Select(number => scene.GetAsync(number))));
        return set;
    }
}
