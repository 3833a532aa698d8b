using Plm.Access.V1;
using Plm.Client;
using Plm.Versioning.V1;

namespace Plm.Gateway.Web.Basics;

/// <summary>One thing that a look-up offers.</summary>
public sealed record Candidate(string Value, string Caption = "");

/// <summary>Finds what fits a typed text.</summary>
public delegate Task<IEnumerable<Candidate>> LookUpSource(string typed);

/// <summary>Where look-ups get what they offer. Each shows only what the user may know of.</summary>
internal sealed class Lookups(WebSession session)
{
    private const int MostOffered = 12;

    private PlmClient Api => session.Plm;

    public LookUpSource Users => Among(async () =>
        (await EnabledUsersAsync()).Select(user => new Candidate(user.Name, user.DisplayName)));

    public LookUpSource AllUsers => Among(async () =>
        (await AllUsersAsync())
            .Select(user => new Candidate(user.Name, user.Disabled ? "disabled" : user.DisplayName)));

    public LookUpSource Groups => Among(async () => (await GroupsAsync()).Select(name => new Candidate(name)));

    public LookUpSource Organizations =>
        Among(async () => (await OrganizationsAsync()).Select(name => new Candidate(name)));

    /// <summary>Users, groups and organizations, as principals.</summary>
    public LookUpSource Members => Among(MembersAsync);

    /// <summary>All that a rule can name.</summary>
    public LookUpSource Principals => Among(async () =>
    {
        var members = (await MembersAsync()).ToList();
        var exceptions = members.Select(member => new Candidate($"everyone-except:{member.Value}"));
        return [new("everyone"), new("owner", "whoever made the revision"), .. members, .. exceptions];
    });

    public LookUpSource Folders => Among(async () =>
        (await FoldersAsync()).Select(folder => new Candidate(folder.Path, Words.Of(folder.Kind))));

    /// <summary>By their names, as the configuration has them.</summary>
    public LookUpSource Containers => Among(async () =>
        from folder in await FoldersAsync()
        where folder.Kind is FolderKind.Product or FolderKind.Library
        select new Candidate(folder.Path.TrimStart('/'), Words.Of(folder.Kind)));

    public LookUpSource Domains => Among(async () =>
        await Pages.CollectAsync(
            new ListDomainsRequest(), Api.Domains.ListDomainsAsync,
            page => page.Domains.Select(domain => new Candidate(domain.Path))));

    public LookUpSource States => Among(async () =>
        (await Api.Lifecycle.ListStatesAsync(new())).States.Select(state => new Candidate(state)));

    public LookUpSource Types => Among(async () =>
        (await Api.Objects.ListTypesAsync(new())).Types_.Select(type => new Candidate(type.Name)));

    public LookUpSource Views => Among(async () =>
        (await Api.Views.ListViewsAsync(new())).Views.Select(view => new Candidate(view.Name)));

    public LookUpSource Baselines => Among(async () =>
        await Pages.CollectAsync(
            new ListBaselinesRequest(), Api.Baselines.ListBaselinesAsync,
            page => page.Baselines.Select(baseline => new Candidate(baseline.Name, baseline.Top))));

    public LookUpSource Sandboxes => Among(async () =>
        await Pages.CollectAsync(
            new ListSandboxesRequest(), Api.Sandboxes.ListSandboxesAsync,
            page => page.Sandboxes.Select(sandbox => new Candidate(sandbox.Name, sandbox.Owner))));

    public LookUpSource Parts => Objects("part");

    public LookUpSource PartsAndDocuments => Objects("part", "document");

    public LookUpSource OpenNotices => async typed =>
        from notice in await SearchAsync(new() { Text = typed, Type = "change-notice", NewestFirst = true }, 100)
        where notice.Lifecycle is { Locked: false, Frozen: false }
        select new Candidate(notice.Number, notice.Name);

    /// <summary>What has the very text comes first, so that Enter never takes a longer name in its place.</summary>
    public static IEnumerable<Candidate> Rank(IEnumerable<Candidate> candidates, string typed) => candidates
        .OrderByDescending(one => NameKey.Same(one.Value, typed) || NameKey.Same(one.Value, $"user:{typed}"))
        .Take(MostOffered);

    public static LookUpSource Among(IEnumerable<string> names) =>
        Among(() => Task.FromResult(names.Select(name => new Candidate(name))));

    public static LookUpSource Among(Func<Task<IEnumerable<Candidate>>> all) => async typed =>
        from one in await all()
        where $"{one.Value} {one.Caption}".Contains(typed.Trim(), StringComparison.OrdinalIgnoreCase)
        select one;

    public LookUpSource Objects(params string[] types) => async typed =>
    {
        var found = new List<ObjectVersion>(await NumberedAsync(typed));
        found.RemoveAll(one => !one.TypePath.Intersect(types).Any());
        foreach (var type in types)
        {
            found.AddRange(await SearchAsync(new() { Text = typed, Type = type }, MostOffered));
        }

        return found.DistinctBy(one => one.MasterId).Select(one => new Candidate(one.Number, one.Name));
    };

    /// <summary>The object that has the text as its number, if the user may read one.</summary>
    public async Task<List<ObjectVersion>> NumberedAsync(string text)
    {
        if (text.Trim().Length is 0 or > Platform.Text.Names.LabelLength || text.Any(char.IsControl))
        {
            return [];
        }

        var request = new GetObjectsRequest
        {
            Objects = { new ObjectRef { Number = text } },
            AllowMissing = true,
            LatestReadable = true,
        };
        return await Api.Objects.GetObjects(request).CollectAsync(part => part.Objects);
    }

    public Task<List<Folder>> FoldersAsync() =>
        Pages.CollectAsync(new ListFoldersRequest(), Api.Folders.ListFoldersAsync, page => page.Folders);

    public Task<List<User>> AllUsersAsync() =>
        Pages.CollectAsync(new ListUsersRequest(), Api.Directory.ListUsersAsync, page => page.Users);

    public Task<List<string>> OrganizationsAsync() =>
        Pages.CollectAsync(new ListOrganizationsRequest(), Api.Directory.ListOrganizationsAsync, page => page.Names);

    private async Task<IList<ObjectVersion>> SearchAsync(SearchObjectsRequest request, int count) =>
        (await Api.Objects.SearchObjectsAsync(new(request) { PageSize = count })).Objects;

    private async Task<IEnumerable<User>> EnabledUsersAsync() => (await AllUsersAsync()).Where(user => !user.Disabled);

    private Task<List<string>> GroupsAsync() => Pages.CollectAsync(
        new ListGroupsRequest(), Api.Directory.ListGroupsAsync, page => page.Groups.Select(group => group.Name));

    private async Task<IEnumerable<Candidate>> MembersAsync() =>
    [
        .. (await GroupsAsync()).Select(name => new Candidate($"group:{name}")),
        .. (await OrganizationsAsync()).Select(name => new Candidate($"org:{name}")),
        .. (await EnabledUsersAsync()).Select(user => new Candidate($"user:{user.Name}", user.DisplayName)),
    ];
}
