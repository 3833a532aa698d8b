using Mono.Cecil;

namespace Plm.Tests.Architecture;

public sealed class LayerTests
{
    public static TheoryData<string> Projects => [.. Layers.ByProject.Keys];

    [Theory, MemberData(nameof(Projects))]
    public void A_folder_uses_only_the_layers_before_it(string project)
    {
        var folder = Path.Combine(Repository, "services", project);
        var name = Path.GetFileNameWithoutExtension(Directory.GetFiles(folder, "*.csproj").Single());
        using var module = ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, $"{name}.dll"));

        var faults = new LayerCheck(name, Layers.ByProject[project])
            .FaultsIn(SourceFile.AllIn(folder, name), [.. module.Types]);

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }
}
