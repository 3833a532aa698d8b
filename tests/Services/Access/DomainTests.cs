using Plm.Versioning.V1;

namespace Plm.Tests.Access;

[Collection(typeof(Alone))]
public sealed class DomainTests
{
    [Fact]
    public async Task A_domain_moves_with_its_subtree_and_takes_its_new_ancestors_rules_but_never_into_itself()
    {
        var scene = await OpenAsync();
        var domains = scene.Admin.Domains;
        await scene.UserAsync("ana");
        await scene.ApplyAsync("rules: [{ domain: /~b, principal: user:~ana, grant: read }]");
        await scene.AssignAsync("/~a/x/y", "P");
        async Task<bool> IsAboveAsync(string top, string below) =>
            (await domains.IsAncestorAsync(new() { Ancestor = scene[top], Domain = scene[below] })).IsAncestor;

        await RefusedAsync(
            ErrorReason.Cycle, domains.MoveDomainAsync(new() { Path = scene["/~a"], Parent = scene["/~a/x/y"] }));
        await RefusedAsync(
            ErrorReason.Cycle, domains.MoveDomainAsync(new() { Path = scene["/~a"], Parent = scene["/~a"] }));
        await scene.RunAsync("domain move /~a/x /~b --dry-run");
        Assert.False(await scene.CanAsync("~ana", "read", "P"));
        await scene.RunAsync("domain move /~a/x /~b");

        Assert.True(await scene.CanAsync("~ana", "read", "P"));
        var ancestors = (await domains.GetDomainAsync(new() { Path = scene["/~B/X/y/"] })).Ancestors;
        Assert.Equal(["/b/x", "/b", "/"], ancestors.Select(domain => scene.Plain(domain.Path)));
        Assert.True(await IsAboveAsync("/~b", "/~b/x/y"));
        Assert.False(await IsAboveAsync("/~a", "/~b/x"));
        Assert.False(await IsAboveAsync("/~b", "/~b"));
        Assert.False(await IsAboveAsync("", "/~b"));
    }

    [Fact]
    public async Task Objects_follow_their_folders_domain_unless_they_have_their_own()
    {
        var scene = await OpenAsync();
        await scene.RunAsync("folder create /~f/sub");
        await scene.RunAsync("folder put /~f/sub ~P ~Q");
        await scene.AssignAsync("/~b", "Q");

        await scene.RunAsync("domain assign /~a folder:/~f");
        await scene.RunAsync("create ~New --folder /~f/sub");

        Assert.Equal("/a inherited, /b own, /a inherited, / inherited", await PlacesAsync(scene, "P", "Q", "New", "R"));
        await scene.RunAsync("domain inherit ~Q");
        await scene.RunAsync("folder put / ~P");
        Assert.Equal("/ inherited, /a inherited", await PlacesAsync(scene, "P", "Q"));
    }

    [Fact]
    public async Task Replacing_copies_one_domain_to_many_or_each_to_its_pair_and_marks_it_inherited()
    {
        var scene = await OpenAsync();
        await scene.AssignAsync("/~a", "P");
        await scene.AssignAsync("/~b", "Q");

        Assert.Matches(
            scene["~R +part +/ +/~a +yes"], await scene.RunAsync("domain replace --from ~P --to ~R --to ~S --dry-run"));
        Assert.Equal("/ inherited, / inherited", await PlacesAsync(scene, "R", "S"));
        await scene.RunAsync("domain replace --from ~P --to ~R --to ~S");
        await scene.RunAsync("domain replace --from ~P --from ~Q --to ~Q --to ~P");

        Assert.Equal(
            "/b inherited, /a inherited, /a inherited, /a inherited", await PlacesAsync(scene, "P", "Q", "R", "S"));
        await scene.RunAsync("domain replace --from ~P --to domain:/~a/x");
        Assert.Equal(scene["/~b\n/~b/x\n/~b/x/y\n"], await scene.RunAsync("domain list /~b"));
    }

