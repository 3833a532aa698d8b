using Plm.Workflow.V1;

namespace Plm.Tests.Harness;

/// <summary>A scene with the engineer "author" and the viewers ann, bob, cy and dee.</summary>
public sealed class ReviewScene(Scene scene, Dictionary<string, Person> people)
{
    public Scene Scene { get; } = scene;

    public Person this[string name] => people[name];

    public static async Task<ReviewScene> CreateAsync(string configuration = "")
    {
        var scene = await Scene.OnAsync();
        var people = new Dictionary<string, Person> { ["author"] = await scene.UserAsync("author", "engineers") };
        foreach (var name in (string[])["ann", "bob", "cy", "dee"])
        {
            people[name] = await scene.UserAsync(name, "viewers");
        }

        if (configuration.Length > 0)
        {
            await scene.ApplyAsync(configuration);
        }

        return new(scene, people);
    }

    /// <summary>The author has also made the part A, and put it under the notice CN.</summary>
    public static async Task<ReviewScene> WithNoticeAsync(string configuration = "", string options = "")
    {
        var review = await CreateAsync(configuration);
        await review.AsAsync("author", "create ~A");
        await review.OpenNoticeAsync(options);
        return review;
    }

    public async Task OpenNoticeAsync(string options = "")
    {
        await AsAsync("author", $"change create --number ~CN --title Change {options}");
        await AsAsync("author", "change add ~CN ~A");
    }

    public async Task<string> AsAsync(string name, string command) =>
        Scene.Plain(await Scene.RunAsync(command, people[name].Token));

    /// <summary>Returns the refusal's words.</summary>
    public async Task<string> RefusedAsync(string name, string command)
    {
        var outcome = await Scene.TryAsync(command, people[name].Token);
        Assert.True(outcome.ExitCode == 1, $"plm {command} exited {outcome.ExitCode}: {outcome.Errors}");
        return Scene.Plain(outcome.Errors);
    }

    public Task<string> VoteAsync(string name, string vote, string number = "~CN") =>
        AsAsync(name, $"task complete --object {number} --vote {vote}");

    /// <summary>Returns the request's number.</summary>
    public async Task<string> RequestPromotionAsync(string number, params string[] approvers)
    {
        var answer = await this["author"].Client.Promotions.RequestPromotionAsync(new()
        {
            Objects = { Scene.Ref(number) },
            State = "released",
            Approvers = { approvers.Select(name => this[name].Name) },
        });
        return answer.Promotion.Request.Number;
    }

    /// <summary>An object's state and who has an open task on it, as in "under-review: ann bob".</summary>
    public async Task<string> StandingAsync(string number = "~CN")
    {
        var reference = new ObjectRef { Number = Scene[number] };
        var version = (await Scene.Admin.Objects.GetObjects(new() { Objects = { reference } })
            .CollectAsync(part => part.Objects))[0];
        var listed = await Scene.Admin.Processes.ListProcessesAsync(new ListProcessesRequest { Object = reference });
        var asked = listed.Processes.SelectMany(process => process.WorkItems).Where(item => item.State == "open");
        return Scene.Plain($"{version.State}: {string.Join(' ', asked.Select(item => item.Assignee).Order())}");
    }

    public async Task<string[]> InboxAsync(string name)
    {
        var listed = await this[name].Client.Tasks.ListNotificationsAsync(new());
        return [.. listed.Notifications.Select(one => Scene.Plain(one.Text))];
    }
}
