using System.Text.RegularExpressions;
using Plm.Cli;
using Plm.Platform.Events;

namespace Plm.Tests.Docs;

public sealed class ManualTextTests
{
    [Fact]
    public void The_README_lists_every_page_and_every_link_leads_somewhere()
    {
        Assert.Equal(
            Directory.GetFiles(Path.Combine(Repository, "docs"), "*.md").Select(Path.GetFileName).Order(),
            Manual.Pages.Skip(1).Select(Path.GetFileName).Order());
        Assert.All(Matches(@"\]\((?!http)([^)#]*)#?([^)]*)\)"), link =>
        {
            var (path, anchor) = (link.Match.Groups[1].Value, link.Match.Groups[2].Value);
            var target = path.Length == 0 ? link.Page : Path.Combine(Path.GetDirectoryName(link.Page), path);
            Assert.True(Path.Exists(Path.Combine(Repository, target)), target);
            if (anchor.Length > 0)
            {
                var heading = anchor.Replace("-", @"\W+", StringComparison.Ordinal);
                Assert.Matches($"(?im)^#+ {heading}$", Manual.Read(target));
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

    private static List<(string Page, Match Match)> Matches(string pattern)
    {
        var all = Manual.Pages
            .SelectMany(page => Regex.Matches(Manual.Read(page), pattern), (page, match) => (page, match))
            .ToList();
        Assert.NotEmpty(all);
        return all;
    }
}
