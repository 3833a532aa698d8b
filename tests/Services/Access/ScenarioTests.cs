using Plm.Access.V1;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Tests.Access;

/// <summary>Every way of asking must give each scenario file's answers, and so must the objects' own service.</summary>
public sealed class ScenarioTests
{
    private static readonly string Folder = Path.Combine(Repository, "tests/Services/Access/Scenarios");

    public static IEnumerable<string> Files => Directory.GetFiles(Folder).Select(Path.GetFileName);

    public static MatrixTheoryData<string, Serving> Cases => new(Files, [Serving.OneProcess]);

    [Theory, MemberData(nameof(Cases))]
    public async Task Has_access_check_filter_explain_and_who_can_agree(string name, Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        var scenario = new YamlFile(name, scene[await File.ReadAllTextAsync(Path.Combine(Folder, name))]).Root;
        await scene.ApplyAsync(scenario["policy"].Text());
        foreach (var item in scenario["objects"].Items())
        {
            await CreateAsync(scene, item);
        }

        Assert.NotEmpty(scenario["answers"].Items());
        await Assert.AllAsync(scenario["answers"].Texts(), answer => CheckAsync(scene, answer.Split(' ')));
    }

    private static async Task CheckAsync(Scene scene, string[] answer)
    {
        var (user, permission, number, allowed) = (answer[0], answer[1], answer[2], answer[3] == "yes");
        var (checks, question) = (scene.Admin.Checks, scene.Ask($"~{user}", permission, number));

        Assert.Equal(allowed, (await checks.HasAccessAsync(new() { Question = question })).Allowed);
        Assert.Equal(
            allowed, await SucceedsAsync(checks.CheckAccessAsync(new() { Question = question }).ResponseAsync));
        Assert.Equal(allowed, (await checks.FilterObjectsAsync(new() { Question = question })).Objects.Count == 1);
        var explanation = await checks.ExplainAccessAsync(new() { Question = question });
        Assert.Equal((allowed, answer[4]), (explanation.Allowed, $"{explanation.Deciding?.Step ?? 8}"));
        var who = await checks.WhoCanAsync(
            new() { Permission = permission, Object = scene.Ref(number), PageSize = 1000 });
        Assert.Equal(allowed, who.Holders.Any(holder => holder.User == question.User));
        if (permission == "read")
        {
            Assert.Equal(
                allowed, await SucceedsAsync(scene.GetAsync(number, by: (await scene.SignInAsync(user)).Client)));
        }
    }

    private static async Task CreateAsync(Scene scene, YamlValue item)
    {
        var (number, owner) = (item["number"].Text(), item["owner"].Text());
        var request = new CreateObjectsRequest
        {
            Objects = { new NewObject { Number = scene.Prefix + number, Type = item["type"].Text() } },
        };
        if (owner.Length > 0)
        {
            var member = scene[$"user:~{owner}"];
            await scene.Admin.Directory.ChangeMembersAsync(new() { Group = "engineers", Add = { member } });
            await (await scene.SignInAsync(owner)).Client.Objects.CreateObjectsAsync(request);
            await scene.Admin.Directory.ChangeMembersAsync(new() { Group = "engineers", Remove = { member } });
        }
        else
        {
            await scene.Admin.Objects.CreateObjectsAsync(request);
        }

        if (item.Has("state"))
        {
            await scene.SetStateAsync(number, item["state"].Text());
        }

        var entries = item["entries"].Texts().Select(text => text.Split(' '))
            .Select(words => new AdHocEntry { Principal = words[0], Permissions = { words[1..] } });
        await scene.Admin.AdHoc.AddEntriesAsync(new() { Objects = { scene.Ref(number) }, Entries = { entries } });
        await scene.AssignAsync(item["domain"].Text(), number);
    }
}
