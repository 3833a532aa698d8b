using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class ReservationTests(ClockedServer clocked) : IClassFixture<ClockedServer>
{
    [Fact]
    public async Task A_request_is_all_or_none_unless_best_effort_and_the_checks_agree()
    {
        var (scene, ana, bob) = await OpenAsync();
        await scene.RunAsync("reserve ~A", ana.Token);

        var denied = await scene.TryAsync("reserve ~A ~B", bob.Token);
        Assert.Equal(1, denied.ExitCode);
        Assert.Contains(scene["~ana has reserved it until"], denied.Errors);
        Assert.Equal("A:ana", await ListAsync(scene, new() { Objects = { scene.Ref("A"), scene.Ref("B") } }));
        await bob.Client.Reservations.ReserveAsync(
            new() { Reservations = { Want(scene, "A"), Want(scene, "B") }, BestEffort = true });
        await bob.Client.Reservations.ReserveAsync(
            new() { Reservations = { new Reservation(Want(scene, "A")) { Type = "review" } } });

        Assert.Equal("A:bob B:bob", await ListAsync(scene, new() { Holders = { bob.Name } }));
        Assert.Equal("A:ana", await ListAsync(scene, new() { Objects = { scene.Ref("A") }, Type = "modify" }));
        var granted = await bob.Client.Reservations.CheckGrantedAsync(
            new() { Reservations = { Want(scene, "A"), Want(scene, "B") } });
        Assert.Equal(scene["~B"], granted.Granted.Single().Object.Number);
        await scene.HideAsync("A");
        Assert.DoesNotContain(scene["~A"], await scene.RunAsync("reservations", bob.Token));
    }

    [Fact]
    public async Task A_reservation_lasts_120_minutes_from_its_last_renewal()
    {
        var (scene, ana, bob) = await OpenAsync();
        await ReserveAsync(ana, Want(scene, "A"));
        clocked.Clock.Advance(TimeSpan.FromMinutes(119));
        Assert.True(await ReserveAsync(ana, Want(scene, "A")));

        clocked.Clock.Advance(TimeSpan.FromMinutes(119));
        Assert.False(await ReserveAsync(bob, Want(scene, "A")));
        clocked.Clock.Advance(TimeSpan.FromMinutes(1));

        Assert.True(await ReserveAsync(bob, Want(scene, "A")));
    }

    [Fact]
    public async Task Only_the_holder_or_an_administrator_releases_or_reserves_for_someone()
    {
        var (scene, ana, bob) = await OpenAsync();
        await RefusedAsync(
            ErrorReason.NotAuthorized, ReserveAsync(bob, new Reservation(Want(scene, "A")) { Holder = ana.Name }));
        await RefusedAsync(
            ErrorReason.NotAuthorized, ReserveAsync(await scene.UserAsync("viewer", "viewers"), Want(scene, "A")));
        await scene.RunAsync("reserve ~A --holder ~ana");

        await RefusedAsync(ErrorReason.NotAuthorized, bob.Client.Reservations.UnreserveAsync(
            new() { Reservations = { Want(scene, "A") } }));
        await scene.RunAsync("unreserve ~A ~B");

        Assert.True(await ReserveAsync(bob, Want(scene, "A")));
    }

    [Theory, InlineData(false, false, true, true), InlineData(true, false, false, false), InlineData(
        true, true, false, true)]
    public async Task An_enforced_reservation_stops_others_writes(
        bool enforced, bool adminOverride, bool bobWrites, bool adminWrites)
    {
        var (scene, ana, bob) = await OpenAsync();
        await ReserveAsync(
            ana, new Reservation(Want(scene, "A")) { Enforced = enforced, AdminOverride = adminOverride });

        Assert.Equal(bobWrites, await SucceedsAsync(
            bob.Client.Objects.ReviseAsync(new() { Objects = { scene.Ref("A") } }).ResponseAsync));
        Assert.Equal(adminWrites, await SucceedsAsync(scene.ImportAsync("A B 1")));
        Assert.Equal(adminWrites, await SucceedsAsync(scene.SetStateAsync("A", "released")));
        await ana.Client.Objects.ReviseAsync(new() { Objects = { scene.Ref("A") } });
    }

    [Fact]
    public async Task A_check_out_of_any_revision_denies_an_enforced_reservation_and_no_other()
    {
        var (scene, ana, bob) = await OpenAsync();
        await scene.ReviseAsync("A");
        await ana.Client.Objects.CheckOutAsync(new() { Objects = { scene.Ref("A", "A") } });

        var denied = await scene.TryAsync("reserve ~A ~B --enforced --best-effort", bob.Token);

        Assert.Contains(scene["~ana has it checked out"], denied.Errors);
        Assert.Equal("B:bob", await ListAsync(scene, new() { Holders = { bob.Name } }));
        Assert.True(await ReserveAsync(bob, Want(scene, "A")));
    }

    [Theory, InlineData(true), InlineData(false)]
    public async Task A_release_passes_a_reservation_only_with_the_workflow_override(bool workflowOverride)
    {
        var (scene, ana, bob) = await OpenAsync();
        await ReserveAsync(
            ana, new Reservation(Want(scene, "A")) { Enforced = true, WorkflowOverride = workflowOverride });
        await ana.Client.Changes.CreateChangeAsync(new() { Number = scene["~CN"], Title = "Release" });
        await ana.Client.Changes.AddResultsAsync(new() { Change = scene.Ref("CN"), Objects = { scene.Ref("A") } });
        await ana.Client.Changes.SubmitChangeAsync(new() { Change = scene.Ref("CN"), Approvers = { bob.Name } });

        var process = (await bob.Client.Tasks.CompleteWorkItemAsync(
            new() { Object = scene.Ref("CN"), Vote = "approve" })).Process;

        Assert.Equal(!workflowOverride, process.Incident.Contains("has reserved it", StringComparison.Ordinal));
        if (!workflowOverride)
        {
            await scene.RunAsync("unreserve ~A");
            await scene.RunAsync($"process retry {process.Id}");
        }

        await UntilAsync("it is released", async () => (await scene.GetAsync("A")).State == "released");
    }

    [Fact]
    public async Task A_plain_renewal_keeps_a_reservation_enforced()
    {
        var scene = await Scene.OnAsync();
        var holder = await scene.UserAsync("holder", "engineers");
        await scene.CreateAsync("A");
        await scene.RunAsync("reserve ~A --enforced", holder.Token);

        await scene.RunAsync("reserve ~A", holder.Token);

        await RefusedAsync(ErrorReason.Reserved, scene.CheckOutAsync("A"));
    }

    private static Reservation Want(Scene scene, string number) => new() { Object = scene.Ref(number) };

    private static async Task<bool> ReserveAsync(Person who, params Reservation[] wanted) =>
        (await who.Client.Reservations.ReserveAsync(new() { Reservations = { wanted } })).Grants.All(
            grant => grant.Granted);

    private static async Task<string> ListAsync(Scene scene, ListReservationsRequest request) =>
        scene.Plain(string.Join(
        ' ',
        (await scene.Admin.Reservations.ListReservationsAsync(request)).Reservations.Select(
            one => $"{one.Object.Number}:{one.Holder}")));

    private async Task<(Scene, Person, Person)> OpenAsync()
    {
        var scene = new Scene(clocked.Server);
        await scene.CreateAsync("A", "B");
        return (scene, await scene.UserAsync("ana", "engineers"), await scene.UserAsync("bob", "engineers"));
    }
}