    [Theory]
    [InlineData("--to ~P", "one or more sources")]
    [InlineData("--from ~P", "one or more targets")]
    [InlineData("--from ~P --from ~Q --to ~P --to ~R --to ~S", "one for each of the 3 targets")]
    [InlineData("--from ~P --to ~Q --to domain:/~a", "must be the only target")]
    public async Task Lists_that_do_not_fit_are_refused(string options, string expected) =>
        Assert.Contains(expected, (await (await OpenAsync()).TryAsync($"domain replace {options}")).Errors);

    [Theory, InlineData(DomainEvents.Before), InlineData(DomainEvents.After)]
    public async Task A_guard_can_veto_a_change_of_domain_before_or_after(string vetoed)
    {
        var scene = await OpenAsync();
        await using var objects = await TestGuard.StartAsync(
            scene, "versioning", DomainEvents.Before, DomainEvents.After);
        await using var domains = await TestGuard.StartAsync(scene, "access", DomainEvents.Before, DomainEvents.After);
        objects.Answer = domains.Answer = request =>
            new() { Veto = request.Event.EndsWith(vetoed, StringComparison.Ordinal) ? "no." : "" };

        await RefusedAsync(ErrorReason.Vetoed, scene.AssignAsync("/~a", "P", "Q"));
        await RefusedAsync(ErrorReason.Vetoed, scene.Admin.Domains.MoveDomainAsync(
            new() { Path = scene["/~a"], Parent = scene["/~b"] }));

        Assert.Equal("/ inherited, / inherited", await PlacesAsync(scene, "P", "Q"));
        Assert.Equal(scene["/~b\n"], await scene.RunAsync("domain list /~b"));
        Assert.Equal(vetoed == DomainEvents.Before ? 1 : 2, objects.Requests.Count);
        Assert.All(objects.Requests, request => Assert.Equal(
            [scene["/~a"], scene["/~a"]], request.Objects.Select(one => one.Subject.Details["domain"])));
        Assert.Equal(["created", "vetoed"], (await scene.EventsAsync("versioning")).Select(one => one.Name));
    }

    [Fact]
    public async Task Changing_a_domain_needs_change_domain_here_and_create_by_move_there()
    {
        var scene = await OpenAsync();
        var ana = await scene.UserAsync("ana", "viewers");
        var request = new AssignDomainRequest
        {
            Domain = scene["/~a"],
            Targets = { new DomainHolder { Object = scene.Ref("P") } },
        };

        Assert.Contains("change-domain", (await RefusedAsync(
            ErrorReason.NotAuthorized, ana.Client.Folders.AssignDomainAsync(request))).Message);
        await scene.RunAsync("entry add ~P --principal user:~ana --permission change-domain,create-by-move");
        Assert.Contains("create-by-move", (await RefusedAsync(
            ErrorReason.NotAuthorized, ana.Client.Folders.AssignDomainAsync(request))).Message);
        await scene.RunAsync("rule add --domain /~a --principal user:~ana --grant create-by-move");
        await ana.Client.Folders.AssignDomainAsync(request);

        Assert.Contains(
            await scene.EventsAsync("versioning"), one => one is { Name: "domain-changed" } && one.Actor == ana.Name);
    }

    private static async Task<Scene> OpenAsync()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("domains: [/~a/x/y, /~b]");
        await scene.CreateAsync("P", "Q", "R", "S");
        return scene;
    }

    private static async Task<string> PlacesAsync(Scene scene, params string[] numbers) =>
        scene.Plain(string.Join(", ", await Task.WhenAll(numbers.Select(async number =>
        {
            var version = await scene.GetAsync(number);
            var domain = (await scene.Admin.Domains.GetDomainAsync(new() { Id = version.DomainId })).Domain;
            return $"{domain.Path} {(version.InheritsDomain ? "inherited" : "own")}";
        }))));
}
