using System.Text.Json.Nodes;
using Plm.Common.V1;

namespace Plm.Recorder;

/// <summary>What a release's tour.steps gives on an empty server: the commands' fields, and the events.</summary>
public sealed record Tour(List<Fact> Outputs, List<Fact> Events)
{
    /// <summary>Starts the tour's attributes of lines, whose columns follow ours and so have no fixed place.</summary>
    private const string OwnColumn = "own";

    /// <summary>A server prints no data, and only a fault in a service parks an event.</summary>
    private static readonly string[] Untoured = ["plm serve", "plm parked retry"];

    public static async Task<Tour> TakeAsync(Release release, string dataFolder)
    {
        await using var hooks = new TourHooks();
        await hooks.StartAsync();
        var script = new Script(dataFolder)
        {
            Variables = { ["guard"] = hooks.GuardAddress, ["webhook"] = hooks.WebhookAddress },
        };
        await script.RunAsync(release["inputs/tour.steps"]);
        await script.SettleAsync();
        await hooks.FirstDelivery.WaitAsync(TimeSpan.FromMinutes(1));

        var log = JsonNode.Parse(await new Tool(dataFolder).RunAsync("events", "--format", "json"))!;
        var events = log["events"]!.AsArray()
            .SelectMany(one => EventClaims.Of(one!).Select(claim => new Fact($"{one!["key"]}", claim)));
        return new([.. script.Answers.SelectMany(FieldsOf)], [.. events, .. hooks.Facts]);
    }

    /// <summary>This build's forms of output, and its events about versions, that the tour did not come by.</summary>
    internal IEnumerable<string> Omissions()
    {
        var forms = CommandSurvey.Take()
            .Where(fact => fact.Claim is "--format may be json" or "--format may be csv")
            .Where(fact => !Untoured.Contains(fact.Subject))
            .Select(fact => $"{fact.Subject}, as {fact.Claim.Split(' ')[^1]}");
        var logged = Events.Select(fact => string.Join('.', fact.Subject.Split('.').Take(2)));
        return forms.Except(Outputs.Select(fact => fact.Subject)).Concat(EventCatalog.AboutVersions.Except(logged));
    }

    private static IEnumerable<Fact> FieldsOf(Answer answer)
    {
        var claims = answer switch
        {
            { Text: "" } => [],
            { Format: "json" } => JsonField.AllIn(JsonNode.Parse(answer.Text)).Select(field => field.Shape)
                .Append("is JSON"),
            { Format: "csv" } => answer.Text.Split('\n')[0].Split(',').Select(ColumnClaim),
            _ => [],
        };
        return claims.Select(claim => new Fact($"{answer.Command}, as {answer.Format}", claim));
    }

    private static string ColumnClaim(string heading, int index) =>
        heading.StartsWith(OwnColumn, StringComparison.Ordinal)
            ? $"column: {heading}"
            : $"column {index + 1}: {heading}";
}
