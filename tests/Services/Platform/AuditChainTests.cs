using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Plm.Platform.Data;
using Plm.Platform.Events;
using Plm.Platform.Identity;

namespace Plm.Tests.Platform;

/// <summary>What someone who can write to the database, and has no service key, can do to a log unnoticed.</summary>
public sealed class AuditChainTests : IAsyncLifetime
{
    private const string StripSeals = "UPDATE LOG.events SET seal = NULL; DELETE FROM LOG.acceptances";
    private const string AlterSecond = @"UPDATE LOG.events SET body = body || '\x3a0178' WHERE position = 2";

    private const string ForgeAcceptance =
        "INSERT INTO LOG.acceptances VALUES (DEFAULT, 3, now(), 'system', 'An upgrade', sha256(''))";

    private const string HashAgain = """
        WITH RECURSIVE chain (position, hash) AS (
          SELECT 0::bigint, ''::bytea
          UNION ALL SELECT next.position, sha256(chain.hash || int8send(next.position) || next.body)
          FROM chain JOIN LOG.events next ON next.position = chain.position + 1)
        UPDATE LOG.events SET hash = chain.hash FROM chain WHERE events.position = chain.position
        """;

    private Scene _scene;
    private Probe _probe;
    private WebApplication _host;

    private OperationService.OperationServiceClient Operations =>
        _scene.Server.Client(_scene.Server.AdminToken, $"127.0.0.1:{_probe.Port}").Operations;

    public async ValueTask InitializeAsync()
    {
        _scene = await Scene.OnAsync();
        await RestartAsync(new(_scene));
        await LogAsync(3);
        Assert.Equal("", await VerifyAsync());
    }

    public ValueTask DisposeAsync() => _host.DisposeAsync();

    [Theory]
    [InlineData($"{AlterSecond}; {HashAgain}", "2 to 3")]
    [InlineData($"{AlterSecond}; {HashAgain}; {StripSeals}", "1 to 3")]
    [InlineData("INSERT INTO LOG.events (body) SELECT body FROM LOG.events WHERE position = 1", "4 to 4")]
    [InlineData("DELETE FROM LOG.events WHERE position = 2; UPDATE LOG.events SET position = NULL", "1 to 2")]
    [InlineData($"{StripSeals}; {ForgeAcceptance}", "1 to 3")]
    public async Task A_chain_whose_hashes_were_made_to_fit_is_found_by_its_seals(string tampering, string unsealed)
    {
        await TamperAsync(tampering);

        Assert.Equal($"unsealed {unsealed}", await VerifyAsync());
    }

    [Fact]
    public async Task Later_events_do_not_vouch_for_a_rewritten_one()
    {
        await TamperAsync($"{AlterSecond}; {HashAgain}");

        await RestartAsync(new(_scene));
        await LogAsync(2);

        Assert.Equal("unsealed 2 to 3", await VerifyAsync());
    }

    [Fact]
    public async Task The_chain_of_an_earlier_release_is_accepted_once_and_cannot_be_rewritten_afterwards()
    {
        await TamperAsync(StripSeals);

        await RestartAsync(new(_scene));
        await LogAsync(1);
        await RestartAsync(new(_scene));
        Assert.Equal("accepted 3 by system", await VerifyAsync());

        await TamperAsync($"{AlterSecond}; {HashAgain}");
        await RestartAsync(new(_scene));
        Assert.Equal("unsealed 1 to 4", await VerifyAsync());
    }

    [Fact]
    public async Task A_data_folder_remembers_its_seals_so_a_stripped_chain_does_not_pass_for_an_old_one()
    {
        await TamperAsync($"{AlterSecond}; {HashAgain}; {StripSeals}");
        var remembered = _scene.Server.Workspace.Folder.Complete(new()).AuditSealed;

        await RestartAsync(new(_scene) { Adjust = options => options with { AuditSealed = remembered } });

        Assert.Equal("unsealed 1 to 3", await VerifyAsync());
    }

    [Fact]
    public async Task After_a_change_of_key_an_administrator_accepts_the_old_events_but_never_an_altered_one()
    {
        // The other services know only the old key, so this one is asked from inside.
        await RestartAsync(new(_scene) { Adjust = options => options with { ServiceKey = Secrets.Generate() } });
        await LogAsync(1);
        var inspector = _host.Services.GetRequiredService<Plm.Platform.Operations.Inspector>();
        Assert.Equal("unsealed 1 to 3", Summary(await inspector.VerifyAsync(Call.System(CancellationToken.None))));
        await RestartAsync(new(_scene));
        Assert.Equal("unsealed 4 to 4", await VerifyAsync());

        var faults = (await Operations.VerifyAsync(new() { Service = _probe.Name })).Faults;
        Assert.Contains("an administrator can accept", Assert.Single(faults));
        await RefusedAsync(ErrorReason.InvalidField, Operations.AcceptEventsAsync(new() { Service = _probe.Name }));
        await Operations.AcceptEventsAsync(new() { Service = _probe.Name, Reason = "The key was wrong for a day" });

        Assert.Equal("accepted 4 by admin", await VerifyAsync());
        await TamperAsync(AlterSecond);
        Assert.Equal("Event 2 has been altered.; accepted 4 by admin", await VerifyAsync());
    }

    private static string Summary(VerifyResponse answer) => string.Join(
        "; ",
        answer.Faults.Concat(answer.Notes).Select(finding => finding.Split(' ') switch
        {
            ["The", "events", "from", var first, "to", var last, "are", "not", "sealed", ..] =>
                $"unsealed {first} to {last}",
            ["The", "events", "up", "to", var last, "were", "accepted", "by", var actor, ..] =>
                $"accepted {last} by {actor}",
            _ => finding,
        }));

    private async Task<string> VerifyAsync() => Summary(await Operations.VerifyAsync(new() { Service = _probe.Name }));

    /// <summary>The place up to which events were published is in the same database, so it is reset too.</summary>
    private async Task TamperAsync(string sql)
    {
        await _host.StopAsync();
        await _scene.Server.QueryAsync(
            $"{sql}; DELETE FROM LOG.cursors".Replace("LOG.", $"{_probe.Name}.", StringComparison.Ordinal));
        await RestartAsync(new(_scene) { Adjust = options => options with { AuditSealed = true } });
    }

    private async Task RestartAsync(Probe probe)
    {
        if (_host is not null)
        {
            await _host.StopAsync();
            await _host.DisposeAsync();
        }

        _probe = probe;
        _host = await probe.StartAsync();
    }

    private async Task LogAsync(int count)
    {
        for (var number = 0; number < count; number++)
        {
            await _host.Services.GetRequiredService<Database>().WriteAsync(
                Call.System(CancellationToken.None), session => session.LogAsync("made", "thing", $"{number}"));
        }
    }
}
