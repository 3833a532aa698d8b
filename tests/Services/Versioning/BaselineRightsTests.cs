using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class BaselineRightsTests
{
    [Theory]
    [InlineData("read", false, false)]
    [InlineData("modify", false, true)]
    [InlineData("delete", false, false)]
    [InlineData("all", false, true)]
    [InlineData("all", true, false)]
    public async Task A_list_says_what_the_caller_may_do_with_a_baseline(string granted, bool locked, bool mayEdit)
    {
        var scene = await Scene.OnAsync();
        var ann = (await scene.UserAsync("ann", "viewers")).Client;
        await scene.ApplyAsync(
            $"{{ domains: [/~lab], rules: [{{ domain: /~lab, principal: user:~ann, grant: {granted} }}] }}");
        await scene.CreateAsync("A");
        await scene.AssignAsync("/~lab", "A");
        await scene.RunAsync("baseline create ~first ~A");
        var name = scene["~first"];
        await scene.Admin.Baselines.EditBaselineAsync(new() { Name = name, Lock = locked });

        var all = await Pages.CollectAsync(
            new ListBaselinesRequest(), ann.Baselines.ListBaselinesAsync, page => page.Baselines);

        var listed = Assert.Single(all, one => one.Name == name);
        Assert.Equal(mayEdit, listed.MayEdit);
        Assert.Equal(
            mayEdit, await SucceedsAsync(ann.Baselines.EditBaselineAsync(new() { Name = name }).ResponseAsync));
        Assert.Equal(
            listed.MayDelete,
            await SucceedsAsync(ann.Baselines.DeleteBaselineAsync(new() { Name = name }).ResponseAsync));
    }
}
