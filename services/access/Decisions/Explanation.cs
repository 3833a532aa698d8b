using Plm.Access.Messages;
using Plm.Access.Model;
using Plm.Access.V1;

namespace Plm.Access.Decisions;

/// <summary>Lays out every ground for one decision in the order of precedence, so that the first decides.</summary>
internal sealed class Explanation(Evaluator evaluator, string user, PermissionSet permission, Target target)
{
    private readonly Reach _reach = evaluator.ReachOf(user);

    /// <summary>The steps of the order of precedence, as the API numbers them.</summary>
    private enum Precedence
    {
        AbsoluteDeny = 1,
        AdHocEntry = 2,
        OwnerGrant = 3,
        UserDeny = 4,
        UserGrant = 5,
        GroupDeny = 6,
        GroupGrant = 7,
    }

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
                Step = (int)Precedence.AdHocEntry,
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
        var applies = principal == Principal.Owner ? target.Owner == user : _reach.IsIn(principal);
        if (!applies)
        {
            return [];
        }

        (PermissionSet Set, Precedence Step, bool Allows, string Verb)[] effects =
        [
            (rule.AbsoluteDeny, Precedence.AbsoluteDeny, false, "absolutely denies"),
            (rule.Deny, principal.IsUser ? Precedence.UserDeny : Precedence.GroupDeny, false, "denies"),
            (rule.Grant, StepOfGrantTo(principal), true, "grants"),
        ];
        return effects.Where(effect => effect.Set.Covers(permission)).Select(effect => new Ground
        {
            Step = (int)effect.Step,
            Allows = effect.Allows,
            Description = $"a rule {effect.Verb} it to {evaluator.Policy.Describe(rule.Scope)}",
            Rule = evaluator.Policy.ToMessage(rule),
            Path = { PathTo(principal) },
        });
    }

    private static Precedence StepOfGrantTo(Principal principal)
    {
        if (principal == Principal.Owner)
        {
            return Precedence.OwnerGrant;
        }

        return principal.IsUser ? Precedence.UserGrant : Precedence.GroupGrant;
    }

    private IEnumerable<string> PathTo(Principal principal) => _reach.PathTo(principal).Select(step => step.Text);
}
