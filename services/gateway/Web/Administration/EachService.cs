namespace Plm.Gateway.Web.Administration;

internal static class EachService
{
    /// <summary>Joins the lists that the six services keep of their own.</summary>
    public static async Task<List<(string Service, T Item)>> CollectAsync<T>(Func<string, Task<IEnumerable<T>>> list)
    {
        var all = new List<(string, T)>();
        foreach (var service in ApiCatalog.Services)
        {
            all.AddRange((await list(service)).Select(item => (service, item)));
        }

        return all;
    }
}
