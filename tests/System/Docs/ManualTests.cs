using System.Text.RegularExpressions;
using Plm.Cli;
using Plm.Platform.Events;

namespace Plm.Tests.Docs;

public sealed partial class ManualTests
{
    /// <summary>The README, and then the pages in the order of its table.</summary>
    private static readonly string[] Pages =
    [
        "README.md",
        .. Regex.Matches(Read("README.md"), @"\| \[.*?\]\((docs/.*?\.md)\)").Select(link => link.Groups[1].Value),
    ];

    [Fact]
    public async Task The_examples_run_in_the_order_of_the_pages()
    {
        using var workspace = new Workspace();
        await using var server = await Server.HostAsync(workspace);
        Directory.CreateSymbolicLink(Path.Combine(workspace.Home, "examples"), Path.Combine(Repository, "examples"));
        var notRun = new List<string>();

        foreach (var (page, block) in Pages.SelectMany(
            page => ShellBlocks().Matches(Read(page)), (page, one) => (page, one.Groups[1].Value)))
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

    [Fact]
    public void The_README_lists_every_page_and_every_link_leads_somewhere()
    {
        Assert.Equal(
            Directory.GetFiles(Path.Combine(Repository, "docs"), "*.md").Select(Path.GetFileName).Order(),
            Pages.Skip(1).Select(Path.GetFileName).Order());
        Assert.All(Matches(@"\]\((?!http)([^)#]*)#?([^)]*)\)"), link =>
        {
            var (path, anchor) = (link.Match.Groups[1].Value, link.Match.Groups[2].Value);
            var target = path.Length == 0 ? link.Page : Path.Combine(Path.GetDirectoryName(link.Page), path);
            Assert.True(Path.Exists(Path.Combine(Repository, target)), target);
            if (anchor.Length > 0)
            {
                Assert.Matches($"(?im)^#+ {anchor.Replace("-", @"\W+", StringComparison.Ordinal)}$", Read(target));
            }
        });
    }

    [Fact]
    public void Every_RPC_command_and_option_that_the_text_names_exists()
    {
        var rpcs = ApiCatalog.Rpcs.Values.Select(rpc => $"{rpc.Method.Service.Name}.{rpc.Method.Name}").ToHashSet();
        Assert.All(Matches(@"`(\w+Service\.\w+)`"), named => Assert.Contains(named.Match.Groups[1].Value, rpcs));

        var root = CommandTree.Create();
        Assert.All(Matches(@"`plm\s([^`]+)`"), named =>
        {
            var text = named.Match.Groups[1].Value;
            System.CommandLine.Command command = root;
            foreach (var word in Regex.Split(text, @"\s+")
                .TakeWhile(word => command.Subcommands.Count > 0 && char.IsLower(word[0])))
            {
                command = Assert.Single(command.Subcommands, one => one.Name == word);
            }

            var known = command.Options.Concat(root.Options).Select(option => option.Name);
            Assert.Empty(Regex.Matches(text, "--[a-z-]+").Select(option => option.Value).Except(known));
        });
    }

    private static string Read(string page) => File.ReadAllText(Path.Combine(Repository, page));

    private static List<(string Page, Match Match)> Matches(string pattern)
    {
        var all = Pages.SelectMany(page => Regex.Matches(Read(page), pattern), (page, match) => (page, match)).ToList();
        Assert.NotEmpty(all);
        return all;
    }

    [GeneratedRegex("(?s)```sh\n(.*?)```")]
    private static partial Regex ShellBlocks();
}
