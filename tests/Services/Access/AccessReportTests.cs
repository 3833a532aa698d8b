using Google.Protobuf.Reflection;
using Plm.Versioning.V1;

namespace Plm.Tests.Access;

public sealed class AccessReportTests
{
    [Fact]
    public async Task A_report_is_logged_once_under_its_reporters_name_and_apart_from_real_refusals()
    {
        var scene = await Scene.OnAsync();
        await scene.UserAsync("ann", "viewers");
        await scene.CreateAsync("A");
        var request = new Plm.Access.V1.ReportAccessRequest
        {
            Question = scene.Ask("~ann", "download", "A"),
            Comment = "Export control",
            RequestId = scene["~report"],
        };

        await scene.Admin.Checks.ReportAccessAsync(request);
        await scene.Admin.Checks.ReportAccessAsync(request);
        await scene.RunAsync("access report ~ann read ~A --name printed");

        var logged = (await scene.EventsAsync("access")).FindAll(one => one.ObjectType == "part");
        Assert.Equal(
            [
                "access.reported-not-authorized.part admin ann download Export control",
                "access.reported-printed.part admin ann read ",
            ],
            logged.Select(one => scene.Plain(
                $"{one.Key} {one.Actor} {one.Details["user"]} {one.Details["permission"]} {one.Details["comment"]}")));
    }

    [Theory]
    [InlineData("~ann read ~A", "")]
    [InlineData("admin read ~A", "lacks the permission administer")]
    [InlineData("~ann read ~Secret", "does not exist, or you may not read it")]
    [InlineData("~ann read ~A --name a.b", "small letters")]
    public async Task Users_report_only_about_themselves_and_what_they_may_read(string arguments, string refusal)
    {
        var scene = await Scene.OnAsync();
        var ann = await scene.UserAsync("ann", "viewers");
        await scene.CreateAsync("A", "Secret");
        await scene.HideAsync("Secret");

        var outcome = await scene.TryAsync($"access report {arguments}", ann.Token);

        var reports = (await scene.EventsAsync("access")).Count(one => one.Name == "reported-not-authorized");
        Assert.Contains(refusal, outcome.Errors);
        Assert.Equal(refusal.Length == 0 ? (0, 1) : (1, 0), (outcome.ExitCode, reports));
    }

    [Theory]
    [InlineData("document", "domain type state owner version phase original sandbox")]
    [InlineData("change-notice", "domain type state owner version phase")]
    [InlineData("baseline", "domain type state owner")]
    [InlineData("folder", "domain type")]
    public async Task The_deciding_facts_of_a_type_name_fields_that_answers_have(string type, string expected)
    {
        var scene = await Scene.OnAsync();
        MessageDescriptor[] messages = [ObjectVersion.Descriptor, Folder.Descriptor, Baseline.Descriptor];

        var facts = (await scene.Admin.Checks.ListDecidingFactsAsync(new() { Type = type })).Facts;

        Assert.Equal(expected, string.Join(' ', facts.Select(fact => fact.Name)));
        foreach (var path in facts.Where(fact => fact.Field.Length > 0).Select(fact => fact.Field.Split('.')))
        {
            var first = messages.Single(message => message.Name == path[0]).FindFieldByName(path[1]);
            Assert.NotNull(path.Length == 2 ? first : first.MessageType.FindFieldByName(path[2]));
        }
    }
}
