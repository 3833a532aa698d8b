using Plm.Versioning.Model;
using Plm.Versioning.Reservations;
using Plm.Versioning.V1;
using StackExchange.Redis;

namespace Plm.Tests.Versioning;

[Collection(typeof(Alone))]
public sealed class ReservationLockTests
{
    [Theory, BothWays]
    public async Task Of_50_overlapping_requests_on_all_replicas_one_wins_while_redis_is_emptied(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        await scene.ApplyAsync(
            "users: "
            + $"[{string.Join(", ", Enumerable.Range(0, 50).Select(n => $"{{ name: ~u{n}, groups: engineers }}"))}]");
        var people = await Task.WhenAll(Enumerable.Range(0, 50).Select(n => scene.SignInAsync($"u{n}")));
        await using var connection = await ConnectionMultiplexer.ConnectAsync(
            $"{scene.Server.Addresses.Redis},allowAdmin=true");
        var (redis, replicas) = (connection.GetDatabase(), scene.Server.Replicas("versioning"));
        await scene.CreateAsync("0", "1", "2");

        // Any two of these pairs share an object, and they come in both orders.
        var requests = people.Select(
            (person, n) => person with { Client = scene.Server.Client(person.Token, replicas[n % replicas.Length]) })
            .Select((person, n) =>
                ReserveAsync(person, Want(scene, $"{n % 3}"), Want(scene, $"{(n + 1 + (n / 3 % 2)) % 3}"))).ToList();
        await foreach (var _ in Task.WhenEach(requests))
        {
            await redis.ExecuteAsync("FLUSHDB");
        }

        var winner = people[Assert.Single((await Task.WhenAll(requests)).Index(), one => one.Item).Index];
        var held = (await scene.Admin.Reservations
            .ListReservationsAsync(new() { Holders = { people.Select(p => p.Name) } })).Reservations;
        Assert.Equal([winner.Name, winner.Name], held.Select(one => one.Holder));
        Assert.False(
            await ReserveAsync(people.First(person => person != winner), new Reservation { Object = held[0].Object }));
        var masterId = (await scene.GetAsync(scene.Plain(held[0].Object.Number))).MasterId;
        await UntilAsync("Redis is refilled", async () =>
            await redis.StringGetAsync($"{{plm:reservations}}:{masterId}:modify") == winner.Name);
    }

    [Theory, BothWays]
    public async Task The_lock_script_takes_all_its_keys_or_none(Serving serving)
    {
        var server = await Servers.GetAsync(serving);
        await using var redis = new Plm.Platform.Data.Redis(new() { Redis = server.Addresses.Redis });
        var locks = new ReservationLocks(redis);
        var now = DateTimeOffset.UtcNow;
        var type = "";
        Task<bool> ContestedAsync(string holder, params long[] ids) => locks.IsContestedAsync(
            [.. ids.Select(id => new Hold(new(new MasterId(id), type), holder, now.AddHours(1), false, false, false))],
            now);

        // Until Redis is connected, or when it is slow, a call takes nothing and says "free". So each try has its own
        // keys, and a rival who is turned away shows that the call before took them.
        await UntilAsync("a rival who is turned away has taken no key", async () =>
        {
            type = $"{Guid.NewGuid()}";
            bool[] contested =
            [
                await ContestedAsync("ana", 1, 2), await ContestedAsync("bob", 2), await ContestedAsync("bob", 3, 2),
                await ContestedAsync("cy", 3), await ContestedAsync("bob", 3),
            ];
            return contested is [false, true, true, false, true];
        });
    }

    private static Reservation Want(Scene scene, string number) => new() { Object = scene.Ref(number) };

    private static async Task<bool> ReserveAsync(Person who, params Reservation[] wanted) =>
        (await who.Client.Reservations.ReserveAsync(new() { Reservations = { wanted } })).Grants.All(
            grant => grant.Granted);
}
