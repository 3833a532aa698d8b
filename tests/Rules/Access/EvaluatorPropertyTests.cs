using Plm.Access.Decisions;
using Plm.Access.Messages;
using Plm.Access.Model;
using Plm.Access.V1;

namespace Plm.Tests.Access;

public sealed class EvaluatorPropertyTests
{
    private static readonly string[] States = ["in-work", "released", "open"];

    [Fact]
    public void The_cached_evaluator_and_the_explanation_agree_with_a_naive_evaluator()
    {
        var outcomes = new HashSet<int>();
        for (var seed = 0; seed < 300; seed++)
        {
            var naive = Draw(seed);
            var evaluator = new Evaluator(Build(naive));
            for (var question = 0; question < 60; question++)
            {
                var (user, permission) = (naive.Pick(NaivePolicy.Users), naive.Pick(NaivePolicy.Permissions));
                var drawn = new NaiveObject(
                    naive.Pick(NaivePolicy.Domains),
                    naive.Pick(NaivePolicy.TypePaths),
                    naive.Pick(States),
                    naive.Pick(NaivePolicy.Users),
                    [(naive.DrawNamed(), "read")]);
                var entries = drawn.Entries.ConvertAll(
                    e => new Entry(new(Name(e.Principal)), PermissionSet.Parse(e.Permission), "user", ""));
                var objectClass = new ObjectClass
                {
                    DomainId = evaluator.Policy.Domains.Get(Name(drawn.Domain)).Id,
                    TypePath = { drawn.Types },
                    State = drawn.State,
                };
                var target = new Target(new Subject(), objectClass, Name(drawn.Owner), entries);

                var explanation = new Explanation(evaluator, Name(user), PermissionSet.Parse(permission), target)
                    .ToMessage();
                var decided = target.RightsOf(Name(user), evaluator).Covers(PermissionSet.Parse(permission));

                var expected = naive.Allows(user, permission, drawn);
                Assert.Equal((seed, expected, expected), (seed, decided, explanation.Allowed));
                outcomes.Add(explanation.Deciding?.Step ?? 8);
            }
        }

        Assert.Equal(Enumerable.Range(1, 8), outcomes.Order());
    }

    [Fact]
    public void A_simulation_read_by_its_narrowest_entry_gives_the_true_change()
    {
        var paths = new Dictionary<string, string[]> { ["part"] = ["part"], ["change-item"] = ["change-item"] };
        for (var seed = 0; seed < 200; seed++)
        {
            var (before, after) = (Draw(seed), Draw(seed));
            after.Rules.RemoveAt(0);
            after.Rules.Add(after.DrawRule());
            var changes = new Simulation(new(Build(before)), new(Build(after)), new(paths, States)).Changes()
                .Where(change => !change.AsOwner && !change.AdHoc).ToList();
            foreach (var (user, target) in
                from user in NaivePolicy.Users
                from domain in NaivePolicy.Domains
                from types in NaivePolicy.TypePaths
                from state in States
                select (user, new NaiveObject(domain, types, state, "", [])))
            {
                var narrowest = changes.FindLast(change => change.Users.Contains(Name(user))
                    && $"{Name(target.Domain)}/".StartsWith($"{change.Selector.Domain}/", StringComparison.Ordinal)
                    && (change.Selector.Type == "" || target.Types.Contains(change.Selector.Type))
                    && (change.Selector.State == "" || change.Selector.State == target.State)) ?? new();
                var (had, has) = (before.Allows(user, "read", target), after.Allows(user, "read", target));
                Assert.Equal(
                    (seed, !had && has, had && !has),
                    (seed, narrowest.Gained.Any(name => name is "read" or "all"), narrowest.Lost.Any(
                        name => name is "read" or "all")));
            }
        }
    }

    private static string Name(string text) => text.Replace("~", "", StringComparison.Ordinal);

    private static NaivePolicy Draw(int seed)
    {
        var naive = new NaivePolicy(new Random(seed));
        naive.Rules.AddRange(Enumerable.Range(0, 12).Select(_ => naive.DrawRule()));
        naive.Memberships.UnionWith(Enumerable.Range(0, 4).Select(_ => naive.DrawMembership()));
        return naive;
    }

    private static Policy Build(NaivePolicy naive)
    {
        var policy = new Policy(new PolicyData(
            1,
            Guid.Empty,
            [.. NaivePolicy.Users.Select(user => new Account(Name(user)))],
            [.. NaivePolicy.Groups.Select(Name)],
            [],
            [.. naive.Memberships.Select(one => new Membership(Name(one.Group), new(Name(one.Member))))],
            [new DomainNode(DomainTree.RootId, 0, "")],
            []));
        Array.ForEach(NaivePolicy.Domains, path => policy.Domains.Ensure(Name(path)));
        foreach (var rule in naive.Rules.Select(rule => policy.Parse(rule.ToMessage(Name))))
        {
            policy.Put(rule.Plus(policy.FindRule(rule.Scope)));
        }

        return policy;
    }
}
