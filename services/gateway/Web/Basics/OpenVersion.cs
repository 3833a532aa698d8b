using Plm.Client;
using Plm.Lifecycle.V1;

namespace Plm.Gateway.Web.Basics;

/// <summary>A version, with the actions that the server offers this user on it.</summary>
public sealed record OpenVersion(ObjectVersion Version, VersionActions Offered)
{
    /// <summary>The server could not say which actions are open, so none is offered.</summary>
    public bool LacksActions { get; private init; }

    public bool May(string action) => Offered.Actions.Contains(action);

    internal static async Task<OpenVersion> OfAsync(PlmClient api, ObjectVersion version)
    {
        try
        {
            var answer = await api.Offers.ListActionsAsync(new() { Objects = { ObjectRef.ToVersion(version.Id) } });
            return new(version, answer.Versions[0]);
        }
        catch (PlmException refusal) when (refusal.StatusCode == Grpc.Core.StatusCode.Unavailable)
        {
            return new(version, new()) { LacksActions = true };
        }
    }
}
