using Plm.Client;

namespace Plm.Tests.Mending;

public sealed class OutdatedEtagTests
{
    [Theory]
    [InlineData("entry add ~B --principal group:viewers --permission modify", "B", "")]
    [InlineData("entry set ~B --principal group:viewers --permission modify", "B", "")]
    [InlineData("entry remove ~B --principal group:viewers", "B", "")]
    [InlineData("entry copy ~B --from ~A", "B", "")]
    [InlineData("reserve ~B", "B", "")]
    [InlineData("unreserve ~B", "B", "")]
    [InlineData("sandbox share ~box ~B", "B", "")]
    [InlineData("sandbox refresh ~box ~B", "B", "")]
    [InlineData("sandbox remove ~box ~A", "A", "~box")]
    [InlineData("sandbox undo-checkout ~box ~A", "A", "~box")]
    [InlineData("sandbox checkin ~box ~A", "A", "~box")]
    [InlineData("line set ~A ~B --quantity 2 --sandbox ~box", "A", "~box")]
    public async Task A_write_takes_only_the_current_etag(string command, string number, string sandbox)
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await scene.RunAsync("sandbox create ~box");
        await scene.RunAsync("sandbox checkout ~box ~A");
        var reference = new ObjectRef(scene.Ref(number)) { Sandbox = scene[sandbox] };
        var outdated = (await scene.Admin.GetAsync(reference)).Etag;
        await scene.SupersedeAsync(reference);
        var current = (await scene.Admin.GetAsync(reference)).Etag;

        Assert.Contains("has changed since it was read", (await scene.TryAsync($"{command} --etag {outdated}")).Errors);
        await scene.RunAsync($"{command} --etag {current}");
    }
}
