using Google.Protobuf;
using Plm.Access.V1;

namespace Plm.Cli.Access;

internal static class RuleCommands
{
    public static void AddTo(Command root)
    {
        var rule = Verb.Group(root, "rule", "Policy rules.");
        Verb.Add(rule, "add", "Create a rule, or add permissions to it.", verb =>
        {
            var given = Rule(verb);
            var simulate = Simulate(verb);
            return async run => await (run[simulate]
                ? SimulateAsync(run, new() { Add = { given(run) } })
                : PrintAsync(run, run.Server.Policy
                    .CreateRuleAsync(new() { Rule = given(run), Merge = true }).ResponseAsync, a => a.Rule));
        });
        Verb.Add(rule, "set", "Replace a rule's permissions.", verb =>
        {
            var given = Rule(verb);
            var simulate = Simulate(verb);
            return async run => await (run[simulate]
                ? SimulateAsync(run, new() { Set = { given(run) } })
                : PrintAsync(
                    run, run.Server.Policy.UpdateRuleAsync(new() { Rule = given(run) }).ResponseAsync, a => a.Rule));
        });
        Verb.Add(rule, "remove", "Delete a rule.", verb =>
        {
            var key = Key(verb);
            var simulate = Simulate(verb);
            return async run =>
            {
                if (run[simulate])
                {
                    await SimulateAsync(run, new() { Delete = { key(run) } });
                    return;
                }

                run.Confirm(await run.Server.Policy.DeleteRuleAsync(new() { Key = key(run) }), "Deleted.");
            };
        });
        Verb.Add(rule, "show", "Show a rule.", verb =>
        {
            var key = Key(verb);
            return run =>
                PrintAsync(run, run.Server.Policy.GetRuleAsync(new() { Key = key(run) }).ResponseAsync, a => a.Rule);
        });
        Verb.Add(rule, "clear", "Delete all rules of a domain.", verb =>
        {
            var domain = verb.Text("--domain", "The domain.", required: true);
            return async run =>
            {
                var answer = await run.Server.Policy.DeleteDomainRulesAsync(new() { Domain = run[domain] });
                run.Confirm(answer, $"Deleted {Terminal.Count(answer.Deleted, "rule")}.");
            };
        });
        Verb.Add(rule, "list", "List rules.", List);
        Verb.Add(rule, "acl", "Sum all the rules that reach a domain, type and state.", verb =>
        {
            var selector = Selector(verb, required: true);
            return async run =>
            {
                var answer = await run.Server.Policy.GetAclAsync(new() { Selector = selector(run) });
                run.Table(answer, answer.Entries, "PRINCIPAL,GRANT,DENY,ABSOLUTE DENY", e =>
                    [e.Principal, e.Grant, e.Deny, e.AbsoluteDeny]);
            };
        });
    }

    /// <summary>Options that name a class of objects, which is null when none of them is given.</summary>
    public static Func<Run, Selector?> Selector(Verb verb, bool required)
    {
        var domain = verb.Text("--domain", "The domain's path.", required);
        var type = verb.Text("--type", "The type. By default any.");
        var state = verb.Text("--state", "The state. By default any.");
        return run => run.Has(domain) || run.Has(type) || run.Has(state)
            ? new Selector { Domain = run[domain], Type = run[type], State = run[state] }
            : null;
    }

    private static Func<Run, RuleKey> Key(Verb verb)
    {
        var selector = Selector(verb, required: true);
        var principal = verb.Text(
            "--principal",
            "user:NAME, group:NAME, org:NAME, everyone, owner, or everyone-except:group:NAME.",
            required: true);
        return run =>
        {
            var scope = selector(run)!;
            return new RuleKey
            {
                Domain = scope.Domain,
                Type = scope.Type,
                State = scope.State,
                Principal = run[principal],
            };
        };
    }

    private static Func<Run, Rule> Rule(Verb verb)
    {
        var key = Key(verb);
        var grant = verb.Texts("--grant", "Permissions to grant.");
        var deny = verb.Texts("--deny", "Permissions to deny.");
        var absolute = verb.Texts("--absolute-deny", "Permissions to deny whatever else holds.");
        return run => run.Has(grant) || run.Has(deny) || run.Has(absolute)
            ? new Rule
            {
                Key = key(run),
                Grant = { run[grant] },
                Deny = { run[deny] },
                AbsoluteDeny = { run[absolute] },
            }
            : throw new UsageException("Give --grant, --deny or --absolute-deny.");
    }

    private static Option<bool> Simulate(Verb verb) =>
        verb.Flag("--dry-run", "Change nothing, and show who would gain or lose what.");

    private static Func<Run, Task> List(Verb verb)
    {
        var domain = verb.Text("--domain", "Only this domain's.");
        return async run =>
        {
            var rules = await Pages.CollectAsync(
                new ListRulesRequest { Domain = run[domain] }, run.Server.Policy.ListRulesAsync, page => page.Rules);
            Print(run, new ListRulesResponse { Rules = { rules } }, rules);
        };
    }

    private static async Task SimulateAsync(Run run, SimulateRulesRequest request)
    {
        var answer = await run.Server.Policy.SimulateRulesAsync(request);
        run.Table(answer, answer.Changes, "DOMAIN,TYPE,STATE,OBJECTS,USERS,EFFECT", change =>
        [
            change.Selector.Domain,
            Any(change.Selector.Type),
            Any(change.Selector.State),
            ObjectsOf(change),
            change.Users,
            change.Gained.Select(name => $"+{name}")
                .Concat(change.Lost.Select(name => $"-{name}")).DefaultIfEmpty("no change"),
        ]);
        run.Out.Flush();
        run.Tell(answer.Changes.Count == 0 ? "Nobody would gain or lose anything." : "This was a simulation.");
    }

    private static string ObjectsOf(AccessChange change) => change switch
    {
        { AsOwner: true } => "their own",
        { AdHoc: true } => "with an ad hoc grant",
        _ => "any",
    };

    private static async Task PrintAsync<T>(Run run, Task<T> call, Func<T, Rule> rule)
        where T : IMessage
    {
        var answer = await call;
        Print(run, answer, [rule(answer)]);
    }

    private static void Print(Run run, IMessage answer, List<Rule> rules) =>
        run.Table(answer, rules, "DOMAIN,TYPE,STATE,PRINCIPAL,GRANT,DENY,ABSOLUTE DENY", rule =>
        [
            rule.Key.Domain,
            Any(rule.Key.Type),
            Any(rule.Key.State),
            rule.Key.Principal,
            rule.Grant,
            rule.Deny,
            rule.AbsoluteDeny,
        ]);

    private static string Any(string text) => text.Length > 0 ? text : "any";
}
