namespace Plm.Lifecycle.Model;

/// <summary>What a user holds in the catalog: roles in teams, and life cycles that they hold or are named in.</summary>
internal static class CatalogHoldings
{
    public static List<Holding> Of(Catalog catalog, string user) =>
    [
        .. Teams(catalog, user).Select(one => one.Holding),
        .. CheckOuts(catalog, user),
        .. Templates(catalog, user),
    ];

    /// <summary>Edits the catalog, and returns the holdings that the request covers.</summary>
    public static List<Holding> HandOver(Catalog catalog, HandOverPartRequest request)
    {
        var holdings = new List<Holding>();
        foreach (var (team, holding) in Teams(catalog, request.User).FindAll(one => request.Covers(one.Holding)))
        {
            new Succession(request.User, request.Successor).Apply(team);
            holdings.Add(holding);
        }

        foreach (var holding in CheckOuts(catalog, request.User).FindAll(request.Covers))
        {
            if (request.SuccessorIsAdministrator)
            {
                var master = catalog.MasterOf(holding.Name);
                catalog.Settings.Masters[holding.Name] = master with { CheckedOutBy = request.Successor };
                holdings.Add(holding);
            }
            else
            {
                holdings.Add(holding.Staying($"{request.Successor} is no administrator, and edits no life cycle."));
            }
        }

        var named = Templates(catalog, request.User).Where(request.Covers);
        return [.. holdings, .. named.Select(holding => holding.Staying(HandOverRules.TemplateObstacle))];
    }

    private static List<(SortedDictionary<string, string[]> Team, Holding Holding)> Teams(Catalog catalog, string user)
    {
        var templates = catalog.Settings.Teams.Select(team => (Entry: team, Place: "the team template"));
        var ofContainers = catalog.Settings.ContainerTeams.Select(team => (Entry: team, Place: "the container's team"));
        return
        [
            .. from team in templates.Concat(ofContainers)
               let roles = Succession.RolesOf(user, team.Entry.Value)
               where roles.Count > 0
               let detail = $"{string.Join(", ", roles)} in {team.Place}"
               let holding = new Holding { Kind = HoldingKind.Team, Name = team.Entry.Key, Detail = detail }
               select (team.Entry.Value, holding),
        ];
    }

    private static List<Holding> CheckOuts(Catalog catalog, string user) =>
    [
        .. from master in catalog.Settings.Masters
           where master.Value.CheckedOutBy == user
           select new Holding { Kind = HoldingKind.CheckOut, Name = master.Key, Detail = "a life cycle" },
    ];

    private static IEnumerable<Holding> Templates(Catalog catalog, string user) =>
        from master in catalog.Settings.Masters
        let roles = catalog.Of(master.Key, master.Value.Version).States.SelectMany(state => state.Roles)
            .Where(role => role.Value.Members.Contains($"user:{user}"))
        let named = string.Join(", ", roles.Select(role => role.Key).Distinct())
        where named.Length > 0
        select new Holding { Kind = HoldingKind.Template, Name = master.Key, Detail = $"{named} in the life cycle" };
}
