using System.Reflection;
using Google.Protobuf;
using Plm.Tests.Import;
using Plm.Versioning.Exchange.Exporting;
using Plm.Versioning.Exchange.Importing;
using Plm.Versioning.Model;
using Plm.Versioning.Resolving;
using Plm.Versioning.Wire;

namespace Plm.Tests.Versioning;

/// <summary>A property that is added to a line fails these until everything that handles lines has it.</summary>
public sealed class LineFieldTests
{
    private static readonly Line Blank = Given.LineOf("X #1");
    private static readonly Line Full = Given.LineOf("X #1 2 kg find=10 refs=R1 unfitted or=Y colour=red");

    public static TheoryData<string> Properties =>
    [
        .. typeof(Line).GetProperties().Where(property => property.CanWrite)
            .Select(property => property.Name)
            .Except([nameof(Line.Id), nameof(Line.ChildId)]),
    ];

    [Theory, MemberData(nameof(Properties))]
    public void A_property_belongs_to_one_field_which_copies_it(string property)
    {
        var field = Assert.Single(LineFields.All, one => !one.Agree(Blank, With(property)));

        Assert.Equal(With(property), field.Copy(Blank, With(property)));
    }

    [Theory, MemberData(nameof(Properties))]
    public void A_property_is_compared(string property) =>
        Assert.Single(LinePairs.Compare("T", "X", new(Blank, With(property)), Given.Numbers));

    [Theory, MemberData(nameof(Properties))]
    public void A_property_is_merged_and_shows_in_a_conflict(string property)
    {
        var edited = Holding(With(property));
        var clashing = new ThreeWayMerge(new Dictionary<string, string>());

        var merged = new ThreeWayMerge(new Dictionary<string, string>()).Merge(Holding(Blank), Holding(Blank), edited);
        clashing.Merge(Holding(Blank), Content.Empty, edited);

        Assert.Equal(edited.Lines, merged.Lines);
        var conflict = Assert.Single(clashing.Conflicts).ToMessage(Given.Numbers);
        Assert.NotEqual(conflict.Base, conflict.Theirs);
    }

    [Theory, MemberData(nameof(Properties))]
    public void A_property_is_signed(string property) => Assert.NotEqual(
        Digest.Current.Of(new(1), new("A"), 1, Holding(Blank)),
        Digest.Current.Of(new(1), new("A"), 1, Holding(With(property))));

    [Theory, MemberData(nameof(Properties))]
    public void A_property_is_answered_and_exported(string property)
    {
        static string[] Cells(Line line)
        {
            var row = new Occurrence(1, line, Structures.Of("X").Tops[0]).ToRow(Given.Numbers, explain: false);
            var table = BomTable.Indented([row], ["colour"]);
            return [.. table.Rows.Single().Cells.Where((_, index) => table.Headings[index] != "remark")];
        }

        Assert.NotEqual(Cells(Blank), Cells(With(property)));
        Assert.NotEqual(
            Blank.ToMessage(Given.Numbers).ToByteArray(), With(property).ToMessage(Given.Numbers).ToByteArray());
    }

    [Theory, MemberData(nameof(Properties))]
    public async Task A_property_comes_back_when_our_export_is_imported(string property)
    {
        var graph = Structures.Of("T: X");
        graph.Tops[0].Uses = [graph.Tops[0].Uses[0] with { Line = With(property) }];
        var rows = graph.Occurrences().Select(one => one.ToRow(Given.Numbers, explain: false));
        using var csv = new MemoryStream();
        await TableWriter.CsvAsync(BomTable.Indented(rows, ["colour"]), csv);

        var file = new SampleFile(csv.ToArray(), new() { FileName = "export.csv" }).Read();
        var parts = file.Parts.Keys.ToDictionary(key => key, key => Given.Revision(key, "A"));
        var lines = IncomingLines.ByAssembly(file, parts, new("export.csv"));

        Assert.Equal([With(property).WithoutId()], lines[Given.IdOf("T")]);
    }

    [Fact]
    public void A_line_to_a_restricted_part_keeps_only_its_amount_and_whether_it_is_fitted() =>
        Assert.Equal(Given.LineOf("X #1 2 kg unfitted"), LineFields.Restrict(Full));

    [Fact]
    public void A_conflict_describes_a_line_in_the_order_of_its_fields() =>
        Assert.Equal("2 kg of X 10 R1 not fitted or Y colour=red", LineFields.Describe(Full, Given.Numbers));

    [Fact]
    public void The_models_enums_have_the_numbers_of_the_apis()
    {
        static IEnumerable<string> Members<T>()
            where T : struct, Enum => Enum.GetValues<T>().Except([default]).Select(value => $"{value} {value:D}");

        Assert.Equal(Members<Plm.Versioning.V1.DifferenceKind>(), Members<DifferenceKind>());
        Assert.Equal(Members<Plm.Versioning.V1.LinkKind>(), Members<LinkKind>());
        Assert.Equal(Members<Plm.Versioning.V1.LineOperation>(), Members<LineAction>());
        Assert.Equal(Members<EffectivityKind>(), Members<UnitKind>());
    }

    private static Content Holding(Line line) => Content.Empty with { Lines = [line] };

    /// <summary>The blank line, with one property from the full one.</summary>
    private static Line With(string name)
    {
        var property = typeof(Line).GetProperty(name, BindingFlags.Public | BindingFlags.Instance);
        var line = Blank with { };
        property.SetValue(line, property.GetValue(Full));
        Assert.True(line != Blank, $"Set {name} in the sample line {nameof(Full)}.");
        return line;
    }
}
