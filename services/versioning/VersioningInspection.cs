using System.Security.Cryptography;
using Plm.Access.V1;
using Plm.Platform.Operations;
using Plm.Versioning.Files;

namespace Plm.Versioning;

/// <summary>Every file's bytes have their hash, and every domain that is in use exists.</summary>
internal sealed class VersioningInspection(Database database, BlobStore blobs, Peers peers) : Inspection
{
    public override async IAsyncEnumerable<string> FindFaultsAsync(Call call)
    {
        var used = await database.QueryAsync(
            call, $"SELECT domain_id FROM masters UNION SELECT domain_id FROM folders", row => row.Id("domain_id"));
        var known = await Pages.CollectAsync(
            new ListDomainsRequest { Path = "/" },
            new DomainService.DomainServiceClient(peers.AsSystem(call)).ListDomainsAsync,
            page => page.Domains.Select(domain => domain.Id));
        foreach (var id in used.Except(known.Append(1)))
        {
            yield return $"Objects are in the domain {id}, which access does not have.";
        }

        var after = "";
        while (await FilesAsync(call, after) is [_, ..] files)
        {
            foreach (var (sha256, name) in files)
            {
                await using var bytes = await blobs.OpenAsync(after = sha256, call.Cancellation);
                if (bytes is null
                    || Convert.ToHexStringLower(await SHA256.HashDataAsync(bytes, call.Cancellation)) != sha256)
                {
                    yield return $"The bytes of {name} {(bytes is null ? "are gone" : "no longer match their hash")}.";
                }
            }
        }
    }

    private Task<List<(string Sha256, string Name)>> FilesAsync(Call call, string after) => database.QueryAsync(
        call,
        $"""
        SELECT DISTINCT ON (sha256) sha256, f.name || ' of ' || m.number AS name
        FROM files f JOIN iterations i ON i.id = f.iteration_id JOIN versions v ON v.id = i.version_id
          JOIN masters m ON m.id = v.master_id
        WHERE sha256 > {after} ORDER BY sha256 LIMIT 1000
        """,
        row => (row.Text("sha256"), row.Text("name")));
}
