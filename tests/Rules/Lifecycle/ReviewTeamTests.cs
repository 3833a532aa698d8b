using Plm.Lifecycle.Model;
using Plm.Lifecycle.V1;
using Plm.Platform.Errors;

namespace Plm.Tests.Lifecycle;

/// <summary>In the tables, people are written as "role=name", and those who are asked likewise.</summary>
public sealed class ReviewTeamTests
{
    private static readonly Template Item = TemplateReader.Parse(
        """
        name: item
        kind: advanced
        roles: { approver: user:admin, board: user:admin, analyst: { maps_to: owner } }
        states: [{ key: open }, { key: under-review, locked: true }]
        """,
        version: 1);

    private static readonly Template Part = TemplateReader.Parse(
        """
        name: part
        kind: advanced
        states:
          - { key: draft, transitions: { promote: trial }, gate: { criteria: { stress: It holds } } }
          - { key: trial, transitions: { promote: released }, gate: {} }
          - { key: on-hold }
          - { key: released, frozen: true, released: true, transitions: { promote: obsolete } }
          - { key: obsolete, frozen: true }
        """,
        version: 1);

    private static readonly Catalog Catalog = new(
        new()
        {
            Masters = { ["item"] = new(1) },
            Teams =
            {
                ["ccb"] = new() { ["board"] = ["user:bo"] },
                ["leads"] = new() { ["approver"] = ["user:lea"] },
            },
            ContainerTeams = { ["Pumps"] = new() { ["approver"] = ["user:pia"] } },
            Rules = [new("change-notice", "Valves", "item", "leads")],
        },
        new() { [Item.Key] = Item, [Part.Key] = Part });

    [Theory]
    [InlineData("notice fast", "", "", "", "approver=admin")]
    [InlineData("notice fast", "", "", "approver=ann", "approver=ann")]
    [InlineData("notice fast", "leads", "", "approver=ann", "approver=ann approver=lea")]
    [InlineData("notice fast", "ccb", "", "approver=ann board=cy", "approver=ann approver=bo")]
    [InlineData("notice full", "ccb", "", "approver=ann board=cy", "analyst=own approver=ann board=bo board=cy")]
    [InlineData("notice fast", "", "Pumps", "", "approver=admin approver=pia")]
    [InlineData("notice fast", "", "Pumps", "approver=ann", "approver=ann approver=pia")]
    [InlineData("notice fast", "", "Valves", "approver=ann", "approver=ann approver=lea")]
    [InlineData("request full", "leads", "", "board=cy", "analyst=own board=cy board=lea")]
    public void Teams_are_always_asked_and_only_the_default_is_replaced(
        string item, string team, string container, string named, string asked)
    {
        var review = Review(item, team) with
        {
            Containers = [container],
            Named = People(named, default).ConvertAll(one => new Role { Name = one.Role, Members = { one.Principal } }),
        };

        Assert.Equal(asked, AskedIn(review));
    }

    [Theory]
    [InlineData("notice fast", ReviewerSource.Earlier, "approver=ann", "approver=ann")]
    [InlineData("notice fast", ReviewerSource.Earlier, "board=bo analyst=al", "approver=admin approver=bo")]
    [InlineData("notice fast", ReviewerSource.Rejected, "reviewer=rex", "approver=admin approver=rex")]
    [InlineData("notice full", ReviewerSource.Gate, "qa=gil", "analyst=own approver=admin approver=gil board=admin")]
    [InlineData("request full", ReviewerSource.Rejected, "approver=rex", "analyst=own board=admin board=rex")]
    public void Whoever_must_be_asked_joins_a_role_that_the_track_asks(
        string item, ReviewerSource source, string invited, string asked) =>
        Assert.Equal(asked, AskedIn(Review(item, team: "") with { Invited = People(invited, source) }));

    [Fact]
    public void A_review_that_release_0_1_0_started_is_resubmitted_to_the_members_of_its_roles()
    {
        var item = Review("notice fast", team: "").Move.Version;
        item.Lifecycle = new()
        {
            State = "under-review",
            Locked = true,
            Roles =
            {
                new Role { Name = "approver", Members = { "user:ann" } },
                new Role { Name = "board", Members = { "user:admin" } },
            },
        };
        item.Lifecycle = new Move(item, Item, Item.States[0]).Stamp("next", Catalog.Settings);

        Assert.Equal("user:ann", Assert.Single(Reviewers.AskedAgain(item, [])).Principal);
    }

    [Theory]
    [InlineData("draft", "trial", "draft")]
    [InlineData("draft", "released", "draft trial")]
    [InlineData("trial", "released", "trial")]
    [InlineData("on-hold", "released", "draft trial")]
    [InlineData("draft", "on-hold", "")]
    [InlineData("draft", "obsolete", "")]
    [InlineData("trial", "draft", "")]
    [InlineData("released", "obsolete", "")]
    public void A_move_passes_the_gates_that_promotions_could_not_avoid(string from, string to, string gates) =>
        Assert.Equal(gates, string.Join(' ', Gates.Between(Part, Part.Find(from), Part.Find(to)).Select(g => g.Key)));

    [Theory]
    [InlineData(false, true, "were not asked")]
    [InlineData(true, false, "has not met stress")]
    public void A_release_is_refused_past_a_gate_that_its_review_has_not_passed(bool isHeld, bool isMet, string cause)
    {
        var part = new ObjectVersion { Id = 2, Lifecycle = new() { State = "draft" } };
        Signature[] votes = [new() { Criteria = { ["stress"] = isMet } }];
        var review = new HeldGates(Catalog, isHeld ? [new(1, 2, Part.Key, "draft", [])] : [], votes.ToLookup(_ => 1L));

        var refusal = Assert.Throws<RefusalException>(() => review.RequirePassed(new(part, Part, Part.Find("trial"))));

        Assert.Contains(cause, refusal.Message);
    }

    private static ReviewTeam Review(string kindAndTrack, string team)
    {
        var words = kindAndTrack.Split(' ');
        var item = new ObjectVersion
        {
            Owner = "own",
            TypePath = { "change-item", $"change-{words[0]}" },
            Attributes = { ["track"] = words[1] },
            Lifecycle = new() { State = "open", Team = team },
        };
        return new(Catalog, new(item, Item, Item.States[1]))
        {
            WorkflowRoles = [new() { Name = "approver" }, new() { Name = "board" }],
        };
    }

    private static List<Reviewer> People(string text, ReviewerSource source) =>
    [
        .. text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(one => one.Split('='))
            .Select(pair => new Reviewer { Role = pair[0], Principal = $"user:{pair[1]}", Source = source }),
    ];

    private static string AskedIn(ReviewTeam review) => string.Join(
        ' ', review.Staffed(review.Members()).Asked.Select(one => $"{one.Role}={one.Principal[5..]}").Order());
}
