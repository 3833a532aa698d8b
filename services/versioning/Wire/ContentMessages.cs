namespace Plm.Versioning.Wire;

internal static class ContentMessages
{
    public static AttachedFile ToMessage(this StoredFile file) =>
        new() { Name = file.Name, Sha256 = file.Sha256, Size = file.Size };

    public static V1.Line ToMessage(this Line line, ReadableNumbers numbers)
    {
        var message = new V1.Line { Id = line.Id.OrZero(), Quantity = $"{line.Quantity}", Unit = line.Unit };
        if (numbers.Find(line.ChildId) is not { } child)
        {
            message.Restricted = true;
            return message;
        }

        message.ChildId = line.ChildId.Value;
        message.Child = child;
        message.FindNumber = line.FindNumber;
        message.Designators = line.Designators;
        message.DesignatorList.Add(DesignatorList.Sorted(line.Designators));
        message.Attributes.Add(line.Attributes.ToDictionary());
        message.NotFitted = line.NotFitted;
        message.Substitutes.Add(numbers.Among(line.Substitutes.Ids));
        return message;
    }

    public static LineChange ToModel(this V1.LineEdit edit) => new((LineAction)edit.Operation, edit.Child.ToModel())
    {
        LineId = LineId.OrNone(edit.LineId),
        Replacement = edit.Replacement?.ToModel(),
        Position = edit.Position == 0 ? null : edit.Position,
        Quantity = edit.HasQuantity ? edit.Quantity : null,
        Unit = edit.HasUnit ? edit.Unit : null,
        FindNumber = edit.HasFindNumber ? edit.FindNumber : null,
        Designators = edit.HasDesignators ? edit.Designators : null,
        NotFitted = edit.HasNotFitted ? edit.NotFitted : null,
        AddSubstitutes = edit.AddSubstitutes.ToModel(),
        RemoveSubstitutes = edit.RemoveSubstitutes.ToModel(),
        Attributes = edit.Attributes,
        Seen = edit.Seen?.ToSeen(),
    };

    public static V1.Difference ToMessage(this Difference difference) => new()
    {
        Kind = (V1.DifferenceKind)difference.Kind,
        Parent = difference.Parent,
        Number = difference.Subject,
        Before = difference.Before,
        After = difference.After,
    };

    public static IEnumerable<V1.Difference> ToMessages(this IEnumerable<Difference> differences) =>
        differences.Select(ToMessage);

    /// <summary>A service reads with every right, and needs the ids to hide from a user what it passes on.</summary>
    public static IEnumerable<V1.Difference> ToMessages(this IEnumerable<Difference> differences, bool withIds) =>
        !withIds ? differences.ToMessages() : differences.Select(one => new V1.Difference(one.ToMessage())
        {
            VersionIds = { one.Versions.Values() },
            MasterIds = { one.Masters.Values() },
        });

    public static V1.Conflict ToMessage(this MergeConflict conflict, ReadableNumbers numbers) => new()
    {
        Key = conflict.Key,
        Base = MergeConflict.Describe(conflict.Base, numbers),
        Ours = MergeConflict.Describe(conflict.Ours, numbers),
        Theirs = MergeConflict.Describe(conflict.Theirs, numbers),
        Subject = conflict.Subject(numbers),
        Values =
        {
            conflict.DifferingValues(numbers).Select(
                one => new V1.ConflictValue { Name = one.Name, Base = one.Base, Ours = one.Ours, Theirs = one.Theirs }),
        },
    };

    private static SeenLine ToSeen(this V1.Line message)
    {
        var line = new Line(new MasterId(message.ChildId))
        {
            Quantity = Quantity.Parse(message.Quantity),
            Unit = message.Unit,
            FindNumber = message.FindNumber,
            Designators = message.Designators,
            NotFitted = message.NotFitted,
            Attributes = AttributeSet.Of(message.Attributes),
        };
        return new(line, message.Substitutes);
    }
}
