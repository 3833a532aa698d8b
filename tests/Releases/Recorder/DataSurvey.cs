using System.Text.Json.Nodes;

namespace Plm.Recorder;

/// <summary>The values that a release's data.steps gets from a server on that release's data folder.</summary>
public static class DataSurvey
{
    public static async Task<List<Fact>> TakeAsync(Release release, string dataFolder)
    {
        var answers = await RunAsync(release, dataFolder, "inputs/data.steps");
        return [.. answers.SelectMany(answer => ValuesOf(answer).Select(claim => new Fact(answer.Step, claim)))];
    }

    /// <summary>Runs the steps that write. Their answers have new ids and times, so they say what to expect.</summary>
    public static Task FinishWorkAsync(Release release, string dataFolder) =>
        RunAsync(release, dataFolder, "inputs/finish.steps");

    private static async Task<List<Answer>> RunAsync(Release release, string dataFolder, string steps)
    {
        var script = new Script(dataFolder);
        script.Variables["ann"] = (await File.ReadAllTextAsync(release["ann.token"])).Trim();
        await script.RunAsync(release[steps]);
        return script.Answers;
    }

    private static IEnumerable<string> ValuesOf(Answer answer) => answer switch
    {
        { Text: "" } => [],
        { Format: "json" } => JsonField.AllIn(JsonNode.Parse(answer.Text), JsonField.Position)
            .Where(field => field.IsFilled && !IsSentence(field))
            .Select(field => $"{field.Path} = {field.Value.ToJsonString()}"),
        _ => [$"gives {JsonValue.Create(answer.Text).ToJsonString()}"],
    };

    /// <summary>A later release may word an explanation better.</summary>
    private static bool IsSentence(JsonField field) => $"{field.Value}".Count(' ') > 2;
}
