using Plm.Access.People;
using Plm.Access.Policies;
using Plm.Access.Rules;
using Plm.Access.V1;

namespace Plm.Access.Checks;

/// <summary>Lays out every ground for one decision in the order of precedence, so that the first decides.</summary>
internal sealed class Explanation(Evaluator evaluator, string user, PermissionSet permission, Target target)
{
    private readonly Reach _reach = evaluator.ReachOf(user);

    public ExplainAccessResponse ToMessage()
    {
        var enabled = evaluator.IsEnabled(user);
        var grounds = enabled ? Grounds().OrderBy(ground => ground.Step).ToList() : [];
        var deciding = grounds.FirstOrDefault();
        var allowed = deciding?.Allows ?? false;
        var because = deciding?.Description ?? (enabled ? "no rule or entry grants it" : "the user is disabled");
        return new()
        {
            Allowed = allowed,
            Summary = $"{user} {(allowed ? "has" : "lacks")} {permission} on {target.Label}: {because}.",
            Deciding = deciding,
            Overridden = { grounds.Where(ground => ground.Allows != allowed) },
            Agreeing = { grounds.Skip(1).Where(ground => ground.Allows == allowed) },
        };
    }

    private IEnumerable<Ground> Grounds()
    {
        if (!target.Admits(user, evaluator))
        {
            yield return new Ground { Description = "the user is not a member of its sandbox" };
        }

        if (user == UserDirectory.Admin && permission == PermissionSet.Administer)
        {
            yield return new Ground { Allows = true, Description = "admin can always repair the policy" };
        }

        foreach (var entry in target.Entries.Where(e => _reach.IsIn(e.Principal) && e.Permissions.Covers(permission)))
        {
            yield return new Ground
            {
                Step = 2,
                Allows = true,
                Description = $"an ad hoc entry made by {entry.OwnerKey} grants it to {entry.Principal}",
                Entry = entry.ToMessage(),
                Path = { PathTo(entry.Principal) },
            };
        }

        foreach (var ground in evaluator.RulesFor(target.Class).SelectMany(GroundsIn))
        {
            yield return ground;
        }
    }

    private IEnumerable<Ground> GroundsIn(PolicyRule rule)
    {
        var principal = rule.Scope.Principal;
        var isOwner = principal == Principal.Owner;
        if (isOwner ? target.Owner != user : !_reach.IsIn(principal))
        {
            return [];
        }

        (PermissionSet Set, int Step, bool Allows, string Verb)[] effects =
        [
            (rule.AbsoluteDeny, 1, false, "absolutely denies"),
            (rule.Deny, principal.IsUser ? 4 : 6, false, "denies"),
            (rule.Grant, isOwner ? 3 : principal.IsUser ? 5 : 7, true, "grants"),
        ];
        return effects.Where(effect => effect.Set.Covers(permission)).Select(effect => new Ground
        {
            Step = effect.Step,
            Allows = effect.Allows,
            Description = $"a rule {effect.Verb} it to {evaluator.Policy.Describe(rule.Scope)}",
            Rule = evaluator.Policy.ToMessage(rule),
            Path = { PathTo(principal) },
        });
    }

    private IEnumerable<string> PathTo(Principal principal) => _reach.PathTo(principal).Select(step => step.Text);
}
