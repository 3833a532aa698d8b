using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace Plm.Cli.Operations;

internal static class StatusCommands
{
    public static void AddTo(Command root)
    {
        Verb.Add(
            root, "status", "Show what waits in each service. Exits 1 if one does not answer.", _ => run => AskAllAsync(
            run,
            service =>
                run.Server.Operations.GetStatusAsync(
                    new() { Service = service }, deadline: DateTime.UtcNow.AddSeconds(20)),
            answer =>
                answer.Figures.Where(figure => figure.Value != 0)
                    .Select(figure => $"{figure.Key.Replace('_', ' ')}: {figure.Value}")
                    .DefaultIfEmpty("nothing waits")));

        Verb.Add(
            root, "verify", "Check the audit chains, file hashes and signatures, and that the services agree.",
            _ => run => AskAllAsync(
            run,
            service =>
                run.Server.Operations.VerifyAsync(new() { Service = service }, deadline: DateTime.UtcNow.AddDays(1)),
            answer =>
                answer.Faults.DefaultIfEmpty(
                    answer.Events == 0
                        ? "sound, with no events"
                        : $"sound, with {Terminal.Count(answer.Events, "event")} up to {answer.Head}")
                    .Concat(answer.Notes)));

        Verb.Add(root, "accept-events", "Vouch for the events that verify finds unsealed in a service.", verb =>
        {
            var service = verb.Argument("SERVICE", "Whose log.");
            var reason = verb.Text("--reason", "Why they can be trusted.", required: true);
            return async run =>
            {
                var answer = await run.Server.Operations.AcceptEventsAsync(
                    new() { Service = run[service], Reason = run[reason] });
                run.Confirm(answer, $"Accepted the events up to {answer.Position}.");
            };
        });
    }

    /// <summary>A service that is down is one line of the answer, and hides nothing that the others say.</summary>
    private static async Task AskAllAsync<T>(
        Run run, Func<string, AsyncUnaryCall<T>> ask, Func<T, IEnumerable<string>> describe)
        where T : IMessage
    {
        var rows = new List<object[]>();
        var answers = new Struct();
        foreach (var (service, call) in ApiCatalog.Services.Select(service => (service, ask(service))).ToList())
        {
            try
            {
                var answer = await call;
                rows.AddRange(describe(answer).Select(line => new object[] { service, line }));
                answers.Fields[service] = Value.Parser.ParseJson(Terminal.Formatter.Format(answer));
                run.ExitCode |= answer is VerifyResponse { Faults.Count: > 0 } ? 1 : 0;
            }
            catch (RpcException failure) when (
                failure.StatusCode is StatusCode.Unavailable or StatusCode.DeadlineExceeded)
            {
                rows.Add([service, $"no answer. {failure.Status.Detail}"]);
                answers.Fields[service] = Value.ForNull();
                run.ExitCode = 1;
            }
        }

        run.Show(answers, () => run.Out.Table("SERVICE,FINDING", rows));
    }
}
