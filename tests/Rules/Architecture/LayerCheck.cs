using Google.Protobuf;
using Grpc.Core;
using Mono.Cecil;

namespace Plm.Tests.Architecture;

/// <summary>Holds the folders of one project to an order of layers.</summary>
internal sealed class LayerCheck(string rootNamespace, IReadOnlyList<Layer> layers)
{
    /// <summary>The namespaces and types through which code reaches a store, a peer or a file.</summary>
    private static readonly string[] Io =
    [
        "Npgsql", "StackExchange.Redis", "MassTransit", "Amazon", "MailKit", "Grpc.Net", "Grpc.Core.CallInvoker",
        "System.Net.Http.HttpClient", "System.Net.Sockets", "System.IO.File", "System.IO.FileStream",
        "System.IO.Directory", "Plm.Platform.Data", "Plm.Platform.Remote", "Plm.Platform.Hooks",
        "Plm.Platform.Events.EventBus", "Plm.Platform.Events.Followers",
    ];

    private static readonly HashSet<string> GrpcClients = GeneratedFromProtos(typeof(ClientBase));
    private static readonly HashSet<string> Messages = GeneratedFromProtos(typeof(IMessage));

    private readonly Dictionary<string, (int Place, Layer Layer)> _byNamespace = layers.Append(new Layer(""))
        .Index()
        .ToDictionary(layer => SourceFile.NamespaceOf(rootNamespace, layer.Item.Folder));

    /// <summary>The types are those that the files compile to.</summary>
    public List<string> FaultsIn(IReadOnlyList<SourceFile> files, IReadOnlyList<TypeDefinition> types)
    {
        var written = new WrittenUses(types);
        List<string> faults =
        [
            .. FaultsOfFolders(files),
            .. files.SelectMany(FaultsOfNamespace),
            .. types.SelectMany(CompiledUses.Of).Select(FaultOf),

            // A name that several types have is at fault only if it would be for each.
            .. files.SelectMany(written.Of)
                .Where(meanings => meanings.All(use => FaultOf(use) is not null))
                .Select(meanings => FaultOf(meanings[0])),
        ];
        return [.. faults.OfType<string>().Distinct()];
    }

    private static HashSet<string> GeneratedFromProtos(Type kind) =>
    [
        .. typeof(ApiCatalog).Assembly.GetTypes()
            .Where(kind.IsAssignableFrom)
            .Select(type => type.FullName.Replace('+', '/')),
    ];

    private static bool DoesIo(Use use) => GrpcClients.Contains(use.Used)
        || Io.Any(name => use.Used == name || use.Used.StartsWith($"{name}.", StringComparison.Ordinal));

    private static bool IsMessage(Use use) =>
        Messages.Contains(use.Used) || use.Used.StartsWith("Google.Protobuf.", StringComparison.Ordinal);

    private static string NameOf(Layer layer) => layer.Folder.Length > 0 ? layer.Folder : "the root folder";

    private static IEnumerable<string> FaultsOfNamespace(SourceFile file)
    {
        // Razor takes its namespace from its folder, and a program's top-level statements can have none.
        var needsOne = file.Folder.Length > 0 && file.Path.EndsWith(".cs", StringComparison.Ordinal);
        var declared = needsOne ? file.DeclaredNamespaces.DefaultIfEmpty("none") : file.DeclaredNamespaces;
        return declared.Where(name => name != file.Namespace)
            .Select(name => $"{file.Path} must have the namespace {file.Namespace}, but has {name}.");
    }

    private IEnumerable<string> FaultsOfFolders(IReadOnlyList<SourceFile> files)
    {
        var present = files.Select(file => file.Folder).Where(folder => folder.Length > 0).ToList();
        var declared = layers.Select(layer => layer.Folder).ToList();
        return
        [
            .. present.Except(declared).Select(folder => $"The folder {folder} is not among the layers."),
            .. declared.Except(present).Select(folder => $"The layer {folder} has no code."),
        ];
    }

    /// <summary>Null when the use is allowed.</summary>
    private string FaultOf(Use use)
    {
        if (!_byNamespace.TryGetValue(use.UserNamespace, out var user))
        {
            return null;
        }

        var what = $"{use.User} in {NameOf(user.Layer)} uses {use.Used}";
        if (_byNamespace.TryGetValue(use.UsedNamespace, out var used))
        {
            if (used.Place > user.Place)
            {
                return $"{what}, but {NameOf(used.Layer)} comes later.";
            }

            return user.Layer.ForbidsIo && !used.Layer.ForbidsIo ? $"{what}, whose layer is not pure." : null;
        }

        if (user.Layer.ForbidsIo && DoesIo(use))
        {
            return $"{what}, which is for I/O.";
        }

        return user.Layer.ForbidsMessages && IsMessage(use) ? $"{what}, which is protobuf." : null;
    }
}
