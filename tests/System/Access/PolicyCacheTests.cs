using CsCheck;
using Plm.Access.V1;

namespace Plm.Tests.Access;

public sealed class PolicyCacheTests
{
    [Theory, BothWays]
    public async Task Every_cache_follows_a_policy_that_keeps_changing(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        var naive = new NaivePolicy([], []);
        await scene.ApplyAsync(
            $"groups: [{string.Join(", ", RandomPolicy.Groups)}]\n"
            + $"domains: [{string.Join(", ", RandomPolicy.Domains)}]");
        var people = await Task.WhenAll(RandomPolicy.Users.Select(user => scene.UserAsync(user[1..])));
        var objects = RandomPolicy.Domains.Index()
            .ToDictionary(one => $"P{one.Index}", one => new NaiveObject(one.Item, ["part"], "in-work", "", []));
        await scene.CreateAsync([.. objects.Keys]);
        await Task.WhenAll(objects.Select(one => scene.AssignAsync(one.Value.Domain, one.Key)));
        var seen = new HashSet<string>();

        var steps = Gen.Select(Gen.OneOf(true, false, false), RandomPolicy.Memberships, RandomPolicy.Rules);
        foreach (var (isMembership, (group, member), rule) in steps.Draw(count: 60, seed: 7))
        {
            await (isMembership ? JoinOrLeaveAsync(scene, naive, group, member) : ChangeRulesAsync(scene, naive, rule));
            foreach (var (user, person) in RandomPolicy.Users.Zip(people))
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

    private static async Task JoinOrLeaveAsync(Scene scene, NaivePolicy naive, string group, string member)
    {
        var request = new ChangeMembersRequest { Group = scene[group] };
        var joins = !naive.Memberships.Remove((group, member)) && naive.Memberships.Add((group, member));
        (joins ? request.Add : request.Remove).Add(scene[member]);
        await scene.Admin.Directory.ChangeMembersAsync(request);
    }

    /// <summary>Adds the rule or, if there are many already, deletes those of one domain.</summary>
    private static async Task ChangeRulesAsync(Scene scene, NaivePolicy naive, NaiveRule added)
    {
        if (naive.Rules.Count > 14)
        {
            var domain = naive.Rules[0].Domain;
            naive.Rules.RemoveAll(rule => rule.Domain == domain);
            await scene.Admin.Policy.DeleteDomainRulesAsync(new() { Domain = scene[domain] });
            return;
        }

        naive.Rules.Add(added);
        await scene.Admin.Policy.CreateRuleAsync(new() { Rule = added.ToMessage(text => scene[text]), Merge = true });
    }
}
