using Plm.Platform.Errors;
using Plm.Workflow.Model;

namespace Plm.Tests.Workflow;

public sealed class MentionTests
{
    [Theory]
    [InlineData("@ann", "ann")]
    [InlineData("@a", "a")]
    [InlineData("Ask @Ann, then @bob, then @ANN", "ann bob")]
    [InlineData("Ask @ann.", "ann")]
    [InlineData("Ask @ann... or (@bob)?\n@cy: you too", "ann bob cy")]
    [InlineData("It is @ann's, or @bob-", "ann bob")]
    [InlineData("@ann.lee-2_b", "ann.lee-2_b")]
    [InlineData("@ann+plm@example.com.", "ann+plm@example.com")]
    public void A_name_follows_an_at_sign_and_ends_before_punctuation(string text, string names) =>
        Assert.Equal(names.Split(' '), Mentions.In(text));

    [Theory]
    [InlineData("Write to ann@example.com")]
    [InlineData("Write to rené@example.com")]
    [InlineData("10 @ 4 mm")]
    [InlineData("@@ann")]
    [InlineData("@anné")]
    [InlineData("@ann.müller")]
    public void An_address_or_a_part_of_a_longer_word_names_nobody(string text) => Assert.Empty(Mentions.In(text));

    [Fact]
    public void A_comment_names_at_most_fifty_users_however_often()
    {
        var fifty = string.Concat(Enumerable.Range(0, 50).Select(index => $"@user{index} "));

        Assert.Equal(50, Mentions.In(fifty + fifty).Count);
        Assert.Equal(
            ErrorReason.InvalidField, Assert.Throws<RefusalException>(() => Mentions.In($"{fifty}@ann")).Reason);
    }
}
