using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json;
using Npgsql;
using Plm.Standalone.Local;
using Plm.Versioning.Files;

namespace Plm.Standalone.Backups;

/// <summary>
/// Copies all schemas from one snapshot, and then the files that it names. A file's bytes are stored before any row
/// names them, and never change.
/// </summary>
public static class Backup
{
    /// <summary>With a passphrase, the backup is encrypted.</summary>
    public static async Task<BackupResult> WriteAsync(
        DataFolder folder, PlmOptions given, Stream output, string? passphrase = null)
    {
        if (given.Database.Length == 0 && !folder.HasData)
        {
            throw new StartupException(
                $"{folder.Root} has no data. Give the folder with --data, or set Plm__Database.");
        }

        try
        {
            await using var source = await Installation.OpenAsync(folder, given);
            return passphrase is null
                ? await WriteArchiveAsync(source, output)
                : await BackupCipher.EncryptAsync(output, passphrase, plain => WriteArchiveAsync(source, plain));
        }
        catch (NpgsqlException failure)
        {
            throw new StartupException($"The database could not be read: {failure.Message}");
        }
    }

    /// <summary>Copies a stream, and returns its SHA-256.</summary>
    internal static async Task<string> CopyAsync(Stream from, Stream to)
    {
        using var sha256 = SHA256.Create();
        await using var hashing = new CryptoStream(from, sha256, CryptoStreamMode.Read, leaveOpen: true);
        await hashing.CopyToAsync(to);
        return Convert.ToHexStringLower(sha256.Hash!);
    }

    private static async Task<BackupResult> WriteArchiveAsync(Installation source, Stream output)
    {
        if (source.Options.ServiceKey.Length == 0)
        {
            throw new StartupException("Set Plm__ServiceKey, without which the data cannot be read again.");
        }

        var manifest = new Manifest(
            Manifest.CurrentFormat, source.Options.ServiceKey, source.Options.AdminToken, Schemas: [], Hashes: []);
        await using var zip = await ZipArchive.CreateAsync(output, ZipArchiveMode.Create, leaveOpen: true, null);
        await BlobStore.HoldForBackupAsync(source.Session);
        var hashes = await WriteTablesAsync(source, zip, manifest);
        var files = await new FileBackup(source, zip).AddAsync(hashes, manifest);
        await AddAsync(zip, Manifest.Entry, new MemoryStream(JsonSerializer.SerializeToUtf8Bytes(manifest)));
        return new(files, manifest.LostFiles);
    }

    /// <summary>Returns the hashes of the files that the tables name.</summary>
    private static async Task<List<string>> WriteTablesAsync(Installation source, ZipArchive zip, Manifest manifest)
    {
        await using var snapshot =
            await source.Connection.BeginTransactionAsync(System.Data.IsolationLevel.RepeatableRead);
        foreach (var schema in ApiCatalog.Services)
        {
            // Sequences are outside the snapshot, and so can only be ahead of it.
            var migrations = await source.Session.QueryAsync(
                $"SELECT scriptname FROM {Sql.Name(schema)}.migrations", row => row.Text("scriptname"));
            var sequences = await source.Session.QueryAsync(
                $"SELECT * FROM pg_sequences WHERE schemaname = {schema} AND last_value IS NOT NULL",
                row => (row.Text("sequencename"), row.Id("last_value")));
            manifest.Schemas[schema] = new(migrations, sequences.ToDictionary());
            foreach (var table in await source.TablesAsync(schema))
            {
                await using var rows = await source.Connection.BeginRawBinaryCopyAsync(
                    $"{Installation.CopyOf(schema, table)} TO STDOUT (FORMAT binary)");
                manifest.Hashes[Manifest.EntryOf(schema, table)] =
                    await AddAsync(zip, Manifest.EntryOf(schema, table), rows);
            }
        }

        return await source.Session.QueryAsync(
            $"SELECT DISTINCT sha256 FROM versioning.files", row => row.Text("sha256"));
    }

    private static async Task<string> AddAsync(ZipArchive zip, string name, Stream bytes)
    {
        await using var entry = await zip.CreateEntry(name, CompressionLevel.Fastest).OpenAsync();
        return await CopyAsync(bytes, entry);
    }
}
