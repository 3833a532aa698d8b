using Plm.Change.V1;

namespace Plm.Cli.Changes;

/// <summary>Values that administrators give to indicators.</summary>
internal static class IndicatorCommands
{
    public static void AddTo(Command change)
    {
        Verb.Add(change, "indicator", "Turn an indicator on or off, or hand it back to its rule.", Override);
        Verb.Add(change, "overrides", "List the indicators that have been turned on or off.", _ => ListAsync);
    }

    private static Func<Run, Task> Override(Verb verb)
    {
        var indicator = verb.Argument("INDICATOR", "pending, resulting, hanging or variance.");
        var value = verb.Argument("VALUE", "on, off, or auto for what its rule says.");
        var objects = verb.Objects();
        var comment = verb.Text("--comment", "Why.");
        return async run =>
        {
            var answer = await run.Server.ChangeMaintenance.OverrideIndicatorAsync(new()
            {
                Objects = { objects(run) },
                Indicator = run[indicator],
                Value = Words.Parse<IndicatorValue>(run[value])
                    ?? throw new UsageException("VALUE is on, off or auto."),
                Comment = run[comment],
            });
            run.Confirm(answer, $"Set {run[indicator]} to {run[value]} on {Terminal.Count(answer.Count, "version")}.");
        };
    }

    private static async Task ListAsync(Run run)
    {
        var all = await Pages.CollectAsync(
            new ListIndicatorOverridesRequest(),
            run.Server.ChangeMaintenance.ListIndicatorOverridesAsync,
            page => page.Overrides);
        run.Table(
            new ListIndicatorOverridesResponse { Overrides = { all } },
            all,
            "NUMBER,REVISION,VIEW,INDICATOR,VALUE,BY,COMMENT",
            one => [one.Number, one.Revision, one.View, one.Indicator, Words.Of(one.Value), one.User, one.Comment]);
    }
}
