using Plm.Client;
using Plm.Client.Collections;
using Plm.Platform.Events;

namespace Plm.Tests.Clients;

public sealed class ClientTests
{
    [Fact]
    public async Task A_refresh_reports_what_is_stale_or_deleted_and_can_reserve()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("Same", "Changed", "Gone");
        var set = new ObjectSet(KeyMask.Version);
        set.AddRange(await Task.WhenAll("Same Changed Gone".Split(' ').Select(number => scene.GetAsync(number))));
        await scene.SupersedeAsync(scene.Ref("Changed"));
        await scene.DeleteAsync("Gone");

        var report = await set.RefreshAsync(scene.Admin);
        set.Remove(report.Deleted.Single());
        await set.RefreshAsync(scene.Admin, reserve: true);

        Assert.Equal((scene["~Changed"], 2), (report.Stale.Single().Loaded.Number, report.Stale[0].Loaded.Iteration));
        Assert.Equal(scene["~Gone"], report.Deleted[0].Loaded.Number);
        Assert.Contains("admin", await scene.RunAsync("reservations ~Same"));
    }

    [Fact]
    public async Task Links_are_refreshed_with_their_ends()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A");
        await scene.CheckOutAsync("A");
        foreach (var number in "Kept Dropped".Split(' '))
        {
            await scene.CreateTypedAsync(number, "document");
            await scene.RunAsync($"link add ~A ~{number}");
        }

        await scene.CheckInAsync("A");
        var links = (await scene.Admin.Objects.ListLinksAsync(new() { Object = scene.Ref("A") })).Links.ToList();
        await scene.CheckOutAsync("A");
        await scene.RunAsync("link remove ~A ~Dropped");
        await scene.CheckInAsync("A");

        var report = await links.RefreshAsync(scene.Admin);

        Assert.Equal(scene["~Dropped"], report.Deleted.Single().Document.Number);
        Assert.Equal(3, report.Stale.Single().Object.Iteration);
    }

    [Fact]
    public async Task The_client_signs_in_pages_reports_progress_and_types_its_refusals()
    {
        var scene = await Scene.OnAsync();
        await scene.Admin.Directory.CreateUserAsync(
            new() { User = new() { Name = scene["~ann"], Groups = { "engineers" } } });
        await scene.Admin.SignIn.SetPasswordAsync(new() { User = scene["~ann"], Password = "a long password" });
        using var ann = await PlmClient.SignInAsync(
            new(scene.Server.Addresses.GrpcUrl), scene["~ann"], "a long password");
        var stages = new Stages();

        await ann.ImportAsync(scene.File("PN,Qty\n~A,1\n~B,1\n"), stages);
        var refusal = await Assert.ThrowsAsync<PlmException>(() => ann.GetAsync(scene.Ref("None")));

        Assert.Equal(3, await ann.SearchAsync(new() { Text = scene.Prefix, PageSize = 1 }).CountAsync());
        Assert.Equal(3, await ann.ExpandAsync(new() { Top = scene.Ref("top") }).CountAsync());
        Assert.Equal(100, stages[^1]);
        Assert.Equal((ErrorReason.NotFound, scene["~None"]), (refusal.Reason, refusal.Subject));
    }

    private sealed class Stages : List<int>, IProgress<(string Stage, int Percent)>
    {
        public void Report((string Stage, int Percent) value) => Add(value.Percent);
    }
}
