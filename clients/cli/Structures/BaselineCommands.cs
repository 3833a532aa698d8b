using Plm.Versioning.V1;

namespace Plm.Cli.Structures;

internal static class BaselineCommands
{
    public static void AddTo(Command root)
    {
        var baseline = Verb.Group(root, "baseline", "Named sets of iterations. `bom --baseline` shows one.");
        Verb.Add(baseline, "create", "Capture a structure.", verb =>
        {
            var name = Name(verb);
            var top = verb.Object();
            var configuration = new ConfigurationOptions(verb);
            return async run =>
            {
                var structure = new Structure { Top = top(run), Configuration = configuration.Read(run) };
                var answer = await run.Server.Baselines.CreateBaselineAsync(
                    new() { Name = run[name], Structure = structure });
                run.Confirm(answer, "Captured.");
                BomCommands.Caution(run, answer.Warnings, incomplete: false);
            };
        });
        Verb.Add(baseline, "put", "Hold these versions' last iterations, in place of any others of the parts.", verb =>
        {
            var name = Name(verb);
            var objects = verb.Objects();
            return run => EditAsync(run, new() { Name = run[name], Put = { objects(run) } });
        });
        Verb.Add(baseline, "remove", "Stop holding some parts.", verb =>
        {
            var name = Name(verb);
            var objects = verb.Objects();
            return run => EditAsync(run, new() { Name = run[name], Remove = { objects(run) } });
        });
        Verb.Add(baseline, "lock", "Keep a baseline from ever changing.", verb =>
        {
            var name = Name(verb);
            return run => EditAsync(run, new() { Name = run[name], Lock = true });
        });
        Verb.Add(baseline, "delete", "Delete a baseline that is not locked.", verb =>
        {
            var name = Name(verb);
            return async run =>
                run.Confirm(await run.Server.Baselines.DeleteBaselineAsync(new() { Name = run[name] }), "Deleted.");
        });
        Verb.Add(baseline, "list", "List the baselines.", _ => async run =>
        {
            var all = await Pages.CollectAsync(
                new ListBaselinesRequest(), run.Server.Baselines.ListBaselinesAsync, page => page.Baselines);
            run.Table(new ListBaselinesResponse { Baselines = { all } }, all, "NAME,TOP,LOT,LOCKED,BY,TIME", one =>
                [one.Name, one.Top, one.Lot, one.Locked, one.Owner, one.CreateTime]);
        });
    }

    private static Argument<string> Name(Verb verb) => verb.Argument("NAME", "The baseline's name.");

    private static async Task EditAsync(Run run, EditBaselineRequest request) =>
        run.Confirm(await run.Server.Baselines.EditBaselineAsync(request), request.Lock ? "Locked." : "Changed.");
}
