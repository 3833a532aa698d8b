using System.IO.Compression;
using System.Text.Json;
using Npgsql;
using Plm.Standalone.Local;
using Plm.Versioning.Files;

namespace Plm.Standalone.Backups;

/// <summary>
/// Fills an empty installation from a backup, at the backup's own schema. The services migrate it when they start. All
/// rows go in in one transaction, so after a failure it is still empty.
/// </summary>
public static class Restore
{
    /// <summary>Returns the files that the backup lacks, because they were lost before it was made.</summary>
    public static async Task<IReadOnlyList<string>> RunAsync(
        DataFolder folder, PlmOptions given, string path, string? passphrase = null)
    {
        try
        {
            await using var archive = OpenArchive(path, passphrase);
            await using var zip = await ZipArchive.CreateAsync(archive, ZipArchiveMode.Read, leaveOpen: true, null);
            var manifest = await ReadManifestAsync(zip);
            await CheckAsync(zip, manifest);
            await using var target = await Installation.OpenAsync(folder, given);
            await RequireEmptyAsync(target);
            if (given.ServiceKey != manifest.ServiceKey && (given.ServiceKey.Length > 0 || given.Database.Length > 0))
            {
                var how = passphrase is null ? "" : " `gpg --decrypt` gives the ZIP file that has it.";
                throw new StartupException($"Set Plm__ServiceKey to the key in the backup's {Manifest.Entry}.{how}");
            }

            await RestoreFilesAsync(zip, manifest, target.Files);
            foreach (var module in Modules.All)
            {
                await RecreateAsync(target, module, manifest.Schemas[module.Name]);
            }

            if (given.Database.Length == 0)
            {
                folder.Adopt(manifest.ServiceKey, manifest.AdminToken);
            }

            await using var transaction = await target.Connection.BeginTransactionAsync();
            foreach (var schema in ApiCatalog.Services)
            {
                await LoadAsync(zip, manifest, target, schema);
            }

            await transaction.CommitAsync();
            if (folder.HasData)
            {
                folder.IsAuditSealed = HasAuditSeals(manifest);
            }

            return manifest.LostFiles;
        }
        catch (IOException failure) when (Failures.IsFullDisk(failure))
        {
            throw new StartupException($"Nothing was restored from {path}: the disk is full. {failure.Message}");
        }
        catch (Exception failure) when (
            failure is NpgsqlException or JsonException or InvalidDataException or KeyNotFoundException)
        {
            throw new StartupException($"Nothing was restored from {path}: {failure.Message}");
        }
    }

    /// <summary>An archive is read out of order, so an encrypted one is first decrypted into a file.</summary>
    private static FileStream OpenArchive(string path, string? passphrase)
    {
        using var file = File.OpenRead(path);
        if (!BackupCipher.IsEncrypted(file))
        {
            // Whoever gives a passphrase relies on it to show that the backup is theirs.
            return passphrase is null
                ? File.OpenRead(path)
                : throw new InvalidDataException("It is not encrypted. If you trust it, leave out the passphrase.");
        }

        if (passphrase is null)
        {
            throw new InvalidDataException("It is encrypted. Add --passphrase-file.");
        }

        // With its name gone, nobody else can open the file, and not even a crash leaves it behind.
        var name = Path.GetTempFileName();
        var plain = File.Open(name, FileMode.Open, FileAccess.ReadWrite);
        File.Delete(name);
        try
        {
            BackupCipher.Decrypt(file, passphrase, plain);
            return plain;
        }
        catch
        {
            plain.Dispose();
            throw;
        }
    }

    private static Task<Stream> OpenAsync(ZipArchive zip, string name)
    {
        var entry = zip.GetEntry(name) ?? throw new InvalidDataException($"It lacks {name}.");
        return entry.OpenAsync();
    }

    private static async Task<Manifest> ReadManifestAsync(ZipArchive zip)
    {
        await using var text = await OpenAsync(zip, Manifest.Entry);
        var manifest = await JsonSerializer.DeserializeAsync<Manifest>(text);
        if (manifest is not { Format: Manifest.CurrentFormat } || HasUnknownMigrations(manifest))
        {
            throw new InvalidDataException("A later release made it.");
        }

        return manifest;
    }

    private static bool HasAuditSeals(Manifest manifest) => manifest.Schemas.Values.Any(
        schema => schema.Migrations.Any(name => name.Contains("_audit_seals.", StringComparison.Ordinal)));

