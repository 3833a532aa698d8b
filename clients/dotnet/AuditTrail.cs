using System.Runtime.CompilerServices;
using Plm.Common.V1;
using Plm.Versioning.V1;

namespace Plm.Client;

/// <summary>The logs of all services as one trail, for administrators.</summary>
public static class AuditTrail
{
    private const int PageSize = 100;

    /// <summary>The events that fit, the newest first. The request's service and page are not used.</summary>
    public static async IAsyncEnumerable<Event> SearchTrailAsync(
        this PlmClient client,
        SearchEventsRequest request,
        [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var wanted = new SearchEventsRequest(request) { PageSize = PageSize, PageToken = "" };
        wanted.VersionIds.Add(await VersionsOfAsync(client, request.Subject));
        var logs = new List<IAsyncEnumerator<Event>>();
        foreach (var service in ApiCatalog.Services)
        {
            var own = new SearchEventsRequest(wanted) { Service = service };
            var log = Pages.ReadAllAsync(own, client.Events.SearchEventsAsync, page => page.Events, cancellation)
                .GetAsyncEnumerator(cancellation);
            if (await log.MoveNextAsync())
            {
                logs.Add(log);
            }
        }

        while (logs.MaxBy(log => log.Current.Time) is { } newest)
        {
            yield return newest.Current;
            if (!await newest.MoveNextAsync())
            {
                logs.Remove(newest);
            }
        }
    }

    /// <summary>An object's events from before it was renamed have another number.</summary>
    private static async Task<List<long>> VersionsOfAsync(PlmClient client, string number)
    {
        if (number.Trim().Length == 0)
        {
            return [];
        }

        var request = new GetObjectsRequest
        {
            Objects = { new ObjectRef { Number = number } },
            AllRevisions = true,
            AllowMissing = true,
        };
        return await client.Objects.GetObjects(request).CollectAsync(part => part.Objects.Select(one => one.Id));
    }
}
