using Plm.Access.V1;
using Plm.Platform.Text;

namespace Plm.Versioning.Folders;

/// <summary>The domain tree as access has it.</summary>
internal sealed class DomainPaths(List<Domain> domains)
{
    private readonly Dictionary<long, string> _paths = domains.ToDictionary(domain => domain.Id, domain => domain.Path);

    public string this[long id] => _paths.GetValueOrDefault(id, $"domain {id}");

    public static async Task<DomainPaths> FetchAsync(Peers peers, Call call)
    {
        var access = new DomainService.DomainServiceClient(peers.AsSystem(call));
        return new(await Pages.CollectAsync(new ListDomainsRequest(), access.ListDomainsAsync, page => page.Domains));
    }

    public Domain Get(string path)
    {
        var key = NameKey.Of(Names.Path("the domain", path));
        return domains.Find(domain => NameKey.Of(domain.Path) == key) ?? throw Refuse.NotFound("domain", path);
    }
}