    private static bool HasUnknownMigrations(Manifest manifest) =>
        Modules.All.Any(module => manifest.Schemas[module.Name].Migrations.Except(Migrations.ScriptsOf(module)).Any());

    /// <summary>Comes before anything of the target is touched.</summary>
    private static async Task CheckAsync(ZipArchive zip, Manifest manifest)
    {
        foreach (var (entry, sha256) in manifest.Hashes)
        {
            await using var bytes = await OpenAsync(zip, entry);
            if (await Backup.CopyAsync(bytes, Stream.Null) != sha256)
            {
                throw new InvalidDataException($"{entry} is damaged.");
            }
        }
    }

    private static async Task RequireEmptyAsync(Installation target)
    {
        var session = target.Session;
        async Task<bool> HasMoreRowsAsync(string schema, string table, int than) =>
            (await target.TablesAsync(schema)).Contains(table)
                && await session.ScalarAsync<bool>(
                    $"SELECT true FROM {Sql.Name(schema)}.{Sql.Name(table)} OFFSET {than} LIMIT 1");

        var isInUse = await session.ScalarAsync<bool>(
            $"SELECT true FROM pg_stat_activity WHERE datname = current_database() AND application_name LIKE 'plm-%'");
        if (isInUse)
        {
            throw new StartupException("Services are using this database. Stop them first.");
        }

        if (await HasMoreRowsAsync("versioning", "masters", than: 0)
            || await HasMoreRowsAsync("access", "users", than: 1))
        {
            throw new StartupException("This installation has objects or users. Restore into an empty one.");
        }
    }

    private static async Task RestoreFilesAsync(ZipArchive zip, Manifest manifest, BlobStore files)
    {
        foreach (var entry in zip.Entries.Where(entry => manifest.Hashes.ContainsKey(entry.FullName)
            && entry.FullName.StartsWith(Manifest.Files, StringComparison.Ordinal)))
        {
            var path = files.NewIncomingPath();
            await using (var bytes = await entry.OpenAsync())
            await using (var incoming = File.Create(path))
            {
                if (await Backup.CopyAsync(bytes, incoming) != entry.Name)
                {
                    throw new InvalidDataException($"{entry.FullName} is damaged.");
                }

                incoming.Flush(flushToDisk: true);
            }

            await files.KeepAsync(path, entry.Name, default);
            File.Delete(path);
        }
    }

    /// <summary>The schema keeps its owner, who is the service's own role where each has one.</summary>
    private static async Task RecreateAsync(Installation target, ServiceModule module, SchemaState state)
    {
        var owner = await target.Session.ScalarAsync<string>(
            $"""
            SELECT coalesce((SELECT pg_get_userbyid(nspowner) FROM pg_namespace WHERE nspname = {module.Name}),
            user)::text
            """);
        await target.Session.ExecuteAsync($"DROP SCHEMA IF EXISTS {Sql.Name(module.Name)} CASCADE");
        await target.Session.ExecuteAsync($"CREATE SCHEMA {Sql.Name(module.Name)} AUTHORIZATION {Sql.Name(owner!)}");
        var asOwner = new NpgsqlConnectionStringBuilder(target.Options.Database) { Options = $"-c role={owner}" };
        await Migrations.ApplyAsync(
            module, target.Options with { Database = asOwner.ConnectionString }, default, state.Migrations);
    }

    private static async Task LoadAsync(ZipArchive zip, Manifest manifest, Installation target, string schema)
    {
        var tables = await target.TablesAsync(schema);
        foreach (var table in tables)
        {
            await target.Session.ExecuteAsync($"TRUNCATE {Sql.Name(schema)}.{Sql.Name(table)} CASCADE");
        }

        foreach (var (table, entry) in tables.Select(table => (table, Manifest.EntryOf(schema, table))))
        {
            await using var rows = await OpenAsync(zip, entry);
            await using var copy = await target.Connection.BeginRawBinaryCopyAsync(
                $"{Installation.CopyOf(schema, table)} FROM STDIN (FORMAT binary)");
            await rows.CopyToAsync(copy);
        }

        foreach (var (sequence, value) in manifest.Schemas[schema].Sequences)
        {
            await target.Session.ExecuteAsync($"SELECT setval(format('%I.%I', {schema}, {sequence}), {value})");
        }
    }
}
