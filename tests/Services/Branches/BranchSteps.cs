using Plm.Versioning.V1;

namespace Plm.Tests.Branches;

public static class BranchSteps
{
    public static ObjectRef In(this Scene scene, string sandbox, string number) =>
        new(scene.Ref(number)) { Sandbox = scene.Prefix + sandbox };

    public static async Task OpenAsync(this Scene scene, string sandbox, params string[] checkedOut)
    {
        await scene.Admin.Sandboxes.CreateSandboxAsync(new() { Name = scene.Prefix + sandbox });
        if (checkedOut.Length > 0)
        {
            await scene.Admin.Sandboxes.CheckOutToSandboxAsync(new()
            {
                Sandbox = scene.Prefix + sandbox,
                Objects = { checkedOut.Select(number => scene.Ref(number)) },
            });
        }
    }

    /// <summary>Makes an edit such as "add A B 2" in a sandbox.</summary>
    public static async Task LineAsync(this Scene scene, string sandbox, string edit)
    {
        var words = edit.Split(' ');
        var request = scene.Edit(
            words[1], Enum.Parse<LineOperation>(words[0], true), words[2], words.ElementAtOrDefault(3) ?? "1");
        await scene.Admin.Structures.EditLinesAsync(new(request) { Parent = scene.In(sandbox, words[1]) });
    }

    public static async Task CreateInAsync(this Scene scene, string sandbox, params string[] numbers) =>
        await scene.Admin.Objects.CreateObjectsAsync(new()
        {
            Sandbox = scene.Prefix + sandbox,
            Objects = { numbers.Select(number => new NewObject { Number = scene.Prefix + number }) },
        });

    public static async Task<CheckInSandboxResponse> CheckInSandboxAsync(
        this Scene scene, string sandbox, CheckInSandboxRequest request = null) =>
        await scene.Admin.Sandboxes.CheckInSandboxAsync(new(request ?? new()) { Sandbox = scene.Prefix + sandbox });

    /// <summary>As in "A/A B/A.A*3".</summary>
    public static async Task<string> ShapeAsync(this Scene scene, string top, Configuration configuration = null) =>
        scene.Plain(string.Join(' ', (await scene.RowsAsync(top, configuration))
            .Select(row => $"{row.Number}/{row.Revision}{(row.Quantity == "1" ? "" : $"*{row.Quantity}")}")));
}
