using System.Security.Cryptography;
using Plm.Access.V1;
using Plm.Platform.Operations;
using Plm.Versioning.Files;
using Plm.Versioning.Storage;

namespace Plm.Versioning;

/// <summary>Every file's bytes have their hash, and every domain that is in use exists.</summary>
internal sealed class VersioningInspection(Database database, BlobStore blobs, Peers peers) : Inspection
{
    public override Sql Figures(Session session) => UnlinkedResultStore.Figure;

    public override async IAsyncEnumerable<string> FindFaultsAsync(Call call)
    {
        var used = await database.PeekAsync(call, FilingStore.DomainsInUseAsync);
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
                after = sha256;
                await using var bytes = await blobs.OpenAsync(sha256, call.Cancellation);
                if (bytes is null
                    || Convert.ToHexStringLower(await SHA256.HashDataAsync(bytes, call.Cancellation)) != sha256)
                {
                    yield return $"The bytes of {name} {(bytes is null ? "are gone" : "no longer match their hash")}.";
                }
            }
        }
    }

    private Task<List<(string Sha256, string Description)>> FilesAsync(Call call, string after) =>
        database.PeekAsync(call, session => ContentStore.HashesAfterAsync(session, after));
}
