using System.Reflection;
using System.Text.Json;
using Google.Protobuf.Reflection;

namespace Plm.Common.V1;

/// <summary>One RPC, with what its options say about it.</summary>
public sealed record Rpc(MethodDescriptor Method)
{
    public string Path { get; } = $"/{Method.Service.FullName}/{Method.Name}";

    /// <summary>Its REST route, as in /v1/object/check-out.</summary>
    public string Route { get; } = $"/v1/{Dashed(Method.Service.Name[..^"Service".Length])}/{Dashed(Method.Name)}";

    /// <summary>The service that serves it, or null for a contract that several serve.</summary>
    public string? Owner { get; } = ApiCatalog.OwnerOf(Method.Service.FullName);

    public Audience Audience { get; } = Method.GetOptions()?.GetExtension(OptionsExtensions.Audience) ?? default;

    public bool IsRead { get; } =
        Method.GetOptions()?.IdempotencyLevel == MethodOptions.Types.IdempotencyLevel.NoSideEffects;

    private static string Dashed(string name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name);
}

/// <summary>Every RPC in the compiled descriptors.</summary>
public static class ApiCatalog
{
    public static IReadOnlyList<string> Services { get; } =
        ["access", "versioning", "effectivity", "lifecycle", "workflow", "change"];

    public static IReadOnlyDictionary<string, Rpc> Rpcs => AllRpcs.Value;

    private static readonly Lazy<Dictionary<string, Rpc>> AllRpcs = new(() => typeof(ApiCatalog).Assembly.GetTypes()
        .Select(type => type.GetProperty("Descriptor", BindingFlags.Public | BindingFlags.Static))
        .Where(property => property?.PropertyType == typeof(ServiceDescriptor))
        .SelectMany(property => ((ServiceDescriptor)property!.GetValue(null)!).Methods)
        .Select(method => new Rpc(method))
        .ToDictionary(rpc => rpc.Path));

    /// <summary>The service named by a package such as <c>plm.access.v1</c>, if it names one.</summary>
    public static string? OwnerOf(string grpcService) =>
        Services.FirstOrDefault(name => grpcService.StartsWith($"plm.{name}.", StringComparison.Ordinal));

    /// <summary>The protos as they were written, by their paths.</summary>
    public static IEnumerable<(string Path, string Text)> Sources() =>
        typeof(ApiCatalog).Assembly.GetManifestResourceNames().Select(name =>
    {
        using var reader = new StreamReader(typeof(ApiCatalog).Assembly.GetManifestResourceStream(name)!);
        return (name, reader.ReadToEnd());
    });
}
