using System.Text.Json;

namespace Plm.Standalone.Local;

/// <summary>Where a running server can be reached. The last three are for its operator.</summary>
public sealed record ServerAddresses(
    string Url, string GrpcUrl, Dictionary<string, string> Services, string Database, string Bus, string Redis);

public sealed record FolderSecrets(
    string ServiceKey, string PostgresPassword, string RedisPassword, string RabbitPassword);

/// <summary>The folder that holds all that a standalone server stores.</summary>
public sealed class DataFolder(string path)
{
    internal const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private const string AuditMark = "audit.sealed";

    private static readonly JsonSerializerOptions Json =
        new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower, WriteIndented = true };

    public string Root { get; } = Path.GetFullPath(path);

    /// <summary>A server has been started here.</summary>
    public bool HasData => File.Exists(this["secrets.json"]);

    /// <summary>Null unless a server runs here, or died without tidying up.</summary>
    public ServerAddresses? Addresses => Read<ServerAddresses>("server.json");

    public string? AdminToken => File.Exists(this["admin.token"]) ? File.ReadAllText(this["admin.token"]).Trim() : null;

    /// <summary>
    /// Its audit chains have had seals. This is kept outside the database, where whoever strips them cannot reach it.
    /// </summary>
    internal bool IsAuditSealed
    {
        get => File.Exists(this[AuditMark]);
        set
        {
            if (value)
            {
                WriteText(AuditMark, "");
            }
            else if (IsAuditSealed)
            {
                File.Delete(this[AuditMark]);
            }
        }
    }

    internal bool IsInUse
    {
        get
        {
            try
            {
                Lock().Dispose();
                return false;
            }
            catch (StartupException)
            {
                return true;
            }
        }
    }

    public string this[string name] => Path.Combine(Root, name);

    public T? Read<T>(string name)
        where T : class
    {
        try
        {
            return File.Exists(this[name]) ? JsonSerializer.Deserialize<T>(File.ReadAllText(this[name]), Json) : null;
        }
        catch (JsonException)
        {
            throw new StartupException($"{this[name]} is damaged.");
        }
    }

    public void Write<T>(string name, T content) => WriteText(name, JsonSerializer.Serialize(content, Json));

    /// <summary>Writes a file that only its owner can read, whole or not at all.</summary>
    public void WriteText(string name, string text)
    {
        var draft = Path.Combine(Subfolder(Path.GetDirectoryName(name)!), $".{Path.GetFileName(name)}.new");
        using (var file = new FileStream(
            draft,
            new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write, UnixCreateMode = OwnerOnly }))
        {
            file.Write(System.Text.Encoding.UTF8.GetBytes(text));
            file.Flush(flushToDisk: true);
        }

        File.Move(draft, this[name], overwrite: true);
    }

    public string Subfolder(string name)
    {
        Directory.CreateDirectory(Root, OwnerOnly | UnixFileMode.UserExecute);
        return Directory.CreateDirectory(this[name], OwnerOnly | UnixFileMode.UserExecute).FullName;
    }

    /// <summary>
    /// Takes the folder for one server. The system frees the lock when the process ends, however it ends.
    /// </summary>
    public IDisposable Lock()
    {
        var path = Path.Combine(Subfolder(""), "lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            throw new StartupException($"The data folder {Root} is in use by another server. Stop it, or use --data.");
        }
    }

    /// <summary>Fills in the settings that are not given with the folder's own.</summary>
    internal PlmOptions Complete(PlmOptions given) => given with
    {
        ServiceKey = given.ServiceKey.Length > 0
            ? given.ServiceKey
            : Read<FolderSecrets>("secrets.json")?.ServiceKey ?? "",
        AdminToken = AdminToken ?? given.AdminToken,
        AuditSealed = given.AuditSealed || IsAuditSealed,
        Files = given.Files.Folder.Length > 0 ? given.Files : given.Files with { Folder = Subfolder("files") },
    };

    /// <summary>Takes over the secrets that a backup's data needs.</summary>
    internal void Adopt(string serviceKey, string adminToken)
    {
        Write("secrets.json", EnsureSecrets() with { ServiceKey = serviceKey });
        if (adminToken.Length > 0)
        {
            WriteText("admin.token", $"{adminToken}\n");
        }
    }

    internal FolderSecrets EnsureSecrets()
    {
        if (!HasData)
        {
            if (Directory.Exists(this["postgres/data"]))
            {
                throw new StartupException(
                    $"{this["secrets.json"]} is missing, and the database needs it. Restore it.");
            }

            Write("secrets.json", new FolderSecrets(
                Secrets.Generate(), Secrets.Generate(), Secrets.Generate(), Secrets.Generate()));
        }

        if (AdminToken is null)
        {
            WriteText("admin.token", $"plm_{Secrets.Generate()}\n");
        }

        return Read<FolderSecrets>("secrets.json")!;
    }
}
