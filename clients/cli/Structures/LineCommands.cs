using Plm.Versioning.V1;

namespace Plm.Cli.Structures;

internal static class LineCommands
{
    public static void AddTo(Command root)
    {
        var line = Verb.Group(root, "line", "Edit a part's lines: in a check-out, a sandbox or a notice's draft.");
        Verb.Add(line, "add", "Add a line.", verb => Edit(verb, LineOperation.Add));
        Verb.Add(line, "set", "Change a line.", verb => Edit(verb, LineOperation.Set));
        Verb.Add(line, "remove", "Remove a line.", verb => Edit(verb, LineOperation.Remove));
    }

    private static Func<Run, Task> Edit(Verb verb, LineOperation operation)
    {
        var parent = verb.Argument("PARENT", "The assembly.");
        var child = verb.Argument("CHILD", "The part that it uses.");
        var revision = verb.Text("--revision", "The assembly's revision. By default the latest.");
        var etag = verb.Text("--etag", "Refuse the edit unless the assembly still has this etag.");
        var view = verb.View();
        var sandbox = verb.Sandbox();
        var change = verb.Text("--change", "Take the assembly under this notice or task, and edit its draft.");
        var ranges = new EffectivityOptions(verb, "With --change, where the draft will be effective,");
        var id = operation == LineOperation.Add
            ? null
            : verb.Number("--line", "The line's id, when the child is on several.");
        (Option<string> Option, Action<LineEdit, string> Set)[] fields = operation == LineOperation.Remove ? [] :
        [
            (verb.Text("--quantity", "How many or how much."), (edit, value) => edit.Quantity = value),
            (verb.Text("--unit", "The quantity's unit."), (edit, value) => edit.Unit = value),
            (verb.Text("--find-number", "The balloon or item number."), (edit, value) => edit.FindNumber = value),
            (verb.Text("--designators", "The reference designators."), (edit, value) => edit.Designators = value),
            (verb.Text("--fitted", "`no` keeps the line out of totals.")
                .AcceptOnlyFromAmong("yes", "no"), (edit, value) => edit.NotFitted = value == "no"),
            (verb.Text("--substitute", "A part that may stand in."), (edit, value) =>
                edit.AddSubstitutes.Add(new ObjectRef { Number = value })),
            (verb.Text("--drop-substitute", "One that may no longer."), (edit, value) =>
                edit.RemoveSubstitutes.Add(new ObjectRef { Number = value })),
        ];
        var replacement = operation == LineOperation.Set
            ? verb.Text("--replace-with", "The part that takes the child's place on this line.")
            : null;
        var position = operation == LineOperation.Add
            ? verb.Count("--position", "The line's place, from 1. By default the last.")
            : _ => 0;
        var attributes = verb.Pairs("--set", "A fact about the line, as NAME=VALUE.");
        return async run =>
        {
            var edit = new LineEdit
            {
                Operation = operation,
                Child = new() { Number = run[child] },
                LineId = id is null ? 0 : run[id] ?? 0,
                Replacement =
                    replacement is not null && run.Has(replacement) ? new() { Number = run[replacement] } : null,
                Position = position(run),
            };
            var given = fields.Where(field => run.Has(field.Option)).ToList();
            given.ForEach(field => field.Set(edit, run[field.Option]));
            edit.Attributes.Add(attributes(run));
            if (operation == LineOperation.Set && given.Count + edit.Attributes.Count == 0 && edit.Replacement is null)
            {
                throw new UsageException("Say what to set, as in --quantity 2.");
            }

            var assembly = new ObjectRef
            {
                Number = run[parent],
                Revision = run[revision],
                Etag = run[etag],
                View = run[view],
                Sandbox = run[sandbox],
                Change = run[change],
            };
            var answer = await run.Server.Structures.EditLinesAsync(
                new() { Parent = assembly, Edits = { edit }, Effectivity = ranges.Read(run) });
            if (run.Has(change))
            {
                run.Tell($"Edited {answer.Parent.Label} under {run[change]}.");
            }

            run.Warn(answer.Warnings);
            run.Table(answer, answer.Lines, "LINE,CHILD,QUANTITY,UNIT,FIND,DESIGNATORS,SUBSTITUTES,NOT FITTED", line =>
            [
                line.Id, line.Restricted ? "(restricted)" : line.Child, line.Quantity, line.Unit, line.FindNumber,
                line.Designators, line.Substitutes, line.NotFitted,
            ]);
        };
    }
}
