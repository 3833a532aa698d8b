using Plm.Gateway.Web.Controls;
using Plm.Versioning.V1;

namespace Plm.Gateway.Web.Workbench;

/// <summary>Builds edits of lines. Each says what was seen, so that it never undoes a colleague's work.</summary>
internal static class LineEdits
{
    public static LineEdit Add(Line line) => new()
    {
        Operation = LineOperation.Add,
        Child = new() { Number = line.Child },
        Quantity = line.Quantity,
        Unit = line.Unit,
        FindNumber = line.FindNumber,
        Designators = line.Designators,
        NotFitted = line.NotFitted,
        AddSubstitutes = { TypedList.AsObjects(line.Substitutes) },
        Attributes = { line.Attributes },
    };

    public static LineEdit Remove(Line seen) => new(Set(seen)) { Operation = LineOperation.Remove };

    /// <summary>It changes nothing until a field is given.</summary>
    public static LineEdit Set(Line seen) =>
        new() { Operation = LineOperation.Set, Child = new() { Number = seen.Child }, LineId = seen.Id, Seen = seen };

    /// <summary>Gives just the fields that differ.</summary>
    public static LineEdit Between(Line seen, Line wanted)
    {
        var edit = Set(seen);
        (bool Differs, Action Give)[] fields =
        [
            (!NameKey.Same(seen.Child, wanted.Child), () => edit.Replacement = new() { Number = wanted.Child }),
            (seen.Quantity != wanted.Quantity, () => edit.Quantity = wanted.Quantity),
            (seen.Unit != wanted.Unit, () => edit.Unit = wanted.Unit),
            (seen.FindNumber != wanted.FindNumber, () => edit.FindNumber = wanted.FindNumber),
            (seen.Designators != wanted.Designators, () => edit.Designators = wanted.Designators),
            (seen.NotFitted != wanted.NotFitted, () => edit.NotFitted = wanted.NotFitted),
        ];
        fields.Where(field => field.Differs).ToList().ForEach(field => field.Give());
        edit.AddSubstitutes.Add(TypedList.AsObjects(wanted.Substitutes.Except(seen.Substitutes)));
        edit.RemoveSubstitutes.Add(TypedList.AsObjects(seen.Substitutes.Except(wanted.Substitutes)));
        edit.Attributes.Add(
            wanted.Attributes.Where(one => one.Value != seen.Attributes.GetValueOrDefault(one.Key, "")).ToDictionary());
        return edit;
    }

    public static bool ChangesNothing(this LineEdit edit) =>
        edit.Operation == LineOperation.Set && edit.Equals(Set(edit.Seen));
}
