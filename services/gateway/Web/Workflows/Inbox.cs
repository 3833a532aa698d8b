using Plm.Client;
using Plm.Workflow.V1;

namespace Plm.Gateway.Web.Workflows;

internal static class Inbox
{
    public static Task<List<WorkItem>> OfAsync(PlmClient api) =>
        Pages.CollectAsync(new ListWorkItemsRequest(), api.Tasks.ListWorkItemsAsync, page => page.WorkItems);
}
