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

    /// <summary>For the receiver, whose request may come from an old replica.</summary>
    public static CommitOrigin OriginOf(CommitRequest request) => request.Origin ?? CommitDetails.Read(request.Details);
}
