using Grpc.Core;
using Plm.Change.Storage;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Change.Configuration;

internal sealed class ChangeConfigurationApi(Database database, VersioningPeer versioning, Peers peers)
    : ConfigurationPartService.ConfigurationPartServiceBase
{
    public override Task<ApplyPartResponse> ApplyPart(ApplyPartRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var file = new YamlFile(request.FileName, request.Yaml);
            var listed = await new LifecycleService.LifecycleServiceClient(peers.As(session.Call))
                .ListStatesAsync(new());
            var typePaths = await versioning.TypePathsAsync(session.Call);
            var settingsFile = new SettingsFile(
                knownStates: [.. listed.States.Union(request.States)],
                knownTypes: [.. typePaths.Keys, .. file.NamesIn("types")]);
            var builtTypes = typePaths.Where(type => type.Value[0] is "part" or "document").Select(type => type.Key);
            var policySection = new PolicySection(
                knownTypes: [.. builtTypes, .. file.NamesIn("types")], await ContainersAsync(session.Call));
            await SettingsStore.LockAsync(session);
            var settings = await SettingsStore.LoadAsync(session);
            var before = settings.Facts();
            settingsFile.Apply(file.Root, settings);
            policySection.Apply(file.Root, settings);
            file.ThrowIfFaulty();
            await SettingsStore.SaveAsync(session, settings);
            var changes = Alteration.Between(before, settings.Facts());
            await session.LogAsync(changes);
            return new ApplyPartResponse { Changes = { changes.Select(change => $"{change}") } };
        });

    public override async Task<ExportPartResponse> ExportPart(ExportPartRequest request, ServerCallContext context) =>
        new() { Yaml = SettingsFile.Write(await database.ReadAsync(Call.Of(context), SettingsStore.LoadAsync)) };

    private async Task<List<string>> ContainersAsync(Call call)
    {
        var folders = await Pages.CollectAsync(
            new ListFoldersRequest { Parent = "/" },
            new FolderService.FolderServiceClient(peers.As(call)).ListFoldersAsync, page => page.Folders);
        return folders.FindAll(folder => folder.Kind is FolderKind.Product or FolderKind.Library)
            .ConvertAll(folder => Names.LastOf(folder.Path));
    }
}
