using System.Security.Cryptography;
using System.Text;
using Plm.Versioning.Model;

namespace Plm.Tests.Versioning;

public sealed class DigestTests
{
    private static readonly Content Sample = new(
        AttributeSet.Of([new("mass", "2 kg")]),
        [new("b.pdf", "bb", 2), new("a.pdf", "aa", 1)],
        [new(LinkKind.References, new(5), VersionId: null), new(LinkKind.Describes, new(6), new VersionId(7))],
        Given.Lines("Y #9; X #8 2.5 m find=10 refs=R1 unfitted or=Z,Y colour=red"));

    /// <summary>Stands for a later release, in which the find number is a new field.</summary>
    private static readonly Digest Later = new(
    [
        .. LineFields.All.Except([LineFields.FindNumber]),
        LineFields.FindNumber with { Signed = LineFields.FindNumber.Signed with { Since = 2 } },
    ]);

    private static readonly Digest Earlier = new([.. LineFields.All.Except([LineFields.FindNumber])]);

    [Fact]
    public void The_first_version_hashes_exactly_this_text()
    {
        const string Text = """
            ["4 B.2","{\u0022mass\u0022:\u00222 kg\u0022}",[["a.pdf","aa",1],["b.pdf","bb",2]],[[1,6,7],[2,5,0]],
            [[8,88,"2.5 m","10","R1","{\u0022colour\u0022:\u0022red\u0022}",true,[89,90]],
            [9,89,"1 ea","","","{}",false,[]]]]
            """;

        var expected = SHA256.HashData(Encoding.UTF8.GetBytes(Text.ReplaceLineEndings("")));

        Assert.Equal(Convert.ToHexStringLower(expected), Of(Digest.Current, Sample));
    }

    [Fact]
    public void A_new_field_leaves_the_digest_of_what_does_not_use_it()
    {
        var old = Sample with { Lines = Given.Lines("X #8 2 refs=R1") };

        Assert.Equal(Of(Earlier, old), Of(Later, old));
    }

    [Fact]
    public void A_new_field_is_signed_wherever_it_is_set()
    {
        string[] lines = ["X #8; Y #9", "X #8 find=1; Y #9", "X #8 find=2; Y #9", "X #8; Y #9 find=1"];

        Assert.Distinct(lines.Select(text => Of(Later, Sample with { Lines = Given.Lines(text) })));
    }

    [Fact]
    public void No_two_fields_have_one_place_in_the_digest() =>
        Assert.Distinct(LineFields.All.Select(field => (field.Signed.Since, field.Signed.Place)));

    private static string Of(Digest digest, Content content) => digest.Of(new(4), new("B"), 2, content);
}
