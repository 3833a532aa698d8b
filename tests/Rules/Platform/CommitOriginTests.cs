using Google.Protobuf;
using Plm.Platform.Versions;
using Plm.Versioning.V1;

namespace Plm.Tests.Platform;

/// <summary>Each row is an origin, and the details that release 0.1.0 sends and logs for it.</summary>
public sealed class CommitOriginTests
{
    public static TheoryData<string, string> Origins => new()
    {
        { "{ 'cause': 'effectivity.set' }", "cause=effectivity.set" },
        { "{ 'cause': 'change.submit', 'leadNumber': 'CN-1' }", "cause=change.submit lead=CN-1" },
        {
            "{ 'cause': 'change.release', 'leadNumber': 'CN-1', 'processId': 7 }",
            "cause=change.release process=7 lead=CN-1"
        },
        { "{ 'cause': 'restore', 'comment': '' }", "cause=restore comment=" },
        {
            "{ 'cause': 'set-state', 'comment': 'No', 'terminateProcesses': true }",
            "cause=set-state comment=No terminate=true"
        },
        { "{}", "" },
    };

    [Theory, MemberData(nameof(Origins))]
    public void Events_have_the_details_that_they_always_had(string origin, string details) =>
        Assert.Equal(Details(details), CommitDetails.Write(Origin(origin)));

    [Theory, MemberData(nameof(Origins))]
    public void A_commit_from_an_old_replica_has_its_origin(string origin, string details) =>
        Assert.Equal(Origin(origin), CommitCompatibility.TakeOrigin(new() { Details = { Details(details) } }));

    [Theory, MemberData(nameof(Origins))]
    public void A_commit_to_an_old_replica_has_its_details(string origin, string details)
    {
        var request = new CommitRequest { Origin = Origin(origin) };

        CommitCompatibility.CopyOriginToDetails(request);

        Assert.Equal(Details(details), request.Details.ToDictionary());
    }

    [Theory, MemberData(nameof(Origins))]
    public void A_commit_that_is_repeated_by_the_other_release_is_the_same_request(string origin, string details)
    {
        var fromOld = new CommitRequest { Details = { Details(details) } };
        var fromNew = new CommitRequest { Origin = Origin(origin) };
        CommitCompatibility.CopyOriginToDetails(fromNew);

        Assert.Equal(CommitCompatibility.TakeOrigin(fromOld), CommitCompatibility.TakeOrigin(fromNew));
        Assert.Equal(fromOld, fromNew);
    }

    private static CommitOrigin Origin(string json) => JsonParser.Default.Parse<CommitOrigin>(json.Replace('\'', '"'));

    private static Dictionary<string, string> Details(string text) => text
        .Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Select(pair => pair.Split('='))
        .ToDictionary(pair => pair[0], pair => pair[1]);
}
