using System.Text.RegularExpressions;
using Mono.Cecil;

namespace Plm.Tests.Architecture;

/// <summary>Holds docs/architecture.md to the code.</summary>
public sealed class ArchitecturePageTests
{
    private static readonly string[] Page = File.ReadAllLines(Path.Combine(Repository, "docs", "architecture.md"));

    public static TheoryData<string> Projects => [.. Layers.ByProject.Keys];

    public static TheoryData<string> Services => [.. ApiCatalog.Services];

    [Theory, MemberData(nameof(Projects))]
    public void The_page_lists_a_projects_layers_in_their_order(string project)
    {
        var cells = project == "versioning"
            ? RowsUnder("### Versioning").Select(row => row[0])
            : RowsUnder("### The others").Where(row => row[0] == project).Select(row => row[1]);

        var listed = cells.SelectMany(cell => Regex.Matches(cell, @"`(\w+)`")).Select(name => name.Groups[1].Value);

        Assert.Equal(Layers.ByProject[project].Select(layer => layer.Folder.Split('/')[0]).Distinct(), listed);
    }

    [Theory, MemberData(nameof(Services))]
    public void The_page_lists_every_service_that_a_service_has_a_client_for(string service)
    {
        var assembly = $"Plm.{char.ToUpperInvariant(service[0])}{service[1..]}.dll";
        using var module = ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, assembly));
        var called = module.GetTypeReferences().Select(OwnerOfClient).Intersect(ApiCatalog.Services).Except([service]);

        var listed = RowsUnder("## Calls between services").Where(row => row[0] == service)
            .SelectMany(row => row[1].Split(", "));

        Assert.NotEmpty(called);
        Assert.Empty(called.Except(listed));
    }

    /// <summary>Empty for a type that is no client.</summary>
    private static string OwnerOfClient(TypeReference type) => type.Name == "VersioningPeer"
        ? "versioning"
        : Regex.Match(type.FullName, @"^Plm\.(\w+)\.V1\..*ServiceClient$").Groups[1].Value.ToLowerInvariant();

    /// <summary>The cells of the first table under a heading, without its own headings.</summary>
    private static IEnumerable<string[]> RowsUnder(string heading) => Page
        .SkipWhile(line => line != heading)
        .SkipWhile(line => !line.StartsWith('|'))
        .TakeWhile(line => line.StartsWith('|'))
        .Skip(2)
        .Select(line => line.Split('|', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries));
}
