using System.Text.RegularExpressions;
using Plm.Cli;
using Plm.Cli.Shell;
using Plm.Platform.Errors;
using Plm.Tests.Architecture;

namespace Plm.Tests.Platform;

public sealed partial class SuggestionTests
{
    /// <summary>The folder standalone is left out: its messages are about the options that start the server.</summary>
    [Fact]
    public void No_message_of_a_service_names_a_flag_of_the_tool()
    {
        var lines =
            (from file in SourceFile.AllIn(Path.Combine(Repository, "services"), "Plm")
             where !file.Path.StartsWith("standalone/", StringComparison.Ordinal)
             from line in file.Text.Split('\n')
             where !line.TrimStart().StartsWith("//", StringComparison.Ordinal)
             select $"{file.Path}: {line.Trim()}").ToList();

        Assert.True(lines.Count > 10_000, $"Only {lines.Count} lines were read.");
        Assert.Empty(lines.FindAll(FlagInText().IsMatch));
    }

    [Fact]
    public void A_suggestion_tells_an_empty_value_from_one_that_only_the_caller_knows()
    {
        var refusal = Refuse.File("a.csv", ["Unclear."], new("mapping", "", "quantity"), new("mapping", null, "number"))
            .ToRpcException();
        var import = CommandTree.Create().Subcommands.Single(command => command.Name == "import");

        Assert.Equal([true, false], refusal.Suggestions().Select(one => one.HasValue));
        Assert.Equal(
            ["Add --map \"quantity=\" or --map number=COLUMN"], SuggestedOptions.For(import, refusal.Suggestions()));
    }

    [Fact]
    public void The_tool_suggests_no_option_that_the_command_lacks()
    {
        var show = CommandTree.Create().Subcommands.Single(command => command.Name == "show");

        Assert.Equal(
            ["Add --view VIEW"],
            SuggestedOptions.For(show, [new() { Field = "sheet" }, new() { Field = "view" }, new() { Field = "new" }]));
    }

    [Fact]
    public void The_largest_refusal_keeps_its_first_suggestions_and_fits_in_the_trailers()
    {
        var endless = new string('x', 5000);
        var sheets = Enumerable.Range(0, 500).Select(index => $"{index}").Prepend(endless);
        var refusal = new RefusalException(ErrorReason.InvalidFile, endless)
        {
            Problems = [.. Enumerable.Repeat(endless[..100], 500)],
            Suggestions = [.. sheets.Select(name => new SuggestedValue("sheet", name))],
        }.ToRpcException();

        Assert.Equal(["0", "1"], refusal.Suggestions().Take(2).Select(one => one.Value));
        var encoded = refusal.Trailers.Sum(entry => entry.ValueBytes.Length) * 4 / 3;
        Assert.InRange(encoded + refusal.Status.Detail.Length, 1, 8000);
    }

    [GeneratedRegex("""
        "(.*[ `(])?--[a-z]{2}
        """)]
    private static partial Regex FlagInText();
}
