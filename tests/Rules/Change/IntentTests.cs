using Plm.Change.Model;
using Plm.Change.V1;
using Plm.Platform.Events;

namespace Plm.Tests.Change;

public sealed class IntentTests
{
    [Theory]
    [InlineData(Intent.None, "A", "A")]
    [InlineData(Intent.Remove, "A", "")]
    [InlineData(Intent.Replace, "C", "B")]
    [InlineData(Intent.Replace, "", "")]
    [InlineData(Intent.Add, "A", "A")]
    [InlineData(Intent.Add, "", "B")]
    [InlineData(Intent.AddOrReplaceLatest, "", "B")]
    [InlineData(Intent.AddOrReplaceLatest, "A", "B")]
    [InlineData(Intent.AddOrReplaceLatest, "C", "C")]
    [InlineData(Intent.AddOrReplaceLatest, "A-1", "A-1")]
    [InlineData(Intent.AddOrReplaceLatest, "A.A", "A.A")]
    public void An_intent_for_revision_B_leaves_the_member_that_it_should(Intent intent, string member, string after) =>
        Assert.Equal(after, Apply(member, Intents.DefaultOrder, ("B", intent)));

    [Fact]
    public void Intents_apply_in_their_order_and_one_that_the_order_lacks_does_not()
    {
        Assert.Equal("B", Apply("A", Intents.DefaultOrder, ("B", Intent.Add), ("A", Intent.Remove)));
        Assert.Equal("", Apply("A", [Intent.Add, Intent.Remove], ("B", Intent.Add), ("A", Intent.Remove)));
        Assert.Equal("A", Apply("A", [Intent.Add], ("A", Intent.Remove)));
    }

    [Fact]
    public void One_offs_are_ordered_by_what_they_branch_from_before_when_they_were_made()
    {
        var ofB = new ObjectVersion { Id = 3, IterationId = 3, OneOffOf = 2, RevisionOrder = -1 };
        var ofA = new ObjectVersion { Id = 4, IterationId = 4, OneOffOf = 1, RevisionOrder = -2 };

        Assert.Empty(Intents.Apply(new() { [0] = ofB }, [new(ofA, Intent.AddOrReplaceLatest)], Intents.DefaultOrder));
        Assert.Single(Intents.Apply(new() { [0] = ofA }, [new(ofB, Intent.AddOrReplaceLatest)], Intents.DefaultOrder));
    }

    private static string Apply(
        string member, IEnumerable<Intent> order, params (string Revision, Intent Intent)[] results)
    {
        static ObjectVersion Of(string revision) => new()
        {
            Id = revision.Sum(letter => letter),
            IterationId = revision.Sum(letter => letter),
            Revision = revision,
            RevisionOrder = revision.Contains('-') ? -1 : revision[0] - '@',
            OneOffOf = revision.Contains('-') ? 1 : 0,
            View = revision.Contains('.') ? "Manufacturing" : "Design",
        };

        Dictionary<long, ObjectVersion> members = member.Length == 0 ? [] : new() { [0] = Of(member) };
        Intents.Apply(members, [.. results.Select(one => new ResultIntent(Of(one.Revision), one.Intent))], order);
        return members.GetValueOrDefault(0)?.Revision ?? "";
    }
}
