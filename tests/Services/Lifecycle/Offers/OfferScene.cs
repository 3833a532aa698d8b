using Plm.Client;
using Plm.Versioning.V1;

namespace Plm.Tests.Lifecycle.Offers;

/// <summary>
/// Makes objects in any situation, in a folder where users differ in their rights. What else an action needs, such as a
/// notice, a sandbox or a folder to move to, is open to them all, so that only the object decides.
/// </summary>
internal sealed class OfferScene(Scene scene, Dictionary<string, Person> people)
{
    public const string Folder = "/~Plant";
    public const string OpenFolder = "/~Aside";

    /// <summary>The steward has every permission, and is no administrator.</summary>
    public static readonly string[] Users = ["reader", "modifier", "supplier", "steward", "administrator"];

    private const string Configuration = """
        organizations: [~firm]
        users:
          - { name: ~reader, groups: [viewers, ~all] }
          - { name: ~modifier, groups: [engineers, ~all] }
          - { name: ~supplier, organization: ~firm, groups: [~all] }
          - { name: ~steward, groups: [viewers, ~all] }
          - { name: ~administrator, groups: [administrators, ~all] }
        groups: [~all]
        domains: [/~plant, /~aside]
        rules:
          - { domain: /~plant, principal: user:~supplier, grant: [read, modify] }
          - { domain: /~plant, principal: user:~steward, grant: all }
          - { domain: /~aside, principal: group:~all, grant: all }
        types: [{ name: ~cast, parent: part }, { name: ~checked, parent: part }]
        lifecycles:
          - name: ~checked
            kind: advanced
            roles: { reviewer: user:~reader }
            states:
              - { key: in-work, transitions: { promote: released, revise: in-work, change: released }, gate: {} }
              - { key: released, frozen: true, released: true, transitions: { revise: in-work } }
        lifecycle_rules: [{ type: ~checked, lifecycle: ~checked }]
        """;

    private int _count;

    public Scene Scene { get; } = scene;

    public PlmClient this[string user] => people[user].Client;

    public static async Task<OfferScene> CreateAsync(Scene scene)
    {
        await scene.ApplyAsync(Configuration);
        await scene.RunAsync($"folder create {Folder} --domain /~plant");
        await scene.RunAsync($"folder create {OpenFolder} --domain /~aside");
        await scene.RunAsync($"sandbox create ~box {string.Concat(Users.Select(user => $" --member ~{user}"))}");
        await scene.CreateAsync("Top");
        await scene.AssignAsync("/~aside", "Top");
        var people = new Dictionary<string, Person>();
        foreach (var user in Users)
        {
            people[user] = await scene.SignInAsync(user);
        }

        return new(scene, people);
    }

    public string NewName() => Scene[$"~N{++_count}"];

    public async Task<ObjectRef> NoticeAsync(string folder = OpenFolder, string type = "", PlmClient by = null)
    {
        var number = NewName();
        await (by ?? Scene.Admin).Changes.CreateChangeAsync(
            new() { Number = number, Title = "Mend", Type = type, Folder = Scene[folder] });
        return new() { Number = number };
    }

    /// <summary>A new part, after some steps such as "released revised".</summary>
    public async Task<ObjectRef> PartAsync(string steps)
    {
        var type = steps.StartsWith("gated", StringComparison.Ordinal) ? Scene["~checked"] : "part";
        var part = new ObjectRef { Number = NewName() };
        var admin = Scene.Admin;
        await admin.Objects.CreateObjectsAsync(new()
        {
            Folder = Scene[Folder],
            Objects = { new NewObject { Number = part.Number, Type = type, View = "Design" } },
        });
        await admin.Objects.CheckOutAsync(new() { Objects = { part } });
        await admin.UploadAsync(part, "a.txt", new MemoryStream([1]));
        await admin.Objects.CheckInAsync(new() { Objects = { part } });
        foreach (var step in steps.Split(' '))
        {
            part = await AfterAsync(step, part);
        }

        return part;
    }

    /// <summary>A change item that the modifier has written, after some steps such as "submitted approved".</summary>
    public async Task<ObjectRef> ItemAsync(string type, string steps)
    {
        var author = this["modifier"];
        var item = await NoticeAsync(Folder, type, author);
        if (type == "change-notice")
        {
            await author.Changes.AddResultsAsync(new() { Change = item, Objects = { await PartAsync("new") } });
        }

        foreach (var step in steps.Split(' '))
        {
            await (step switch
            {
                "new" => Task.CompletedTask,
                "submitted" => author.Changes.SubmitChangeAsync(new() { Change = item, Approvers = { "admin" } })
                    .ResponseAsync,
                "approved" => Scene.Admin.Tasks.CompleteWorkItemAsync(new() { Object = item, Vote = "approve" })
                    .ResponseAsync,
                "canceled" => author.Changes.CancelChangeAsync(new() { Change = item }).ResponseAsync,
                _ => throw new ArgumentException($"There is no step {step}.", nameof(steps)),
            });
        }

        return item;
    }

    /// <summary>Returns the version that the situation is about.</summary>
    private async Task<ObjectRef> AfterAsync(string step, ObjectRef part)
    {
        var admin = Scene.Admin;
        switch (step)
        {
            case "new" or "gated":
                return part;
            case "checked-out":
                await this["modifier"].Objects.CheckOutAsync(new() { Objects = { part } });
                return part;
            case "reserved":
                await this["modifier"].Reservations.ReserveAsync(
                    new() { Reservations = { new Reservation { Object = part, Enforced = true } } });
                return part;
            case "released" or "obsolete":
                await admin.Lifecycle.SetStateAsync(new() { Objects = { part }, State = step });
                return part;
            case "overtaken":
                await admin.Objects.ReviseAsync(new() { Objects = { part } });
                return new(part) { Revision = "A" };
            case "under-review":
                await admin.Promotions.RequestPromotionAsync(
                    new() { Objects = { part }, State = "released", Approvers = { Scene["~administrator"] } });
                return part;
            case "submitted":
                await admin.Lifecycle.SubmitAsync(new() { Objects = { part } });
                return part;
            case "draft" or "set-aside":
                var notice = await NoticeAsync();
                var added = await admin.Changes.AddResultsAsync(new() { Change = notice, Objects = { part } });
                if (step == "set-aside")
                {
                    await admin.Changes.CancelChangeAsync(new() { Change = notice });
                }

                return new() { Id = added.Change.Results[0].Object.Id };
            case "sandboxed" or "copy":
                await admin.Sandboxes.CheckOutToSandboxAsync(new() { Sandbox = Scene["~box"], Objects = { part } });
                return step == "copy" ? new(part) { Sandbox = Scene["~box"] } : part;
            default:
                throw new ArgumentException($"There is no step {step}.", nameof(step));
        }
    }
}
