using Grpc.Core;
using Plm.Access.V1;

namespace Plm.Cli.Access;

internal static class HandOverCommands
{
    private static readonly TimeSpan ReminderTimeout = TimeSpan.FromSeconds(30);

    public static void AddTo(Command user)
    {
        Verb.Add(user, "holdings", "List a user's tasks, check-outs, changes, roles and other open work.", verb =>
        {
            var name = verb.Argument("NAME", "The user.");
            return async run =>
            {
                var answer = await run.Server.HandOvers.ListHoldingsAsync(new() { User = run[name] });
                run.Table(answer, answer.Holdings, "KIND,NAME,DETAIL", one =>
                    [Words.Of(one.Kind), one.Name, one.Detail]);
                if (answer.Holdings.Count == 0)
                {
                    run.Tell($"{run[name]} holds nothing.");
                }
            };
        });
        Verb.Add(user, "hand-over", "Hand what a user holds to a successor. Exits 1 if something stays.", HandOver);
    }

    /// <summary>The user is disabled by now, so a service that does not answer is no failure of the command.</summary>
    public static async Task RemindAsync(Run run, string user)
    {
        try
        {
            var answer = await run.Server.HandOvers.ListHoldingsAsync(
                new() { User = user }, deadline: DateTime.UtcNow + ReminderTimeout);
            if (answer.Holdings.Count > 0)
            {
                run.Tell($"{user} still holds:");
                foreach (var kind in answer.Holdings.GroupBy(one => one.Kind, one => one.Name))
                {
                    run.Tell($"  {Words.Of(kind.Key)}: {HandOverRules.Abridge([.. kind.Distinct()])}");
                }

                run.Tell($"Hand that on with `plm user hand-over {user} --to USER`.");
            }
        }
        catch (RpcException failure)
        {
            run.Tell($"What {user} still holds is not known. {failure.Status.Detail}");
            run.Tell($"Ask again with `plm user holdings {user}`.");
        }
    }

    private static Func<Run, Task> HandOver(Verb verb)
    {
        var name = verb.Argument("NAME", "The user who leaves or is away.");
        var successor = verb.Text("--to", "The user who takes over.", required: true);
        var kinds = verb.Texts("--kind", $"Only holdings of this kind: {Words.Choices<HoldingKind>()}.");
        var names = verb.Texts("--only", "Only the holdings with this name.");
        var dryRun = verb.Flag("--dry-run", "Say what would happen, and change nothing.");
        return async run =>
        {
            var request = new HandOverRequest
            {
                User = run[name],
                Successor = run[successor],
                Kinds = { run[kinds].Select(ParseKind) },
                Names = { run[names] },
                DryRun = run[dryRun],
            };
            var answer = await run.Server.HandOvers.HandOverAsync(request);
            run.Table(answer, answer.Holdings, "KIND,NAME,DETAIL,STAYS BECAUSE", one =>
                [Words.Of(one.Kind), one.Name, one.Detail, one.Obstacle]);
            run.Out.Flush();

            var staying = answer.Holdings.Count(one => one.Obstacle.Length > 0);
            run.Tell(Summary(request, answer.Holdings.Count - staying, staying));
            run.ExitCode = staying > 0 ? 1 : 0;
        };
    }

    private static HoldingKind ParseKind(string text) =>
        Words.Parse<HoldingKind>(text) ?? throw new UsageException($"--kind takes {Words.Choices<HoldingKind>()}.");

    private static string Summary(HandOverRequest request, int passing, int staying)
    {
        if (passing + staying == 0)
        {
            var isNarrowed = request.Kinds.Count + request.Names.Count > 0;
            return $"{request.User} holds nothing{(isNarrowed ? " of that" : "")}.";
        }

        var verb = request.DryRun ? "would take" : "has taken";
        var taken = $"{request.Successor} {verb} over {Terminal.Count(passing, "holding")}.";
        return staying > 0 ? $"{taken} {request.User} keeps {staying}." : taken;
    }
}
