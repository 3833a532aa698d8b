using Google.Protobuf.Reflection;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class LineTests
{
    [Fact]
    public async Task Every_field_that_an_edit_can_set_is_stored_and_read_back_under_its_name()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await scene.CheckOutAsync("A");
        var request = scene.Edit("A", LineOperation.Set, "B");
        var values = LineEdit.Descriptor.Fields.InFieldNumberOrder()
            .Where(field => field.ContainingOneof is { IsSynthetic: true })
            .ToDictionary(field => field, field => field.FieldType == FieldType.Bool ? (object)true : "7");
        foreach (var (field, value) in values)
        {
            field.Accessor.SetValue(request.Edits[0], value);
        }

        var line = (await scene.Admin.Structures.EditLinesAsync(request)).Lines.Single();
        await scene.CheckInAsync("A");
        var row = (await scene.RowsAsync("A"))[1];

        Assert.NotEmpty(values);
        Assert.All(values, set =>
        {
            Assert.Equal(set.Value, Line.Descriptor.Fields[set.Key.Name].Accessor.GetValue(line));
            Assert.Equal(set.Value, BomRow.Descriptor.Fields[set.Key.Name].Accessor.GetValue(row));
        });
    }

    [Fact]
    public async Task Designators_expand_in_natural_order_and_what_looks_wrong_is_a_warning()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 4", "A C 1");
        await scene.CheckOutAsync("A");
        await scene.RunAsync("line set ~A ~B --designators 'C10, C1-C2 C9'");

        var outcome = await scene.TryAsync("line set ~A ~C --designators c9,R1");

        Assert.Equal(["C1", "C2", "C9", "C10"], (await scene.RowsAsync("A"))[1].DesignatorList);
        Assert.Equal(
            (0, "Warning: C has the quantity 1, but its designators count 2.\nWarning: the designator C9 "
                + "is used more than once.\n"),
            (outcome.ExitCode, scene.Plain(outcome.Errors)));
    }

    [Fact]
    public async Task A_line_that_is_not_fitted_stays_out_of_totals_and_every_kind_of_edit_shows_in_a_diff()
    {
        var scene = await Scene.OnAsync();
        var reader = (await scene.UserAsync("reader", "viewers")).Client;
        await scene.Admin.Imports.ImportBomAsync(
            scene.File("parent,number,qty,find no\n~A,~B,1,10\n~B,~C,2,10\n~A,~Old,1,20\n~A,~D,1,30\n"));
        await scene.CreateAsync("New", "Secret", "Spare");
        await scene.ReviseAsync("A");
        await scene.CheckOutAsync("A");
        await scene.RunAsync("line set ~A ~B --fitted no --set why=option --substitute ~Spare");
        await scene.RunAsync("line set ~A ~D --substitute ~Secret");
        await scene.RunAsync("line remove ~A ~Old");
        await scene.RunAsync("line add ~A ~New --find-number 20");
        await scene.CheckInAsync("A");
        await scene.HideAsync("Secret");
        var top = new Structure { Top = scene.Ref("A") };

        var diff = await reader.Structures.DiffStructuresAsync(
            new() { Before = new() { Top = scene.Ref("A", "A") }, After = top });

        Assert.Equal(
        [
            "Revised A.1>B.2",
            "Fitted fitted>not fitted",
            "Substitutes >Spare",
            "LineAttributes >why=option",
            "Replaced Old>New",
        ],
            diff.Differences.Select(one => scene.Plain($"{one.Kind} {one.Before}>{one.After}")));
        Assert.Equal(["D", "New"], (await reader.Structures.GetTotalsAsync(new() { Structure = top })).Totals.Select(
            t => scene.Plain(t.Number)));
        Assert.DoesNotContain("Secret", string.Concat(await scene.RowsAsync("A", by: reader)));
        await RefusedAsync(ErrorReason.InUse, scene.DeleteAsync("Spare"));
        await RefusedAsync(ErrorReason.Cycle, scene.EditAsync("Spare", LineOperation.Add, "A"));
    }

    [Fact]
    public async Task An_attribute_is_summed_over_the_leaves_and_those_that_lack_it_are_named()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync(TypeTests.Gears);
        await scene.CreateTypedAsync("Heavy", "~gear", ("mass", "1.5 kg"));
        await scene.CreateTypedAsync("Hole", "~gear", ("mass", "-0.25"));
        await scene.ImportAsync("A B 3", "B Heavy 2", "A Heavy 1", "B Hole 1", "B Unknown 1");

        Assert.Matches(
            "Total +10499.25 g\nLacking a value +Unknown\n", scene.Plain(await scene.RunAsync("sum mass ~A")));
    }
}
