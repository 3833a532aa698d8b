using Plm.Access.Model;
using Plm.Access.Storage;
using Plm.Access.V1;
using Plm.Platform.Data;
using Plm.Platform.Identity;
using Plm.Platform.Settings;
using StackExchange.Redis;

namespace Plm.Tests.Access;

[Collection(typeof(Alone))]
public sealed class RevocationTests
{
    public static MatrixTheoryData<string, string> Cases =>
        new(["rule", "membership", "entry", "token", "user"], ["working", "emptied", "hung", "killed"]);

    [Theory, MemberData(nameof(Cases))]
    public async Task No_check_that_starts_after_a_revocation_is_allowed_on_any_replica(string revoked, string redis)
    {
        var scene = await Scene.OnAsync(Serving.Cluster);
        var person = await GrantAsync(scene, revoked == "entry");
        var checks = ChecksOnEveryReplica(scene, person);
        Assert.DoesNotContain(false, await Task.WhenAll(checks.Select(check => check())));
        var hasReturned = new TaskCompletionSource();
        async Task<int> CountLateAllowancesAsync(Func<Task<bool>> check)
        {
            var (late, allowed) = (0, 0);
            while (late < 5)
            {
                var isLate = hasReturned.Task.IsCompleted;
                allowed += await check() && isLate ? 1 : 0;
                late += isLate ? 1 : 0;
            }

            return allowed;
        }

        var redisId = await DisturbAsync(scene.Server, redis);
        var checking = Task.WhenAll(checks.Select(CountLateAllowancesAsync));
        try
        {
            await RevokeAsync(scene, person, revoked);
        }
        finally
        {
            hasReturned.SetResult();
            await ((Task)checking).ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
            await (redis == "hung" ? Server.SignalAsync(redisId, "CONT") : Task.CompletedTask);
        }

        var lateAllowances = await checking;
        Assert.Equal([0, 0, 0, 0], lateAllowances);
    }

    [Theory, BothWays]
    public async Task A_service_offers_the_revision_that_it_has_loaded_to_redis(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        await using var redis = await ConnectAsync(scene.Server);

        await UntilAsync("the current policy is in Redis", async () =>
        {
            await scene.Admin.Domains.CreateDomainAsync(new() { Path = scene[$"/~{Guid.NewGuid()}"] });
            await scene.Admin.Domains.GetDomainAsync(new());
            var nonce = (Guid)(await scene.Server.QueryAsync("SELECT nonce FROM access.policy"))[0];
            return (await KeysOfAsync(redis, nonce)).Length == 1;
        });
    }

    [Theory, BothWays]
    public async Task A_revision_comes_back_from_redis_and_nonsense_there_is_ignored(Serving serving)
    {
        var server = await Servers.GetAsync(serving);
        var options = new PlmOptions { Redis = server.Addresses.Redis, ServiceKey = Secrets.Generate() };
        await using var redis = await ConnectAsync(server);
        await using var connection = new Redis(options);
        var cache = new SharedPolicyCache(connection, new Secrets(options));
        var data = new PolicyData(7, Guid.NewGuid(), [], ["analysts"], [], [], [], []);
        await UntilAsync("the revision comes back", async () =>
        {
            await cache.OfferAsync(data);
            return await cache.FindAsync(data.Nonce) is { Revision: 7, Groups: ["analysts"] };
        });

        await redis.GetDatabase().StringSetAsync(Assert.Single(await KeysOfAsync(redis, data.Nonce)), "nonsense");

        Assert.Null(await cache.FindAsync(data.Nonce));
    }

    private static async Task<string[]> KeysOfAsync(ConnectionMultiplexer redis, Guid nonce) =>
        (string[])await redis.GetDatabase().ExecuteAsync("KEYS", $"plm:policy:*:{nonce:N}");

    private static async Task<ConnectionMultiplexer> ConnectAsync(Server server)
    {
        var redis = await ConnectionMultiplexer.ConnectAsync(
            $"{server.Addresses.Redis},allowAdmin=true,abortConnect=false");
        await UntilAsync("Redis is up", () => Task.FromResult(redis.IsConnected));
        return redis;
    }

    private static async Task<int> DisturbAsync(Server server, string how)
    {
        await using (var redis = await ConnectAsync(server))
        {
            await (how == "emptied" ? redis.GetDatabase().ExecuteAsync("FLUSHALL") : Task.CompletedTask);
        }

        var processId = server.ProcessIdOf("redis");
        await (how is "hung" or "killed"
            ? Server.SignalAsync(processId, how == "hung" ? "STOP" : "KILL")
            : Task.CompletedTask);
        return processId;
    }

    private static async Task<Person> GrantAsync(Scene scene, bool byEntry)
    {
        await scene.ApplyAsync(
            "groups: [~team]\ndomains: [/~d]\nrules: [{ domain: /~d, principal: group:~team, grant: read }]");
        await scene.CreateAsync("A");
        await scene.AssignAsync("/~d", "A");
        var person = await scene.UserAsync("ana", byEntry ? [] : ["~team"]);
        var entry =
            new AdHocEntry { Principal = $"user:{person.Name}", Permissions = { byEntry ? "read" : "download" } };
        await scene.Admin.AdHoc.AddEntriesAsync(new() { Objects = { scene.Ref("A") }, Entries = { entry } });
        return person;
    }

    private static List<Func<Task<bool>>> ChecksOnEveryReplica(Scene scene, Person person) =>
    [
        .. scene.Server.Replicas("access").Select(replica => (Func<Task<bool>>)(() => SucceedsAsync(scene.Server
            .Client(person.Token, replica).Checks
            .CheckAccessAsync(new() { Question = scene.Ask("", "read", "A") }).ResponseAsync))),
        .. scene.Server.Replicas("versioning").Select(replica =>
            (Func<Task<bool>>)(() =>
                SucceedsAsync(scene.GetAsync("A", by: scene.Server.Client(person.Token, replica))))),
    ];

    private static async Task RevokeAsync(Scene scene, Person person, string what)
    {
        var admin = scene.Admin;
        var key = new RuleKey { Domain = scene["/~d"], Principal = scene["group:~team"] };
        var token = (await admin.SignIn.ListTokensAsync(new() { User = person.Name })).Tokens.Single();
        await (what switch
        {
            "rule" => admin.Policy.DeleteRuleAsync(new() { Key = key }).ResponseAsync,
            "membership" => admin.Directory
                .ChangeMembersAsync(new() { Group = scene["~team"], Remove = { $"user:{person.Name}" } }).ResponseAsync,
            "entry" => admin.AdHoc.RemoveEntriesAsync(new() { Objects = { scene.Ref("A") } }).ResponseAsync,
            "token" => admin.SignIn.RevokeTokenAsync(new() { Id = token.Id }).ResponseAsync,
            _ => (Task)scene.ApplyAsync("users: [{ name: ~ana, disabled: true }]"),
        });
    }
}
