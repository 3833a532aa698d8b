using Plm.Access.Model;
using Plm.Platform.Text;

namespace Plm.Access.Decisions;

/// <summary>
/// The people and domains that one caller may know of. An insider knows all of them. To an outsider, the others answer
/// as missing ones do.
/// </summary>
internal sealed class Acquaintance(Evaluator evaluator, Call call)
{
    private readonly DomainTree _domains = evaluator.Policy.Domains;

    /// <summary>The domains in which rules let the outsider read or administer anything, and those above.</summary>
    private HashSet<long> KnownDomainIds => field ??=
    [
        DomainTree.RootId,
        .. _domains.All.Where(IsOpen).SelectMany(domain => _domains.Chain(domain.Id)).Select(domain => domain.Id),
    ];

    public bool Knows(DomainNode domain) => !call.IsOutsider || KnownDomainIds.Contains(domain.Id);

    public DomainNode NearestKnown(DomainNode domain) =>
        Knows(domain) ? domain : NearestKnown(_domains[domain.ParentId]);

    public DomainNode Domain(string path) => _domains.Walk(path) is (var domain, []) && Knows(domain)
        ? domain
        : throw Refuse.NotFound("domain", Names.Path("the domain", path));

    public DomainNode Domain(long id) => Knows(_domains[id]) ? _domains[id] : throw Refuse.NotFound("domain", $"{id}");

    /// <summary>An empty name means the caller.</summary>
    public Account User(string name)
    {
        var wanted = name.Length > 0 ? name : call.User;
        if (call.IsOutsider && Principal.ParseName(wanted) != call.User)
        {
            throw Refuse.NotFound("user", name);
        }

        return evaluator.Policy.People.User(wanted);
    }

    private bool IsOpen(DomainNode domain)
    {
        var reach = evaluator.ReachOf(call.User);
        var granting = evaluator.RulesOf(domain.Id)
            .Where(rule => rule.Grant != PermissionSet.None && reach.IsIn(rule.Scope.Principal));
        return granting.Any(rule =>
        {
            string[] typePath = rule.Scope.Type.Length > 0 ? [rule.Scope.Type] : [];
            var rights = evaluator.RightsOf(
                call.User, new() { DomainId = domain.Id, TypePath = { typePath }, State = rule.Scope.State });
            return rights.Plain.Covers(PermissionSet.Read) || rights.Plain.Covers(PermissionSet.Administer);
        });
    }
}
