using Plm.Change.Model;
using static Plm.Tests.SampleVersions;

namespace Plm.Tests.Change;

public sealed class ChangePolicyTests
{
    private static readonly ChangePolicy[] Policies =
    [
        new("part", "", "fast", RequiresNotice: true, []),
        new("casting", "", "full", RequiresNotice: false, []),
        new("part", "Pumps", "", RequiresNotice: false, ["reaches-no-unit"]),
    ];

    [Theory]
    [InlineData("part", "", "part")]
    [InlineData("part casting", "Mills", "casting")]
    [InlineData("part casting", "PUMPS", "part in Pumps")]
    [InlineData("document", "Pumps", null)]
    public void A_containers_policy_comes_first_and_then_the_nearest_types(
        string path, string container, string scope) =>
        Assert.Equal(scope, Policies.For(Typed(path, container))?.Scope());

    [Theory]
    [InlineData("document", null)]
    [InlineData("document; part", "fast")]
    [InlineData("part; part casting", "full")]
    public void Where_policies_disagree_the_track_is_the_full_one(string paths, string track) =>
        Assert.Equal(track, Policies.TrackOf(Items(paths).Select(path => Typed(path, container: ""))));

    [Theory]
    [InlineData("P A", "released", false, null)]
    [InlineData("P B", "released", true, "is a later revision")]
    [InlineData("P B", "obsolete", true, null)]
    [InlineData("P A released", "released", true, null)]
    [InlineData("P A released", "obsolete", false, "would be withdrawn")]
    [InlineData("P A released", "in-work", false, "would be withdrawn")]
    [InlineData("P A obsolete", "in-work", false, "would be withdrawn")]
    [InlineData("P A obsolete", "released", false, "would be released again")]
    [InlineData("P A released", "ranges", false, "would get other ranges")]
    [InlineData("P A obsolete", "ranges", false, "would get other ranges")]
    [InlineData("P B", "ranges", true, null)]
    public void Only_a_notice_changes_what_units_get_after_the_first_release(
        string part, string next, bool hasOtherRelease, string cause)
    {
        var version = Part(part);
        version.Lifecycle.Sealed = version.Lifecycle.Effective;
        var change = next == "ranges"
            ? new StampChange { Effectivities = { new EffectivityStamp { Kind = EffectivityKind.Date } } }
            : new StampChange { Lifecycle = StampOf(next) };

        Assert.Equal(cause, Policies.WhyItNeedsNotice(version, change, hasOtherRelease)?.Split(',')[0]);
    }

    private static ObjectVersion Typed(string path, string container) =>
        new() { TypePath = { path.Split(' ') }, Container = container };
}
