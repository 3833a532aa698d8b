using Plm.Cli.Access;
using Plm.Versioning.V1;

namespace Plm.Cli.Objects;

internal static class FolderCommands
{
    public static void AddTo(Command root)
    {
        var folder = Verb.Group(root, "folder", "Where objects are kept.");
        Verb.Add(folder, "create", "Create a folder and any missing parents.", verb =>
        {
            var (path, domain) = (verb.Argument("PATH", "Its path."), verb.Text("--domain", "A domain of its own."));
            return async run => run.Confirm(
                await run.Server.Folders.CreateFolderAsync(new() { Path = run[path], Domain = run[domain] }),
                "Created.");
        });
        Verb.Add(folder, "list", "List the folders.", _ => async run =>
        {
            var folders = await Pages.CollectAsync(async token =>
            {
                var page = await run.Server.Folders.ListFoldersAsync(
                    new() { PageSize = Pages.Largest, PageToken = token });
                return (page.Folders, page.NextPageToken);
            });
            var paths = (await DomainCommands.ListAsync(run, "/"))
                .ToDictionary(domain => domain.Id, domain => domain.Path);
            run.Table(new ListFoldersResponse { Folders = { folders } }, folders, "PATH,DOMAIN,INHERITED", one =>
                [one.Path, paths[one.DomainId], one.InheritsDomain]);
        });
        Verb.Add(folder, "put", "Move objects into a folder.", verb =>
        {
            var (path, objects) = (verb.Argument("PATH", "The folder."), verb.Objects());
            return async run =>
            {
                var answer = await run.Server.Folders.MoveObjectsAsync(
                    new() { Folder = run[path], Objects = { objects(run) } });
                DomainCommands.Report(run, answer, answer.Changes, dryRun: false);
            };
        });
    }
}
