using Plm.Access.Model;
using Plm.Access.V1;

namespace Plm.Access.Decisions;

/// <summary>Who gains and loses what between two policies that differ only in their rules.</summary>
internal sealed class Simulation(Evaluator before, Evaluator after, Vocabulary vocabulary)
{
    private readonly Policy _policy = after.Policy;

    public IEnumerable<AccessChange> Changes()
    {
        var rules = before.Policy.Rules.Union(_policy.Rules).ToList();
        var changed = rules.Except(before.Policy.Rules.Intersect(_policy.Rules)).Select(rule => rule.Scope).ToList();
        var classes = ClassesToTry([.. rules.Select(rule => rule.Scope)], changed);
        var principals = rules.Select(rule => rule.Scope.Principal).Distinct().ToList();

        // Users whom the same rules reach fare the same, so one stands for all.
        var cohorts = _policy.People.Users
            .Where(user => !user.Disabled)
            .Select(user => user.Name)
            .GroupBy(user => (IsAdmin: user == UserDirectory.Admin, ReachedAs: PrincipalsOf(user, principals)));
        var usersByResult =
            from cohort in cohorts
            from result in Exceptions(cohort.First(), classes)
            from user in cohort
            group user by result;
        return usersByResult
            .OrderBy(users => classes.IndexOf(users.Key.Class))
            .SelectMany(users => ToMessages(users.Key.Class, users.Key.Outcome, [.. users]));
    }

    private string PrincipalsOf(string user, List<Principal> among) =>
        string.Join(' ', among.Where(after.ReachOf(user).IsIn));

    /// <summary>The classes that the rules tell apart and a changed rule reaches, the wider first.</summary>
    private List<ObjectClass> ClassesToTry(List<RuleScope> scopes, List<RuleScope> changed) =>
    [
        .. from domain in scopes.Select(scope => scope.DomainId).Distinct()
           from type in scopes.Select(scope => scope.Type).Append("").Distinct()
           from state in scopes.Select(scope => scope.State).Append("").Distinct()
           let path = vocabulary.PathOf(type)
           where changed.Any(scope => _policy.Domains.IsWithin(domain, scope.DomainId) && scope.Fits(path, state))
           orderby _policy.Domains.PathOf(domain), path.Length, type, state
           select new ObjectClass { DomainId = domain, TypePath = { path }, State = state },
    ];

    /// <summary>
    /// The classes whose outcome for a user cannot be read from the wider ones that are already listed.
    /// </summary>
    private List<(ObjectClass Class, Outcome Outcome)> Exceptions(string user, List<ObjectClass> classes)
    {
        var listed = new List<(ObjectClass Class, Outcome Outcome)>();
        foreach (var objectClass in classes)
        {
            var outcome = Outcome.Of(before.RightsOf(user, objectClass), after.RightsOf(user, objectClass));
            var wider = listed.FindAll(entry => Contains(entry.Class, objectClass));
            var nearest = wider.Where(one => !wider.Exists(other => other != one && Contains(one.Class, other.Class)));
            if (nearest.Select(entry => entry.Outcome).DefaultIfEmpty().Any(implied => implied != outcome))
            {
                listed.Add((objectClass, outcome));
            }
        }

        return listed;
    }

    private bool Contains(ObjectClass wide, ObjectClass narrow) =>
        _policy.Domains.IsWithin(narrow.DomainId, wide.DomainId)
        && wide.TypePath.All(narrow.TypePath.Contains)
        && (wide.State.Length == 0 || wide.State == narrow.State);

    private IEnumerable<AccessChange> ToMessages(ObjectClass objectClass, Outcome outcome, List<string> users)
    {
        AccessChange Message(Shift shift, bool asOwner = false, bool adHoc = false) => new()
        {
            Selector = new Selector
            {
                Domain = _policy.Domains.PathOf(objectClass.DomainId),
                Type = objectClass.TypePath.LastOrDefault(""),
                State = objectClass.State,
            },
            Users = { users.Order(StringComparer.Ordinal) },
            Gained = { shift.Gained.Names() },
            Lost = { shift.Lost.Names() },
            AsOwner = asOwner,
            AdHoc = adHoc,
        };

        yield return Message(outcome.Plain);
        if (outcome.Owned != outcome.Plain)
        {
            yield return Message(outcome.Owned, asOwner: true);
        }

        if (outcome.AdHoc != default)
        {
            yield return Message(outcome.AdHoc, adHoc: true);
        }
    }

    private readonly record struct Shift(PermissionSet Gained, PermissionSet Lost);

    private readonly record struct Outcome(Shift Plain, Shift Owned, Shift AdHoc)
    {
        public static Outcome Of(Rights before, Rights after)
        {
            Shift Under(bool owns, PermissionSet adHoc)
            {
                var had = before.With(owns, adHoc);
                var has = after.With(owns, adHoc);
                return new(Gained: has - had, Lost: had - has);
            }

            return new(
                Plain: Under(owns: false, PermissionSet.None),
                Owned: Under(owns: true, PermissionSet.None),
                AdHoc: Under(owns: false, PermissionSet.All));
        }
    }
}
