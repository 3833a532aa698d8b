using Plm.Versioning.V1;

namespace Plm.Platform.Versions;

/// <summary>
/// Lets a commit pass to and from a replica of release 0.1.0 during a rolling upgrade. That release knows a commit's
/// origin only as the map <see cref="CommitRequest.Details"/>, which nothing else may touch.
/// </summary>
public static class CommitCompatibility
{
    /// <summary>For the sender, whose request may reach an old replica.</summary>
    public static void CopyOriginToDetails(CommitRequest request) =>
        request.Details.MergeFrom(CommitDetails.Write(OriginOf(request)));

    /// <summary>
    /// For the receiver, whose request may come from an old replica. It leaves the request as that would have sent it,
    /// so that a repeat from either release counts as the same request.
    /// </summary>
    public static CommitOrigin TakeOrigin(CommitRequest request)
    {
        var origin = OriginOf(request);
        CopyOriginToDetails(request);
        request.Origin = null;
        return origin;
    }

    private static CommitOrigin OriginOf(CommitRequest request) =>
        request.Origin ?? CommitDetails.Read(request.Details);
}
