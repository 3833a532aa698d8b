using System.Text.RegularExpressions;
using Plm.Access.V1;
using Plm.Client;
using Plm.Gateway.Web.Basics;

namespace Plm.Gateway.Web.Administration;

/// <summary>Lets someone read one folder: it gets a domain of its own, and they get rules there.</summary>
internal sealed partial record Share
{
    private const int LongestName = 40;

    public string Principal { get; set; } = "";

    public string Folder { get; set; } = "";

    public bool OnlyReleased { get; set; } = true;

    public bool WithFiles { get; set; } = true;

    private string Who => Principal.Contains(':') ? Principal : $"user:{Principal}";

    /// <summary>The folder's domain once it is shared, and whether that has yet to be made.</summary>
    public async Task<(string Path, bool IsNew)> PlanDomainAsync(PlmClient api, Lookups find)
    {
        var folders = await find.FoldersAsync();
        var folder = folders.Find(one => NameKey.Same(one.Path, Folder) && one.Path != "/")
            ?? throw Refuse.Field("Product or folder", "one from the list", Folder);
        var domains = await Pages.CollectAsync(
            new ListDomainsRequest(), api.Domains.ListDomainsAsync, page => page.Domains);
        var present = domains.Find(one => one.Id == folder.DomainId)?.Path ?? "/";
        var name = NotOfAName().Replace(folder.Path.ToLowerInvariant(), "-").Trim('-') is { Length: > 0 } letters
            ? $"share-{letters[..Math.Min(letters.Length, LongestName)].TrimEnd('-')}"
            : "share";

        // A domain that anything else lies in would share that too.
        var others =
            folders.Where(one => one != folder && !one.Path.StartsWith($"{folder.Path}/", StringComparison.Ordinal));
        var isOwn = present.Split('/')[^1].StartsWith(name, StringComparison.Ordinal)
            && others.All(one => one.DomainId != folder.DomainId);
        var free = Enumerable.Range(1, domains.Count + 1)
            .Select(count => $"{present.TrimEnd('/')}/{name}{(count == 1 ? "" : $"-{count}")}")
            .First(path => domains.TrueForAll(one => !NameKey.Same(one.Path, path)));
        return isOwn ? (present, false) : (free, true);
    }

    /// <summary>Those of the people who read beyond the folder anyway.</summary>
    public async Task<List<string>> InsidersAsync(PlmClient api, Lookups find)
    {
        var insiders = new List<string>();
        foreach (var user in (await find.AllUsersAsync()).Where(IsMeant).Take(50))
        {
            var everywhere = new Selector { Domain = "/", Type = "part", State = "released" };
            var answer = await api.Checks.ListPermissionsAsync(new() { User = user.Name, Selector = everywhere });
            if (answer.Held.Any(held => held.Permissions.Contains(Permissions.Read)))
            {
                insiders.Add(user.Name);
            }
        }

        return insiders;
    }

    public async Task ApplyAsync(PlmClient api, Lookups find)
    {
        var (domain, isNew) = await PlanDomainAsync(api, find);

        // An unknown name is refused here, before anything is made.
        await api.Policy.SimulateRulesAsync(new() { Add = { RulesIn(isNew ? "/" : domain) } });
        if (isNew)
        {
            await api.Domains.CreateDomainAsync(new() { Path = domain });
            await api.Folders.AssignDomainAsync(
                new() { Targets = { new Versioning.V1.DomainHolder { Folder = Folder } }, Domain = domain });
        }

        var earlier = await Pages.CollectAsync(
            new ListRulesRequest { Domain = domain }, api.Policy.ListRulesAsync, page => page.Rules);
        foreach (var rule in earlier.Where(rule => IsOfASharing(rule, domain)))
        {
            await api.Policy.DeleteRuleAsync(new() { Key = rule.Key });
        }

        foreach (var rule in RulesIn(domain))
        {
            await api.Policy.CreateRuleAsync(new() { Rule = rule, Merge = true });
        }
    }

    private bool IsMeant(User user) => !user.Disabled && user.Groups.Select(group => $"group:{group}")
        .Concat([$"user:{user.Name}", $"org:{user.Organization}"])
        .Any(principal => NameKey.Same(principal, Who));

    private bool IsOfASharing(Rule rule, string domain) =>
        rule is { Key: { Type: "part" or "document", State: "" or "released" }, Deny: [], AbsoluteDeny: [] }
        && rule.Key.Domain == domain && NameKey.Same(rule.Key.Principal, Who);

    private IEnumerable<Rule> RulesIn(string domain)
    {
        string[] granted = WithFiles ? [Permissions.Read, Permissions.Download] : [Permissions.Read];
        var key = new RuleKey { Domain = domain, Principal = Who, State = OnlyReleased ? "released" : "" };
        yield return new() { Key = new(key) { Type = "part" }, Grant = { granted } };
        yield return new() { Key = new(key) { Type = "document" }, Grant = { granted } };
        yield return new() { Key = new(key) { Type = "folder", State = "" }, Grant = { Permissions.Read } };
    }

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex NotOfAName();
}
