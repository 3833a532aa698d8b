using Google.Protobuf;
using Plm.Versioning.V1;

namespace Plm.Cli.Objects;

internal static class ReservationCommands
{
    public static void AddTo(Command root)
    {
        Verb.Add(root, "reserve", "Reserve objects, or renew your reservations. Exits 1 if any is denied.", Reserve);
        Verb.Add(root, "unreserve", "Release reservations.", verb =>
        {
            var named = Named(verb);
            return async run =>
            {
                var answer = await run.Server.Reservations.UnreserveAsync(new() { Reservations = { named(run) } });
                run.Confirm(answer, $"Released {Terminal.Count(answer.Released.Count, "reservation")}.");
            };
        });
        Verb.Add(root, "reservations", "List live reservations. By default, your own.", verb =>
        {
            var objects = verb.Objects(optional: true);
            var holders = verb.Texts("--holder", "Only this user's.");
            var type = verb.Text("--type", "Only this type.");
            return async run =>
            {
                var request = new ListReservationsRequest
                {
                    Objects = { objects(run) },
                    Holders = { objects(run).Length > 0 ? run[holders] : run[holders].DefaultIfEmpty("") },
                    Type = run[type],
                };
                var all = await Pages.CollectAsync(
                    request, run.Server.Reservations.ListReservationsAsync, page => page.Reservations);
                Print(run, new ListReservationsResponse { Reservations = { all } }, all);
            };
        });
    }

    private static Func<Run, IEnumerable<Reservation>> Named(Verb verb)
    {
        var objects = verb.Objects();
        var type = verb.Text("--type", "What it is for. By default modify.");
        return run => objects(run).Select(reference => new Reservation { Object = reference, Type = run[type] });
    }

    private static Func<Run, Task> Reserve(Verb verb)
    {
        var named = Named(verb);
        var minutes = verb.Count("--minutes", "How long. By default 120.");
        var holder = verb.Text("--holder", "Another user.");
        var bestEffort = verb.Flag("--best-effort", "Take what is free, and not all or none.");
        var enforced = verb.Flag("--enforced", "Refuse other users' writes.");
        var admin = verb.Flag("--admin-override", "Let administrators write all the same.");
        var workflow = verb.Flag("--workflow-override", "Let workflows write all the same.");
        return async run =>
        {
            var wanted = named(run).Select(one => new Reservation(one)
            {
                Holder = run[holder],
                Minutes = minutes(run),
                Enforced = run[enforced],
                AdminOverride = run[admin],
                WorkflowOverride = run[workflow],
            });
            var answer = await run.Server.Reservations.ReserveAsync(
                new() { Reservations = { wanted }, BestEffort = run[bestEffort] });
            Print(run, answer, answer.Grants.Where(grant => grant.Granted).Select(grant => grant.Reservation));
            foreach (var denial in answer.Grants.Where(grant => !grant.Granted))
            {
                run.Tell(denial.Reason);
                run.ExitCode = 1;
            }
        };
    }

    private static void Print(Run run, IMessage answer, IEnumerable<Reservation> reservations) =>
        run.Table(answer, reservations, "NUMBER,TYPE,HOLDER,UNTIL,ENFORCED", one =>
            [one.Object.Number, one.Type, one.Holder, one.ExpireTime, one.Enforced]);
}
