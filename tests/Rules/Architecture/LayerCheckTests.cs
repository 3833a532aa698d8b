using Mono.Cecil;
using static Plm.Tests.Architecture.Layer;

namespace Plm.Tests.Architecture;

/// <summary>Shows the check failing, on the code in the folder Planted.</summary>
public sealed class LayerCheckTests
{
    private const string Planted = "Plm.Tests.Architecture.Planted";

    private static readonly List<SourceFile> Files =
        SourceFile.AllIn(Path.Combine(Repository, "tests/Rules/Architecture/Planted"), Planted);

    private static readonly List<TypeDefinition> Types =
    [
        .. ModuleDefinition.ReadModule(typeof(LayerCheckTests).Assembly.Location, new() { InMemory = true })
            .Types.Where(type => type.Namespace.StartsWith(Planted, StringComparison.Ordinal)),
    ];

    private static readonly Layer[] EarlyFirst = ["Early", "Late", "Late/Inner", "Io"];
    private static readonly Layer[] EarlyLast = ["Late", "Late/Inner", "Io", "Early"];

    [Theory]
    [InlineData("AsBase"), InlineData("AsAttribute"), InlineData("AsConstraint`1"), InlineData("AsGenericArgument")]
    [InlineData("AsExtension"), InlineData("InSignature"), InlineData("InAsyncMethod"), InlineData("InIterator")]
    [InlineData("InAsyncLambda"), InlineData("InLocalFunction"), InlineData("InCatch")]
    [InlineData("Early/ImportedConstant.cs"), InlineData("Early/StaticConstant.cs")]
    [InlineData("Early/QualifiedConstant.cs"), InlineData("Early/PartlyQualifiedConstant.cs")]
    public void A_use_is_a_fault_only_when_its_layer_comes_later(string user)
    {
        Assert.Contains(
            FaultsOf(user, EarlyFirst), fault => fault.EndsWith("Late comes later.", StringComparison.Ordinal));
        Assert.Empty(FaultsOf(user, EarlyLast));
    }

    [Theory, InlineData("Early/RootConstant.cs"), InlineData("Early/RootEnum.cs"), InlineData("Early/RootName.cs")]
    public void No_folder_uses_the_root(string user) => Assert.Equal(
        [$"{user} in Early uses {Planted}.Root, but the root folder comes later."], FaultsOf(user, EarlyLast));

    [Fact]
    public void Comments_texts_and_namesakes_are_not_uses() =>
        Assert.Empty(FaultsOf("Innocent", EarlyFirst).Concat(FaultsOf("Early/Innocent.cs", EarlyFirst)));

    [Fact]
    public void No_order_suits_a_folder_and_one_inside_it_that_use_each_other()
    {
        Assert.NotEmpty(FaultsOf("Outer", ["Late", "Late/Inner"]));
        Assert.NotEmpty(FaultsOf("Late/Inner/Nested.cs", ["Late/Inner", "Late"]));
    }

    [Theory]
    [InlineData("WithSession", true, true), InlineData("WithNpgsql", true, true), InlineData("WithClient", true, true)]
    [InlineData("WithFile", true, true), InlineData("WithOtherLayer", true, true)]
    [InlineData("WithMessage", false, true), InlineData("WithEnum", false, false)]
    public void A_pure_layer_does_without_io_and_a_plain_one_also_without_messages(
        string user, bool failsIfPure, bool failsIfPlain)
    {
        Assert.Empty(FaultsOf(user, ["Late", "Io"]));
        Assert.Equal(failsIfPure, FaultsOf(user, ["Late", Pure("Io")]).Count > 0);
        Assert.Equal(failsIfPlain, FaultsOf(user, ["Late", Plain("Io")]).Count > 0);
    }

    [Fact]
    public void The_layers_are_exactly_the_folders_with_code() => Assert.Equal(
        ["The folder Late/Inner is not among the layers.", "The layer Gone has no code."],
        FaultsOf("The", ["Early", "Late", "Io", "Gone"]));

    [Theory]
    [InlineData("A/B.cs", "namespace Plm.A;", null)]
    [InlineData("A/B.razor", "<p></p>", null)]
    [InlineData("A/B.cs", "namespace Plm.Other;", "Plm.Other")]
    [InlineData("A/B.cs", "namespace Plm.A { }\nnamespace Plm\n{ }", "Plm")]
    [InlineData("A/B.razor", "@namespace Plm.Other\n", "Plm.Other")]
    [InlineData("A/B.cs", "class B;", "none")]
    public void A_namespace_is_its_folder(string path, string text, string wrong) => Assert.Equal(
        wrong is null ? [] : [$"{path} must have the namespace Plm.A, but has {wrong}."],
        new LayerCheck("Plm", ["A"]).FaultsIn([new SourceFile(path, "A", "Plm.A", text)], []));

    private static List<string> FaultsOf(string user, Layer[] layers) => new LayerCheck(Planted, layers)
        .FaultsIn(Files, Types)
        .FindAll(fault => fault.StartsWith($"{user} ", StringComparison.Ordinal));
}
