using Mono.Cecil;
using Plm.Platform.Data;

namespace Plm.Tests.Architecture;

public sealed class LayerTests
{
    public static TheoryData<string> Projects => [.. Directory
        .GetFiles(Path.Combine(Repository, "services"), "*.csproj", SearchOption.AllDirectories)
        .Select(project => Path.GetFileName(Path.GetDirectoryName(project)))];

    public static TheoryData<string> Services => [.. ApiCatalog.Services];

    [Theory, MemberData(nameof(Projects))]
    public void A_folder_uses_only_the_layers_before_it(string project)
    {
        using var module = ModuleOf(project);
        var name = module.Assembly.Name.Name;
        Assert.True(Layers.ByProject.ContainsKey(project), $"Declare the layers of services/{project}.");

        var faults = new LayerCheck(name, Layers.ByProject[project])
            .FaultsIn(SourceFile.AllIn(FolderOf(project), name), [.. module.Types]);

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    /// <summary>Versioning's catalog comes after its storage, and keeps its own tables.</summary>
    [Theory, MemberData(nameof(Services))]
    public void Only_storage_and_the_stores_of_a_catalog_write_sql(string service)
    {
        using var module = ModuleOf(service);
        var writers = module.Types
            .Where(WritesSql)
            .Select(type => type.FullName)
            .ToList();

        Assert.NotEmpty(writers);
        Assert.All(writers, writer => Assert.Matches(@"\.Storage\.|\.Catalog\.\w+Store$", writer));
    }

    /// <summary>The driver could not write one, and would say so only when the statement is run.</summary>
    [Fact]
    public void No_statement_of_versioning_has_a_value_of_the_model_in_a_hole()
    {
        using var module = ModuleOf("versioning");
        var holes =
            from type in module.GetTypes()
            from method in type.Methods.Where(method => method.HasBody)
            from call in method.Body.Instructions.Select(step => step.Operand).OfType<GenericInstanceMethod>()
            where call.DeclaringType.FullName == typeof(Sql).FullName
            select $"{type.FullName}: {call.GenericArguments[0].FullName}";

        Assert.NotEmpty(holes);
        Assert.All(holes, hole => Assert.DoesNotMatch(@": .*Plm\.", hole));
    }

    [Theory]
    [InlineData("Storage"), InlineData("Catalog"), InlineData("Resolving")]
    public void Versioning_does_not_use_the_apis_message_as_its_entity(string layer)
    {
        using var module = ModuleOf("versioning");
        var uses = module.Types.Where(type => type.Namespace == $"Plm.Versioning.{layer}")
            .SelectMany(CompiledUses.Of)
            .ToList();

        Assert.NotEmpty(uses);
        Assert.DoesNotContain(uses, use => use.Used == typeof(ObjectVersion).FullName);
    }

    /// <summary>An interpolated statement is made by a constructor, in the type or in a closure nested in it.</summary>
    private static bool WritesSql(TypeDefinition type) => type.NestedTypes.Any(WritesSql) || type.Methods
        .Where(method => method.HasBody)
        .SelectMany(method => method.Body.Instructions.Select(step => step.Operand).OfType<MethodReference>())
        .Any(call => call.Name == ".ctor" && call.DeclaringType.FullName == typeof(Sql).FullName);

    private static string FolderOf(string project) => Path.Combine(Repository, "services", project);

    private static ModuleDefinition ModuleOf(string project)
    {
        var name = Path.GetFileNameWithoutExtension(Directory.GetFiles(FolderOf(project), "*.csproj").Single());
        return ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, $"{name}.dll"));
    }
}
