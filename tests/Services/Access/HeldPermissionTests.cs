using Plm.Access.V1;

namespace Plm.Tests.Access;

public sealed class HeldPermissionTests
{
    [Fact]
    public async Task The_permissions_listed_on_each_object_are_those_that_a_check_allows()
    {
        var scene = await Scene.OnAsync();
        var ann = await scene.UserAsync("ann", "engineers");
        string[] numbers = ["Released", "Plain", "Granted", "Plain"];
        await scene.CreateAsync(numbers[..3]);
        await scene.SetStateAsync("Released", "released");
        await scene.RunAsync("entry add ~Granted --principal user:~ann --permission set-state");
        var request = new ListPermissionsRequest { Objects = { numbers.Select(number => scene.Ref(number)) } };

        var own = (await ann.Client.Checks.ListPermissionsAsync(request)).Held;

        var every = (await scene.Admin.Checks.ListPermissionsAsync(request)).Held[0].Permissions;
        Assert.Contains("administer", every);
        Assert.DoesNotContain("all", every);
        Assert.Equal(own, (await scene.Admin.Checks.ListPermissionsAsync(new(request) { User = ann.Name })).Held);
        Assert.Equal([false, true, true, true], own.Select(held => held.Permissions.Contains("modify")));
        foreach (var (number, held) in numbers.Zip(own))
        {
            foreach (var permission in every)
            {
                Assert.Equal(await scene.CanAsync("~ann", permission, number), held.Permissions.Contains(permission));
            }
        }
    }

    [Fact]
    public async Task A_class_is_judged_by_the_policy_and_a_hidden_object_is_missing()
    {
        var scene = await Scene.OnAsync();
        var ann = await scene.UserAsync("ann", "viewers");
        await scene.CreateAsync("A");
        await scene.HideAsync("A");
        await scene.ApplyAsync("rules: [{ domain: /~hidden, state: released, principal: user:~ann, grant: revise }]");
        async Task<IList<string>> HeldAsync(string state)
        {
            var selector = new Selector { Domain = scene["/~hidden"], Type = "part", State = state };
            var answer = await scene.Admin.Checks.ListPermissionsAsync(new() { User = ann.Name, Selector = selector });
            return Assert.Single(answer.Held).Permissions;
        }

        Assert.Equal(["revise"], (await HeldAsync("released")).Except(await HeldAsync("in-work")));
        await RefusedAsync(
            ErrorReason.NotFound, ann.Client.Checks.ListPermissionsAsync(new() { Objects = { scene.Ref("A") } }));
    }
}
