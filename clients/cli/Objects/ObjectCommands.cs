using Google.Protobuf;
using Grpc.Core;
using Plm.Client;
using Plm.Versioning.V1;

namespace Plm.Cli.Objects;

internal static class ObjectCommands
{
    public static void AddTo(Command root)
    {
        Verb.Add(root, "show", "Show an object.", Show);
        Verb.Add(root, "create", "Create parts or documents.", Create);
        Verb.Add(root, "checkout", "Take working copies.", verb =>
        {
            var objects = verb.Objects();
            return async run =>
            {
                var answer = await run.Server.Objects.CheckOutAsync(new() { Objects = { objects(run) } });
                List(run, answer, answer.Objects);
            };
        });
        Verb.Add(root, "checkin", "Make your working copies the next iterations.", verb =>
        {
            var objects = verb.Objects();
            var note = verb.Text("--note", "What changed.");
            return async run =>
            {
                var answer = await run.Server.Objects.CheckInAsync(
                    new() { Objects = { objects(run) }, Note = run[note] });
                List(run, answer, answer.Objects);
            };
        });
        Verb.Add(root, "undo-checkout", "Discard working copies.", verb =>
        {
            var objects = verb.Objects();
            return async run =>
            {
                var answer = await run.Server.Objects.UndoCheckOutAsync(new() { Objects = { objects(run) } });
                List(run, answer, answer.Objects);
            };
        });
        Verb.Add(root, "revise", "Make the next revisions.", verb =>
        {
            var objects = verb.Objects();
            var oneOff = verb.Flag("--one-off", "Branch off, as A-1, and leave the series alone.");
            return async run =>
            {
                var answer = await run.Server.Objects.ReviseAsync(
                    new() { Objects = { objects(run) }, OneOff = run[oneOff] });
                List(run, answer, answer.Objects);
            };
        });
        Verb.Add(root, "rename", "Change an object's number or name.", verb =>
        {
            var reference = verb.Object();
            var number = verb.Text("--number", "Its new number.");
            var name = verb.Text("--name", "Its new name.");
            return async run =>
            {
                var rename = run.Has(number) || run.Has(name)
                    ? new Rename { Object = reference(run), Number = run[number], Name = run[name] }
                    : throw new UsageException("Give --number, --name or both.");
                var answer = await run.Server.Objects.RenameObjectsAsync(new() { Renames = { rename } });
                List(run, answer, answer.Objects);
            };
        });
        Verb.Add(root, "retype", "Give parts or documents another type, for all their revisions.", verb =>
        {
            var objects = verb.Objects();
            var type = verb.Text("--type", "The new type.", required: true);
            return async run =>
            {
                var answer =
                    await run.Server.Objects.RetypeObjectsAsync(new() { Objects = { objects(run) }, Type = run[type] });
                run.Table(answer, answer.Objects, "NUMBER,TYPE", version => [version.Number, version.Type]);
            };
        });
        Verb.Add(root, "delete", "Delete revisions, and an object with its last.", verb =>
        {
            var objects = verb.Objects();
            var all = verb.Flag("--all", "Delete every revision.");
            return async run =>
            {
                var answer = await run.Server.Objects.DeleteObjectsAsync(
                    new() { Objects = { objects(run) }, AllRevisions = run[all] });
                run.Confirm(answer, $"Deleted {string.Join(", ", answer.Objects.Select(version => version.Label))}.");
            };
        });
    }

    public static void List(Run run, IMessage answer, IEnumerable<ObjectVersion> versions) =>
        run.Table(answer, versions, "NUMBER,VERSION,STATE,CHECKED OUT BY,EFFECTIVITY", version =>
            [version.Number, version.IterationLabel, version.State, version.CheckedOutBy, Ranges(
                version.Effectivities)]);

    public static string Ranges(IEnumerable<EffectivityStamp> stamps) =>
        string.Join("; ", stamps.Select(stamp => stamp.Describe()));

    private static Func<Run, Task> Create(Verb verb)
    {
        var numbers = verb.Arguments(
            "NUMBER", "Their numbers. With none, one is drawn from the type's pattern.", optional: true);
        var view = verb.View();
        var sandbox = verb.Sandbox();
        var team = verb.Text("--team", "The team template of its life cycle, in place of the rule's.");
        var name = verb.Text("--name", "The name.");
        var type = verb.Text("--type", "The type. By default part.");
        var folder = verb.Text("--folder", "The folder.");
        var attributes = verb.Pairs("--set", "An attribute, as NAME=VALUE.");
        return async run =>
        {
            var given = run[numbers].DefaultIfEmpty("").Select(number =>
                new NewObject
                {
                    Number = number,
                    Name = run[name],
                    Type = run[type],
                    View = run[view],
                    Team = run[team],
                    Attributes = { attributes(run) },
                });
            var answer = await run.Server.Objects.CreateObjectsAsync(
                new() { Objects = { given }, Folder = run[folder], Sandbox = run[sandbox] });
            List(run, answer, answer.Objects);
        };
    }

    /// <summary>An object can be shared with someone who may not know its domain.</summary>
    private static async Task<string> DomainPathAsync(Run run, long id)
    {
        try
        {
            return (await run.Server.Domains.GetDomainAsync(new() { Id = id })).Domain.Path;
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.NotFound)
        {
            return "(restricted)";
        }
    }

    private static Func<Run, Task> Show(Verb verb)
    {
        var reference = verb.Object();
        var iteration = verb.Count("--iteration", "An earlier iteration.");
        return async run =>
        {
            var version = await run.Server.GetAsync(reference(run));
            if (iteration(run) is > 0 and var wanted)
            {
                version = (await IterationCommands.HistoryAsync(run, ObjectRef.ToVersion(version.Id)))
                    .Find(one => one.Iteration == wanted)
                    ?? throw new IOException($"{version.Label} has no iteration {wanted}.");
            }

            var domain = await DomainPathAsync(run, version.DomainId);
            var links = iteration(run) > 0 ? [] : await Pages.CollectAsync(
                new ListLinksRequest { Object = ObjectRef.ToVersion(version.Id) }, run.Server.Objects.ListLinksAsync,
                page => page.Links);
            run.Show(version, () => run.Out.Facts(
            [
                ("Number", version.Number),
                ("Name", version.Name),
                ("Type", version.Type),
                ("Version", $"{version.IterationLabel} {version.Retired}"),
                ("View", version.View + (version.OutOfDate ? " (out of date)" : "")),
                ("Set aside", version.SetAside),
                ("Sandbox", version.Sandbox),
                ("Checked out to a sandbox", version.Sandboxed),
                ("Your working copy", version.WorkingCopy),
                ("State", version.Lifecycle.Standing()),
                ("Indicators", version.Indicators),
                ("Effectivity", Ranges(version.Effectivities)),
                ("Checked out by", version.CheckedOutBy),
                ("Checked in", version.CheckInTime),
                ("Note", version.Note),
                ("Owner", version.Owner),
                ("Folder", version.Folder),
                ("Domain", $"{domain}{(version.InheritsDomain ? " (inherited)" : "")}"),
                .. version.Attributes.Select(attribute => (attribute.Key, (object?)attribute.Value)),
                .. version.Files.Select(file => ("File", (object?)$"{file.Name} ({file.Size:N0} bytes)")),
                .. links.Where(link => link.Object.Id == version.Id).Select(FactOf),
            ]));
        };
    }

    private static (string, object?) FactOf(Link link) =>
        (link.Kind == LinkKind.Describes ? "Described by" : "References", link.Document.Label);
}
