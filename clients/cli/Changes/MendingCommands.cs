using Plm.Change.V1;

namespace Plm.Cli.Changes;

internal static class MendingCommands
{
    public static void AddTo(Command change)
    {
        Verb.Add(change, "edit", "Edit an open one's title, description, track, or what it addresses.", Edit);
        Verb.Add(change, "end", "End an approved deviation or waiver.", End);
    }

    private static Func<Run, Task> Edit(Verb verb)
    {
        var item = ChangeCommands.Item(verb);
        var title = verb.Text("--title", "What it is about.");
        var description = verb.Text("--description", "More about it. An empty text clears that.");
        var track = verb.Text("--track", "fast, or full for the review board.");
        var attributes = verb.Pairs("--set", "Another attribute, as NAME=VALUE.");
        var added = verb.Texts("--addresses", "One more report or request that it answers.");
        var dropped = verb.Texts("--drop-address", "A report or request that it no longer answers.");
        var etag = verb.Text("--etag", "Refuse the edit unless the change still has this etag.");
        return async run =>
        {
            var request = new EditChangeRequest
            {
                Change = new(item(run)) { Etag = run[etag] },
                Attributes = { attributes(run) },
                AddAddresses = { ChangeCommands.Numbered(run[added]) },
                RemoveAddresses = { ChangeCommands.Numbered(run[dropped]) },
            };
            if (run.Has(title))
            {
                request.Title = run[title];
            }

            foreach (var option in new[] { description, track }.Where(run.Has))
            {
                request.Attributes[option.Name.TrimStart('-')] = run[option];
            }

            if (request is { HasTitle: false, Attributes.Count: 0, AddAddresses.Count: 0, RemoveAddresses.Count: 0 })
            {
                throw new UsageException("Say what to edit, as in --title \"Lock the nut\".");
            }

            ChangeCommands.Print(run, (await run.Server.Changes.EditChangeAsync(request)).Change);
        };
    }

    private static Func<Run, Task> End(Verb verb)
    {
        var item = ChangeCommands.Item(verb);
        var comment = verb.Text("--comment", "Why.");
        return async run =>
        {
            var answer = await run.Server.Changes.EndVarianceAsync(
                new() { Change = item(run), Comment = run[comment] });
            run.Confirm(answer, $"Ended. {answer.Change.Object.Number} is {answer.Change.Object.State}.");
        };
    }
}
