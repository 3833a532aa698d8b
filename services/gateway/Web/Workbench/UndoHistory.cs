using Plm.Versioning.V1;

namespace Plm.Gateway.Web.Workbench;

/// <summary>
/// The way back from each edit of lines. An undo is an edit too, and keeps what a colleague has done since.
/// </summary>
public sealed class UndoHistory
{
    private readonly Stack<Step> _steps = [];

    /// <summary>A line that was removed and put back has a new id, by which earlier steps must name it.</summary>
    private readonly Dictionary<long, long> _newIds = [];

    /// <summary>
    /// What the next undo takes back, in words. Null unless the tree shows the version that it edits.
    /// </summary>
    public string? NextIn(BomTree tree) =>
        _steps.TryPeek(out var step) && tree.Assemblies.ContainsKey(step.Parent.Id) ? step.Description : null;

    public void Clear()
    {
        _steps.Clear();
        _newIds.Clear();
    }

    /// <summary>Remembers how to take back an edit that was just made.</summary>
    /// <param name="description">The edit in words.</param>
    /// <param name="parent">Names the version that was edited.</param>
    /// <param name="edits">What was asked for.</param>
    /// <param name="before">The lines as they were shown.</param>
    /// <param name="after">The lines as the edit left them.</param>
    public void Push(
        string description, ObjectRef parent, IEnumerable<LineEdit> edits, List<Line> before, IList<Line> after)
    {
        var added = after.ExceptBy(before.Select(line => line.Id), line => line.Id).ToList();
        var inverse = new List<LineEdit>();
        foreach (var edit in edits)
        {
            var place = before.FindIndex(line => line.Id == edit.LineId);
            inverse.Insert(0, edit.Operation switch
            {
                LineOperation.Add => LineEdits.Remove(TakeAdded(added, edit)),
                LineOperation.Remove =>
                    new(LineEdits.Add(before[place])) { Position = place + 1, LineId = edit.LineId },
                _ => Reverse(edit, before[place], after.First(line => line.Id == edit.LineId)),
            });
        }

        _steps.Push(new(description, parent, inverse, [.. after.Select(line => line.Id)]));
    }

    /// <summary>
    /// Takes the last edit back. One that is refused is dropped too, or it would bar all earlier ones.
    /// </summary>
    public async Task UndoAsync(BomTree tree, Func<EditLinesRequest, Task<EditLinesResponse>> send)
    {
        var step = _steps.Pop();
        var present = LineWork.LinesOf(tree.Assemblies[step.Parent.Id]).Select(line => line.Id).ToHashSet();
        if (step.Edits.Exists(edit => edit.Operation == LineOperation.Add && present.Contains(edit.LineId)))
        {
            Clear();
            throw Refuse.Invalid($"There is nothing to undo: {step.Description} has been discarded since.");
        }

        var edits = step.Edits.Select(edit =>
            new LineEdit(edit) { LineId = edit.Operation == LineOperation.Add ? 0 : PresentIdOf(edit.LineId) });
        var answer = await send(new() { Parent = step.Parent, Edits = { edits } });
        var restored = answer.Lines.ExceptBy(step.LineIds.Select(PresentIdOf), line => line.Id).ToList();
        foreach (var edit in step.Edits.Where(edit => edit.Operation == LineOperation.Add))
        {
            _newIds[edit.LineId] = TakeAdded(restored, edit).Id;
        }
    }

    private static Line TakeAdded(List<Line> added, LineEdit edit)
    {
        var line = added.FindLast(one => NameKey.Same(one.Child, edit.Child.Number)) ?? added[^1];
        added.Remove(line);
        return line;
    }

    /// <summary>Takes back what the edit changed, and no field that came from someone else in the meantime.</summary>
    private static LineEdit Reverse(LineEdit edit, Line before, Line after)
    {
        var wanted = new Line(after)
        {
            Child = before.Child,
            Quantity = edit.HasQuantity ? before.Quantity : after.Quantity,
            Unit = edit.HasUnit ? before.Unit : after.Unit,
            FindNumber = edit.HasFindNumber ? before.FindNumber : after.FindNumber,
            Designators = edit.HasDesignators ? before.Designators : after.Designators,
            NotFitted = edit.HasNotFitted ? before.NotFitted : after.NotFitted,
        };
        foreach (var name in edit.Attributes.Keys)
        {
            wanted.Attributes[name] = before.Attributes.GetValueOrDefault(name, "");
        }

        if (edit.Replacement is not null || edit.AddSubstitutes.Count + edit.RemoveSubstitutes.Count > 0)
        {
            wanted.Substitutes.Clear();
            wanted.Substitutes.Add(before.Substitutes);
        }

        return LineEdits.Between(after, wanted);
    }

    private long PresentIdOf(long id) => _newIds.TryGetValue(id, out var newer) ? PresentIdOf(newer) : id;

    private sealed record Step(string Description, ObjectRef Parent, List<LineEdit> Edits, List<long> LineIds);
}
