using Grpc.Core;
using Plm.Change.Indicators;
using Plm.Change.Storage;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;
using Plm.Platform.Text;

namespace Plm.Change.Configuration;

internal sealed class ChangeConfigurationApi(
    Database database, VersioningPeer versioning, FurtherEvents furtherEvents, Peers peers)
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
            var containers = await Containers.FetchAsync(peers, session.Call);
            var policySection = new PolicySection(
                knownTypes: [.. builtTypes, .. file.NamesIn("types")], [.. containers.AllNames]);
            await SettingsStore.LockAsync(session);
            var settings = await SettingsStore.LoadAsync(session);
            settings.MapContainers(containers.NameOf);
            var before = settings.Facts();
            settingsFile.Apply(file.Root, settings);
            policySection.Apply(file.Root, settings);
            file.ThrowIfFaulty();
            var changes = Alteration.Between(before, settings.Facts());
            settings.MapContainers(containers.KeyOf);
            await SettingsStore.SaveAsync(session, settings);
            await furtherEvents.AdoptAsync(session, settings);
            await session.LogAsync(changes);
            return new ApplyPartResponse { Changes = { changes.Select(change => $"{change}") } };
        });

    public override async Task<ExportPartResponse> ExportPart(ExportPartRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var settings = await database.ReadAsync(call, SettingsStore.LoadAsync);
        settings.MapContainers((await Containers.FetchAsync(peers, call)).NameOf);
        return new() { Yaml = SettingsFile.Write(settings) };
    }

    public override async Task<ListTypeUsesResponse> ListTypeUses(
        ListTypeUsesRequest request, ServerCallContext context)
    {
        var settings = await database.ReadAsync(Call.Of(context), SettingsStore.LoadAsync);
        return new() { Uses = { settings.UsesOf(request.Type) } };
    }
}
