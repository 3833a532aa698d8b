using Plm.Lifecycle.Model;
using static Plm.Tests.SampleVersions;

namespace Plm.Tests.Lifecycle;

public sealed class SharedPartTests
{
    private static readonly Template Template = TemplateReader.Parse(
        """
        name: plain
        states:
          - key: in-work
          - { key: checked, frozen: true }
          - { key: released, frozen: true, released: true }
          - { key: obsolete, frozen: true }
        """,
        version: 1);

    private static readonly Catalog Catalog = new(new(), new() { [Template.Key] = Template });

    [Theory]
    [InlineData("P A released", "obsolete", true)]
    [InlineData("P A released", "in-work", true)]
    [InlineData("P A", "obsolete", true)]
    [InlineData("P A", "checked", false)]
    [InlineData("P A", "released", false)]
    [InlineData("P A obsolete", "obsolete", false)]
    public void A_move_takes_out_of_use_when_it_retires_or_ends_a_release(string part, string state, bool expected) =>
        Assert.Equal(expected, new SharedParts(Catalog, state).TakesOutOfUse(Version(part)));

    /// <summary>T B moves with all below it: T uses H, which uses P. Others are as in "U A released>P".</summary>
    [Theory]
    [InlineData("", "obsolete", "")]
    [InlineData("U A released>P", "obsolete", "P")]
    [InlineData("U A>P", "obsolete", "P")]
    [InlineData("U A released>H", "obsolete", "H P")]
    [InlineData("U A released>T", "obsolete", "")]
    [InlineData("U A obsolete>H", "obsolete", "")]
    [InlineData("U A released>P; U B released>Z", "obsolete", "")]
    [InlineData("T A released>P", "obsolete", "")]
    [InlineData("T A released>P", "in-work", "P")]
    public void What_something_else_still_uses_stays_with_all_below_it(string others, string state, string left)
    {
        List<ObjectVersion> structure = [Version("T B released"), Version("H A released"), Version("P A released")];
        List<PartUse> uses =
        [
            new(structure[0], "H"),
            new(structure[1], "P"),
            .. Items(others).Select(use => use.Split('>')).Select(ends => new PartUse(Version(ends[0]), ends[1])),
        ];
        var revisions = uses.Select(use => use.User).ToLookup(user => user.MasterId);

        var shared = new SharedParts(Catalog, state)
            .Find(structure, new HashSet<long> { structure[0].Id }, uses, revisions);

        Assert.Equal(left, string.Join(' ', shared.Select(one => one.Part.Number)));
    }

    private static ObjectVersion Version(string text)
    {
        var version = Part(text);
        version.Lifecycle.State = version.State;
        version.Lifecycle.Template = Template.Name;
        version.Lifecycle.TemplateVersion = Template.Version;
        return version;
    }
}
