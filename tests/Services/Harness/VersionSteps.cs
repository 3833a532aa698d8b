using Plm.Client;
using Plm.Versioning.V1;

namespace Plm.Tests.Harness;

public static class VersionSteps
{
    public static async Task<ObjectVersion> CreateTypedAsync(
        this Scene scene, string number, string type, params (string, string)[] attributes)
    {
        var given = new NewObject
        {
            Number = scene.Prefix + number,
            Type = scene[type],
            Attributes = { attributes.ToDictionary() },
        };
        return (await scene.Admin.Objects.CreateObjectsAsync(new() { Objects = { given } })).Objects[0];
    }

    public static async Task ReviseAsync(this Scene scene, string number, bool oneOff = false) =>
        await scene.Admin.Objects.ReviseAsync(new() { Objects = { scene.Ref(number) }, OneOff = oneOff });

    public static async Task CheckOutAsync(this Scene scene, string number, PlmClient by = null) =>
        await (by ?? scene.Admin).Objects.CheckOutAsync(new() { Objects = { scene.Ref(number) } });

    public static async Task CheckInAsync(this Scene scene, string number) =>
        await scene.Admin.Objects.CheckInAsync(new() { Objects = { scene.Ref(number) } });

    /// <summary>Gives one revision of a parent a new iteration, with another quantity of a child.</summary>
    public static async Task SetQuantityAsync(
        this Scene scene, string parent, string revision, string child, string quantity)
    {
        await scene.RunAsync($"checkout ~{parent} --revision {revision}");
        await scene.RunAsync($"line set ~{parent} ~{child} --quantity {quantity} --revision {revision}");
        await scene.RunAsync($"checkin ~{parent} --revision {revision}");
    }

    public static async Task SupersedeAsync(
        this Scene scene, ObjectRef version, params (string, string)[] attributes) =>
        await scene.Admin.Iterations.SupersedeAsync(new()
        {
            Supersessions =
                { new Supersession { From = new() { Object = version }, Attributes = { attributes.ToDictionary() } } },
        });

    public static async Task RollBackAsync(this Scene scene, string number, int to = 0) => await scene.Admin.Iterations
        .RollBackAsync(new() { Targets = { new IterationChoice { Object = scene.Ref(number), Iteration = to } } });

    public static async Task RollUpAsync(this Scene scene, string number, int to = 0) => await scene.Admin.Iterations
        .RollUpAsync(new() { Targets = { new IterationChoice { Object = scene.Ref(number), Iteration = to } } });

    public static async Task MergeAsync(this Scene scene, string number, string from) => await scene.Admin.Iterations
        .MergeAsync(
            new() { Pairs = { new MergePair { Source = scene.Ref(number, from), Destination = scene.Ref(number) } } });

    public static async Task DeleteAsync(this Scene scene, params string[] numbers) =>
        await scene.Admin.Objects.DeleteObjectsAsync(
            new() { Objects = { numbers.Select(number => scene.Ref(number)) } });

    /// <summary>As in "A.1 (A.2) B.1", with retired iterations in brackets.</summary>
    public static async Task<string> HistoryAsync(this Scene scene, string number)
    {
        var answer = await scene.Admin.Iterations.ListIterationsAsync(new() { Object = scene.Ref(number) });
        return string.Join(' ', answer.Iterations.Select(one =>
            one.Retired.Length > 0 ? $"({one.Revision}.{one.Iteration})" : $"{one.Revision}.{one.Iteration}"));
    }
}
