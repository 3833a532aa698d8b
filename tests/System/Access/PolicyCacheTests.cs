using Plm.Access.V1;

namespace Plm.Tests.Access;

public sealed class PolicyCacheTests
{
    [Theory, BothWays]
    public async Task Every_cache_follows_a_policy_that_keeps_changing(Serving serving)
    {
        var (scene, naive) = (await Scene.OnAsync(serving), new NaivePolicy(new Random(7)));
        await scene.ApplyAsync(
            $"groups: [{string.Join(", ", NaivePolicy.Groups)}]\ndomains: [{string.Join(", ", NaivePolicy.Domains)}]");
        var people = await Task.WhenAll(NaivePolicy.Users.Select(user => scene.UserAsync(user[1..])));
        var objects = NaivePolicy.Domains.Index()
            .ToDictionary(one => $"P{one.Index}", one => new NaiveObject(one.Item, ["part"], "in-work", "", []));
        await scene.CreateAsync([.. objects.Keys]);
        await Task.WhenAll(objects.Select(one => scene.AssignAsync(one.Value.Domain, one.Key)));
        var seen = new HashSet<string>();

        for (var step = 0; step < 60; step++)
        {
            await ChangeAsync(scene, naive);
            foreach (var (user, person) in NaivePolicy.Users.Zip(people))
            {
                var readable = await person.Client.Objects
                    .GetObjects(
                        new() { Objects = { objects.Keys.Select(number => scene.Ref(number)) }, AllowMissing = true })
                    .CollectAsync(part => part.Objects.Select(version => scene.Plain(version.Number)));
                Assert.Equal(objects.Keys.Where(number => naive.Allows(user, "read", objects[number])), readable);
                seen.Add(string.Concat(readable));
            }
        }

        Assert.True(seen.Count > 3, "The walk changed too little to show anything.");
    }

    private static async Task ChangeAsync(Scene scene, NaivePolicy naive)
    {
        if (naive.Pick(true, false, false))
        {
            var (group, member) = naive.DrawMembership();
            var request = new ChangeMembersRequest { Group = scene[group] };
            var joins = !naive.Memberships.Remove((group, member)) && naive.Memberships.Add((group, member));
            (joins ? request.Add : request.Remove).Add(scene[member]);
            await scene.Admin.Directory.ChangeMembersAsync(request);
        }
        else if (naive.Rules.Count > 14)
        {
            var domain = naive.Rules[0].Domain;
            naive.Rules.RemoveAll(rule => rule.Domain == domain);
            await scene.Admin.Policy.DeleteDomainRulesAsync(new() { Domain = scene[domain] });
        }
        else
        {
            naive.Rules.Add(naive.DrawRule());
            await scene.Admin.Policy.CreateRuleAsync(
                new() { Rule = naive.Rules[^1].ToMessage(text => scene[text]), Merge = true });
        }
    }
}
