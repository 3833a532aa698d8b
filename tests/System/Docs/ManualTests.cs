using System.Text.RegularExpressions;
using Plm.Platform.Events;

namespace Plm.Tests.Docs;

public sealed partial class ManualTests
{
    [Fact]
    public async Task The_examples_run_in_the_order_of_the_pages()
    {
        using var workspace = new Workspace();
        await using var server = await Server.HostAsync(workspace);
        Directory.CreateSymbolicLink(Path.Combine(workspace.Home, "examples"), Path.Combine(Repository, "examples"));
        var notRun = new List<string>();

        foreach (var (page, block) in Manual.Pages.SelectMany(
            page => ShellBlocks().Matches(Manual.Read(page)), (page, one) => (page, one.Groups[1].Value)))
        {
            if (Regex.IsMatch(block, @"(?m)^(\./build/|helm |kubectl )"))
            {
                notRun.Add(page);
                continue;
            }

            var script = $"tool=(\"$@\"); plm() {{ \"${{tool[@]}}\" \"$@\"; }}\n{block}";
            using var shell = new Foreign(
                null, ["bash", "-euxc", script, page, .. workspace.Tool], workspace.Home,
                new() { ["PLM_DATA"] = workspace.Folder.Root, ["PLM_URL"] = "" });
            await shell.FinishAsync();
        }

        // These build the product, or need a Kubernetes cluster.
        Assert.Equal(["README.md", "docs/kubernetes.md"], notRun.Distinct());
    }

    [GeneratedRegex("(?s)```sh\n(.*?)```")]
    private static partial Regex ShellBlocks();
}
