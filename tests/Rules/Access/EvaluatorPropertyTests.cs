using CsCheck;
using Plm.Access.Decisions;
using Plm.Access.Messages;
using Plm.Access.Model;
using Plm.Access.V1;

namespace Plm.Tests.Access;

public sealed class EvaluatorPropertyTests
{
    private static readonly Gen<Asking> Questions = Gen.Select(
        Gen.OneOf(RandomPolicy.Users),
        Gen.OneOf("read", "modify"),
        RandomPolicy.Objects,
        (user, permission, target) => new Asking(user, permission, target));

    [Fact]
    public void The_cached_evaluator_and_the_explanation_agree_with_a_naive_evaluator()
    {
        var decidingSteps = new HashSet<int>();

        Gen.Select(RandomPolicy.Policies, Questions.List[1, 120]).Check(
            drawn =>
            {
                // One evaluator answers all the questions, so most answers come from its cache.
                var (naive, questions) = drawn;
                var evaluator = new Evaluator(Build(naive));
                foreach (var (user, permission, asked) in questions)
                {
                    var target = TargetOf(asked, evaluator);
                    var wanted = PermissionSet.Parse(permission);

                    var explanation = new Explanation(evaluator, Name(user), wanted, target).ToMessage();
                    var decided = target.RightsOf(Name(user), evaluator).Covers(wanted);

                    var expected = naive.Allows(user, permission, asked);
                    Assert.Equal((expected, expected), (decided, explanation.Allowed));
                    decidingSteps.Add(explanation.Deciding?.Step ?? 8);
                }
            },
            draws: 300);

        Assert.Equal(Enumerable.Range(1, 8), decidingSteps.Order());
    }

    [Fact]
    public void A_simulation_read_by_its_narrowest_entry_gives_the_true_change() =>
        Gen.Select(RandomPolicy.Policies, RandomPolicy.Rules).Check(
            drawn =>
            {
                var (before, added) = drawn;
                AssertSimulationIsTrue(before, before with { Rules = [.. before.Rules.Skip(1), added] });
            },
            draws: 200);

    private static void AssertSimulationIsTrue(NaivePolicy before, NaivePolicy after)
    {
        var paths = new Dictionary<string, string[]> { ["part"] = ["part"], ["change-item"] = ["change-item"] };
        var changes = new Simulation(new(Build(before)), new(Build(after)), new(paths, RandomPolicy.States)).Changes()
            .Where(change => !change.AsOwner && !change.AdHoc).ToList();
        foreach (var (user, target) in
            from user in RandomPolicy.Users
            from domain in RandomPolicy.Domains
            from types in RandomPolicy.TypePaths
            from state in RandomPolicy.States
            select (user, new NaiveObject(domain, types, state, "", [])))
        {
            var narrowest = changes.FindLast(change => change.Users.Contains(Name(user))
                && $"{Name(target.Domain)}/".StartsWith($"{change.Selector.Domain}/", StringComparison.Ordinal)
                && (change.Selector.Type == "" || target.Types.Contains(change.Selector.Type))
                && (change.Selector.State == "" || change.Selector.State == target.State)) ?? new();
            var had = before.Allows(user, "read", target);
            var has = after.Allows(user, "read", target);
            Assert.Equal(!had && has, narrowest.Gained.Any(name => name is "read" or "all"));
            Assert.Equal(had && !has, narrowest.Lost.Any(name => name is "read" or "all"));
        }
    }

    private static Target TargetOf(NaiveObject drawn, Evaluator evaluator)
    {
        var entries = drawn.Entries.ConvertAll(
            entry => new Entry(new(Name(entry.Principal)), PermissionSet.Parse(entry.Permission), "user", ""));
        var objectClass = new ObjectClass
        {
            DomainId = evaluator.Policy.Domains.Get(Name(drawn.Domain)).Id,
            TypePath = { drawn.Types },
            State = drawn.State,
        };
        return new Target(new Subject(), objectClass, Name(drawn.Owner), entries);
    }

    private static string Name(string text) => text.Replace("~", "", StringComparison.Ordinal);

    private static Policy Build(NaivePolicy naive)
    {
        var policy = new Policy(new PolicyData(
            1,
            Guid.Empty,
            [.. RandomPolicy.Users.Select(user => new Account(Name(user)))],
            [.. RandomPolicy.Groups.Select(Name)],
            [],
            [.. naive.Memberships.Select(one => new Membership(Name(one.Group), new(Name(one.Member))))],
            [new DomainNode(DomainTree.RootId, 0, "")],
            []));
        Array.ForEach(RandomPolicy.Domains, path => policy.Domains.Ensure(Name(path)));
        foreach (var rule in naive.Rules.Select(rule => policy.Parse(rule.ToMessage(Name))))
        {
            policy.Put(rule.Plus(policy.FindRule(rule.Scope)));
        }

        return policy;
    }

    private sealed record Asking(string User, string Permission, NaiveObject Target);
}
