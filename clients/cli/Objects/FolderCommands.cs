using Plm.Cli.Access;
using Plm.Versioning.V1;

namespace Plm.Cli.Objects;

internal static class FolderCommands
{
    public static void AddTo(Command root)
    {
        var folder = Verb.Group(root, "folder", "Where objects are kept.");
        Verb.Add(folder, "create", "Create a folder, cabinet or container, and any missing parents.", Create);
        Verb.Add(folder, "list", "List the folders. To list a folder's objects, use search --folder.", List);
        Verb.Add(folder, "move", "Rename a folder, or give it another parent.", verb =>
        {
            var path = verb.Argument("PATH", "The folder.");
            var to = verb.Argument("NEW-PATH", "Its new path.");
            return async run =>
            {
                var answer = await run.Server.Folders.MoveFolderAsync(new() { Path = run[path], NewPath = run[to] });
                run.Tell("Moved.");
                DomainCommands.Report(run, answer, answer.Changes, dryRun: false);
            };
        });
        Verb.Add(folder, "delete", "Delete an empty folder.", verb =>
        {
            var path = verb.Argument("PATH", "The folder.");
            return async run =>
                run.Confirm(await run.Server.Folders.DeleteFolderAsync(new() { Path = run[path] }), "Deleted.");
        });
        Verb.Add(root, "locate", "Say which folder, cabinet and container things are in.", Locate);
        Verb.Add(folder, "put", "Move objects into a folder.", verb =>
        {
            var path = verb.Argument("PATH", "The folder.");
            var objects = verb.Objects();
            return async run =>
            {
                var answer = await run.Server.Folders.MoveObjectsAsync(
                    new() { Folder = run[path], Objects = { objects(run) } });
                run.Tell("Moved.");
                DomainCommands.Report(run, answer, answer.Changes, dryRun: false);
            };
        });
    }

    private static Func<Run, Task> Create(Verb verb)
    {
        var path = verb.Argument("PATH", "Its path. A personal cabinet needs none.", optional: true);
        var domain = verb.Text("--domain", "A domain of its own.");
        var kind = verb.Text("--kind", "What it is, if not a folder.");
        kind.AcceptOnlyFromAmong("cabinet", "product", "library", "personal");
        return async run =>
        {
            var answer = await run.Server.Folders.CreateFolderAsync(new()
            {
                Path = run[path],
                Domain = run[domain],
                Kind = run.Has(kind) ? Enum.Parse<FolderKind>(run[kind], ignoreCase: true) : default,
            });
            run.Confirm(answer, $"Created {answer.Folder.Path}.");
        };
    }

    private static Func<Run, Task> List(Verb verb)
    {
        var parent = verb.Argument("PARENT", "Only the folders directly in this one.", optional: true);
        return async run =>
        {
            var folders = await Pages.CollectAsync(
                new ListFoldersRequest { Parent = run[parent] }, run.Server.Folders.ListFoldersAsync,
                page => page.Folders);
            var paths = (await DomainCommands.ListAsync(run, "/"))
                .ToDictionary(domain => domain.Id, domain => domain.Path);
            run.Table(new ListFoldersResponse { Folders = { folders } }, folders, "PATH,KIND,DOMAIN,INHERITED", one =>
                [one.Path, one.Kind == default
                    ? "folder"
                    : Words.Name(one.Kind), paths[one.DomainId], one.InheritsDomain]);
        };
    }

    private static Func<Run, Task> Locate(Verb verb)
    {
        var entries = verb.Arguments("NUMBER", "A number, or folder:PATH.");
        var secure = verb.Flag("--secure", "Leave out what lies under any folder that you may not read.");
        var personal = verb.Flag("--personal", "Leave out what is not in a personal cabinet.");
        return async run =>
        {
            var answer = await run.Server.Folders.LocateAsync(new()
            {
                Entries = { run[entries].Select(DomainCommands.HolderOf) },
                Secure = run[secure],
                OnlyPersonal = run[personal],
            });
            run.Table(answer, answer.Places, "PATH,LOCATION,CABINET,CONTAINER", place =>
                [place.Path, place.Location, place.Cabinet.Path, place.Container]);
        };
    }
}
