using Plm.Cli;
using Plm.Cli.Shell;
using Plm.Platform.Events;

namespace Plm.Tests.Clients;

public sealed class HelpExampleTests
{
    [Fact]
    public void Every_command_has_an_example_that_parses()
    {
        static IEnumerable<System.CommandLine.Command> Leaves(System.CommandLine.Command command) =>
            command.Subcommands.Count == 0 ? [command] : command.Subcommands.SelectMany(Leaves);

        Assert.All(Leaves(CommandTree.Create()), command =>
        {
            var examples = ExampleHelp.ExamplesOf(command);
            Assert.True(examples.Count > 0, $"{ExampleHelp.PathOf(command)} has no example.");
            foreach (var example in examples)
            {
                var words = System.CommandLine.Parsing.CommandLineParser.SplitCommandLine(example).Skip(1).ToArray();
                Assert.True(Usage.FaultsOf(CommandTree.Parse(words), words) is [], example);
            }
        });
    }
}
