using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Tests.Change.Histories;

/// <summary>How one unit changes, in the same words whether a preview says so or two readings of it do.</summary>
public static class UnitDifference
{
    public static SortedSet<string> Promised(Scene scene, PreviewReleaseResponse preview, Unit unit)
    {
        var view = preview.Views.Contains(unit.View) ? unit.View : "";
        return
        [
            .. from effect in preview.EndItems
               where scene.Plain(effect.EndItem) == unit.EndItem && effect.View == view
               where unit.IsAmong(effect.Units) && unit.IsAmong(effect.Dates)
               from difference in effect.Differences
               select scene.Plain(Describe(difference)),
        ];
    }

    public static SortedSet<string> Between(
        Scene scene, SortedDictionary<string, BuiltPart> before, SortedDictionary<string, BuiltPart> after)
    {
        var found = new SortedSet<string>();
        foreach (var (number, now) in after)
        {
            if (!before.TryGetValue(number, out var was))
            {
                // What is in a part that comes into the unit is told only where it is a hole.
                found.UnionWith(now.Id == 0 ? [$"{number}:  to unresolved"] : []);
            }
            else if (was.Id != now.Id)
            {
                found.Add($"{number}: {was.Label} to {now.Label}");
                found.UnionWith(was.Id == 0 || now.Id == 0 ? [] : Contents(scene, number, was, now));
            }
        }

        return found;
    }

    private static IEnumerable<string> Contents(Scene scene, string number, BuiltPart was, BuiltPart now)
    {
        static string Quantity(BuiltPart part, string child) =>
            part.Lines.TryGetValue(child, out var quantity) ? $"{quantity} ea" : "";

        foreach (var child in was.Lines.Keys.Union(now.Lines.Keys))
        {
            if (Quantity(was, child) != Quantity(now, child))
            {
                yield return $"{child} in {number}: {Quantity(was, child)} to {Quantity(now, child)}";
            }
        }

        if (was.Drawing?.Id != now.Drawing?.Id)
        {
            yield return $"{scene.Plain(now.Drawing.Number)} in {number}: "
                + $"described by {was.Drawing.Revision} to described by {now.Drawing.Revision}";
        }
    }

    private static string Describe(Difference difference)
    {
        var place = difference.Kind == DifferenceKind.Revised ? "" : $" in {difference.Parent}";
        return $"{difference.Number}{place}: {difference.Before} to {difference.After}";
    }
}
