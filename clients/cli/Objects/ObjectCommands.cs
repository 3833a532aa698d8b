using Google.Protobuf;
using Plm.Versioning.V1;

namespace Plm.Cli.Objects;

internal static class ObjectCommands
{
    public static void AddTo(Command root)
    {
        Verb.Add(root, "show", "Show an object.", Show);
        Verb.Add(root, "create", "Create a part or document.", verb =>
        {
            var (number, name) = (verb.Argument("NUMBER", "Its number."), verb.Text("--name", "Its name."));
            var (type, folder) =
                (verb.Text("--type", "Its type. By default part."), verb.Text("--folder", "Its folder."));
            return async run =>
            {
                var given = new NewObject { Number = run[number], Name = run[name], Type = run[type] };
                var answer = await run.Server.Objects.CreateObjectsAsync(
                    new() { Objects = { given }, Folder = run[folder] });
                List(run, answer, answer.Objects);
            };
        });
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
            var (objects, note) = (verb.Objects(), verb.Text("--note", "What changed."));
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
            return async run =>
            {
                var answer = await run.Server.Objects.ReviseAsync(new() { Objects = { objects(run) } });
                List(run, answer, answer.Objects);
            };
        });
    }

    public static void List(Run run, IMessage answer, IEnumerable<ObjectVersion> versions) =>
        run.Table(answer, versions, "NUMBER,VERSION,STATE,CHECKED OUT BY,EFFECTIVITY", version =>
            [version.Number, $"{version.Revision}.{version.Iteration}", version.State, version.CheckedOutBy, Ranges(
                version.Effectivities)]);

    public static string Ranges(IEnumerable<EffectivityStamp> stamps) =>
        string.Join("; ", stamps.Select(stamp => stamp.Describe()));

    private static Func<Run, Task> Show(Verb verb)
    {
        var (reference, all) = (verb.Object(), verb.Flag("--all", "List all its revisions."));
        return async run =>
        {
            var versions = await run.Server.Objects.GetObjects(
                new() { Objects = { reference(run) }, AllRevisions = run[all] })
                .CollectAsync(part => part.Objects);
            if (run[all])
            {
                List(run, new GetObjectsResponse { Objects = { versions } }, versions);
                return;
            }

            var version = versions[0];
            var domain = await run.Server.Domains.GetDomainAsync(new() { Id = version.DomainId });
            run.Show(version, () => run.Out.Facts(
                ("Number", version.Number),
                ("Name", version.Name),
                ("Type", version.Type),
                ("Version", $"{version.Revision}.{version.Iteration}"),
                ("Your working copy", version.WorkingCopy),
                ("State", version.State),
                ("Effectivity", Ranges(version.Effectivities)),
                ("Checked out by", version.CheckedOutBy),
                ("Checked in", version.CheckInTime),
                ("Note", version.Note),
                ("Owner", version.Owner),
                ("Folder", version.Folder),
                ("Domain", $"{domain.Domain.Path}{(version.InheritsDomain ? " (inherited)" : "")}")));
        };
    }
}
