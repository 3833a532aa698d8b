using Google.Rpc;
using Grpc.Core;
using Plm.Lifecycle.V1;
using Plm.Versioning.V1;

namespace Plm.Tests.Platform;

public sealed class RequestTests
{
    [Theory, BothWays]
    public async Task A_write_repeated_at_once_happens_once_and_gives_one_answer(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        await scene.CreateAsync("A");
        var request = new ReviseRequest { Objects = { scene.Ref("A") }, RequestId = scene["~revise"] };

        var answers = await Task.WhenAll(
            Enumerable.Range(0, 8).Select(_ => scene.Admin.Objects.ReviseAsync(request).ResponseAsync));

        Assert.Single(answers.Distinct());
        Assert.Equal("B", (await scene.GetAsync("A")).Revision);
        Assert.Single(await scene.EventsAsync("versioning"), one => one.Name == "revised");
    }

    [Theory, BothWays]
    public async Task A_write_across_services_is_not_repeated_even_if_its_coordinator_forgot_it(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        var root = await scene.UserAsync("root", "administrators");
        await scene.CreateAsync("A");
        var request = new SetStateRequest { Objects = { scene.Ref("A") }, State = "released", RequestId = "release" };
        var first = await root.Client.Lifecycle.SetStateAsync(request);
        await scene.SetStateAsync("A", "obsolete");

        // As if lifecycle had died between versioning's commit and its own.
        var forgotten = await scene.Server.QueryAsync(
            $"DELETE FROM lifecycle.requests WHERE key = sha256(E'{root.Name}\\nrelease') RETURNING 1");

        Assert.Single(forgotten);
        Assert.Equal(first, await root.Client.Lifecycle.SetStateAsync(request));
        Assert.Equal("obsolete", (await scene.GetAsync("A")).State);
    }

    [Fact]
    public async Task A_request_id_belongs_to_one_user_and_one_request()
    {
        var scene = await Scene.OnAsync();
        var other = await scene.UserAsync("other", "engineers");
        CreateObjectsRequest Create(string number) =>
            new() { Objects = { new NewObject { Number = scene[number] } }, RequestId = scene["~id"] };
        await scene.Admin.Objects.CreateObjectsAsync(Create("~A"));

        await RefusedAsync(ErrorReason.RequestIdReused, scene.Admin.Objects.CreateObjectsAsync(Create("~B")));
        Assert.Equal(scene["~C"], (await other.Client.Objects.CreateObjectsAsync(Create("~C"))).Objects[0].Number);
    }

    [Fact]
    public async Task A_refusal_says_what_was_found_and_what_to_do()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A");
        await scene.SetStateAsync("A", "released");

        var refusal = await RefusedAsync(
            ErrorReason.Frozen, scene.Admin.Objects.CheckOutAsync(new() { Objects = { scene.Ref("A") } }));

        var info = refusal.GetRpcStatus().GetDetail<ErrorInfo>();
        Assert.Equal((StatusCode.FailedPrecondition, "FROZEN", "plm"), (refusal.StatusCode, info.Reason, info.Domain));
        Assert.Equal(
            (scene["~A A"], "it is released", "Revise it first."),
            (info.Metadata["object"], info.Metadata["found"], info.Metadata["remedy"]));
    }

    [Fact]
    public async Task A_call_past_a_limit_is_refused_with_its_name_and_value()
    {
        var scene = await Scene.OnAsync();
        var request =
            new CheckOutRequest { Objects = { Enumerable.Range(1, 100_001).Select(id => ObjectRef.ToVersion(id)) } };

        var refusal = await RefusedAsync(ErrorReason.LimitExceeded, scene.Admin.Objects.CheckOutAsync(request));

        Assert.Contains("ObjectsPerCall, which is 100,000", refusal.Status.Detail);
    }
}
