using CsCheck;
using Plm.Versioning.Model;

namespace Plm.Tests.Versioning;

/// <summary>A difference covers all that a digest does. R is a part or document that the caller may not read.</summary>
public sealed class ContentDiffTests
{
    private static readonly ContentDiff Diff = new(
        Given.Numbers, new Dictionary<VersionId, RevisionLabel> { [new(1)] = new("A"), [new(2)] = new("B") });

    // Each slot has a few values that are easy to take for one another.
    private static readonly string[][] Slots =
    [
        ["X", "Y", "R"], ["1", "2", "1 m"], ["", "find=1", "find=01"], ["", "refs=R1-R2", "refs=R1,R2", "refs=R2,R1"],
        ["", "unfitted"], ["", "or=Z", "or=R", "or=Z,R", "or=Q"], ["", "colour=red", "color=red"],
        ["", "1 kg", "1000 g"],
        ["", new('a', 64), new string('a', 63) + "b"],
        ["", "D0", "D1", "D2", "D3", "D4", "R0", "R5", "R6", "Q0"],
    ];

    [Fact]
    public void Contents_whose_digests_differ_never_have_an_empty_difference() =>
        Gen.Select(Gen.Int[0, 99].Array[Slots.Length], Gen.Int[0, Slots.Length - 1], Gen.Int[0, 99]).Check(
            drawn =>
            {
                var (values, slot, other) = drawn;
                var before = ContentOf(values);
                var after = ContentOf([.. values[..slot], other, .. values[(slot + 1)..]]);

                Assert.Equal(DigestOf(before) != DigestOf(after), Diff.Between(new("T"), before, after).Count > 0);
            },
            draws: 5000);

    [Fact]
    public void Two_iterations_with_one_content_differ_in_their_labels()
    {
        var earlier = Given.Revision("T", "A");
        var later = earlier with { IterationId = new(2), Iteration = 2 };

        Assert.Equal(
            "Revised /T (A.1) (A.2)", Given.Describe(Diff.Between(earlier, Content.Empty, later, Content.Empty)));
        Assert.Empty(Diff.Between(earlier, Content.Empty, earlier, Content.Empty));
    }

    [Theory]
    [InlineData("", "D1", "Link T/D () (described by A)")]
    [InlineData("D1", "D2", "Link T/D (described by A) (described by B)")]
    [InlineData("D0", "", "Link T/D (references) ()")]
    [InlineData("R0", "", "Link T/(restricted) (references) ()")]
    public void A_link_is_told_by_the_revision_that_it_leads_to(string before, string after, string expected)
    {
        static Content Linking(string link) => Content.Empty with { Links = LinksOf(link) };

        Assert.Equal(expected, Given.Describe(Diff.Between(new("T"), Linking(before), Linking(after))));
    }

    private static Content ContentOf(int[] values)
    {
        var words = Slots.Zip(values, (slot, value) => slot[value % slot.Length]).ToArray();
        var line = string.Join(' ', words[..^3].Where(word => word.Length > 0).Append("#7"));
        return new(
            AttributeSet.Of([new("mass", words[^3])]),
            words[^2].Length > 0 ? [new("a.pdf", words[^2], Size: 9)] : [],
            LinksOf(words[^1]),
            Given.Lines(line));
    }

    /// <summary>A document's letter, and the id of the version that describes, or 0 for a reference.</summary>
    private static DocumentLink[] LinksOf(string word) => word switch
    {
        [var document, '0'] => [new(LinkKind.References, new(document), VersionId: null)],
        [var document, var version] => [new(LinkKind.Describes, new(document), new VersionId(version - '0'))],
        _ => [],
    };

    private static string DigestOf(Content content) => Digest.Current.Of(new(4), new("B"), 2, content);
}
