using Plm.Lifecycle.Model;
using Plm.Platform.Errors;

namespace Plm.Tests.Lifecycle;

/// <summary>
/// In the tables, a version is the states that it has gone through, and then perhaps "at-gate" or "held". The outcome
/// is its new state, or the reason and the cause of the refusal.
/// </summary>
public sealed class MoveTests
{
    private const string Held = "Locked: a notice or a promotion request holds it";

    private static readonly Template Teamed = TemplateReader.Parse(
        """
        name: teamed
        kind: advanced
        roles: { reviewer: user:bob }
        states:
          - key: draft
            transitions: { promote: trial, lock: review }
            gate: {}
          - key: trial
            transitions: { promote: [released, obsolete], change: released, set-state: draft, lock: review }
          - key: review
            locked: true
          - key: released
            frozen: true
            released: true
            transitions: { lock: board, promote: phase-out, change: obsolete }
          - key: board
            locked: true
            transitions: { promote: obsolete }
          - key: phase-out
          - key: obsolete
            frozen: true
        """,
        version: 1);

    private static readonly Template Plain = TemplateReader.Parse(
        "{ name: plain, states: [{ key: open }, { key: trial }, { key: released, frozen: true, released: true }] }",
        version: 1);

    private static readonly Catalog Catalog = new(
        new() { Teams = { ["pumps"] = new() { ["reviewer"] = ["user:cy"] } } },
        new() { [Teamed.Key] = Teamed, [Plain.Key] = Plain });

    private static readonly Moves Rules = new(Catalog);

    [Theory]
    [InlineData("trial", "promote", null, "released")]
    [InlineData("trial", "promote", "obsolete", "obsolete")]
    [InlineData("trial", "promote", "draft", "WrongState: 'draft' is not open to it")]
    [InlineData("trial", "set-state", "draft", "draft")]
    [InlineData("obsolete", "promote", null, "WrongState: it is obsolete")]
    public void A_transition_leads_to_the_target_that_is_named_or_else_to_its_first(
        string version, string kind, string target, string outcome) =>
        Assert.Equal(outcome, Outcome(() => Rules.Along(Version(version), kind, target)));

    [Theory]
    [InlineData("trial review", "change", "released")]
    [InlineData("trial review", "promote", "released")]
    [InlineData("trial review", "set-state", "WrongState: it is review")]
    [InlineData("released board", "change", "obsolete")]
    [InlineData("released board", "promote", "obsolete")]
    public void A_review_promotes_and_changes_from_where_it_began_unless_its_own_state_says_otherwise(
        string version, string kind, string outcome) =>
        Assert.Equal(outcome, Outcome(() => Rules.Along(Version(version), kind)));

    [Theory]
    [InlineData("draft", "draft"), InlineData("open", "WrongState: 'open' is not open to it")]
    public void Past_the_transitions_any_state_of_the_versions_own_life_cycle_can_be_set(
        string target, string outcome) =>
        Assert.Equal(outcome, Outcome(() => Rules.ToAnyState(Version("obsolete"), target)));

    [Theory]
    [InlineData("trial", "review")]
    [InlineData("draft at-gate", "WrongState: it is at a gate")]
    [InlineData("obsolete", "WrongState: it is obsolete")]
    public void Locking_follows_the_lock_transition_but_not_from_a_gate(string version, string outcome) =>
        Assert.Equal(outcome, Outcome(() => Rules.Lock(Version(version))));

    [Theory]
    [InlineData("trial review held", "trial")]
    [InlineData("released board", "released")]
    [InlineData("review", "draft")]
    [InlineData("trial", "WrongState: it is not locked for a review")]
    [InlineData("draft at-gate", "WrongState: it is not locked for a review")]
    public void Restoring_goes_back_to_where_the_review_began(string version, string outcome) =>
        Assert.Equal(outcome, Outcome(() => Rules.Restore(Version(version))));

    [Theory]
    [InlineData("draft", "draft at-gate")]
    [InlineData("draft at-gate", "WrongState: it is already at the gate")]
    [InlineData("trial", "WrongState: trial has no gate")]
    [InlineData("draft review held", Held)]
    public void Submitting_takes_a_version_to_its_states_gate(string version, string outcome) =>
        Assert.Equal(outcome, Outcome(() => Rules.Submit(Version(version))));

    [Theory, InlineData("draft at-gate", "draft"), InlineData("draft", "WrongState: it is not at a gate")]
    public void Denying_takes_a_version_back_from_the_gate(string version, string outcome) =>
        Assert.Equal(outcome, Outcome(() => Rules.Deny(Version(version))));

    [Theory]
    [InlineData("trial", "released")]
    [InlineData("draft at-gate", "trial")]
    [InlineData("draft", "WrongState: draft has a gate")]
    [InlineData("trial review held", Held)]
    public void Promoting_passes_no_gate_unseen(string version, string outcome) =>
        Assert.Equal(outcome, Outcome(() => Rules.Promote(Version(version), target: null)));

    [Theory]
    [InlineData("trial", false, "draft")]
    [InlineData("phase-out", false, "released")]
    [InlineData("released", true, "trial")]
    [InlineData("released", false, "Frozen: it is released")]
    [InlineData("draft", true, "WrongState: it is in its first state")]
    [InlineData("trial review held", true, Held)]
    public void Demoting_goes_one_state_back_and_passes_over_reviews(
        string version, bool evenIfFrozen, string outcome) =>
        Assert.Equal(outcome, Outcome(() => Rules.Demote(Version(version), evenIfFrozen)));

    [Theory]
    [InlineData("trial", "dropped")]
    [InlineData("obsolete", "Frozen: it is obsolete, or has been released")]
    [InlineData("released trial", "Frozen: it is trial, or has been released")]
    [InlineData("dropped", "WrongState: it has no life cycle")]
    [InlineData("trial review held", Held)]
    public void Only_what_has_never_been_released_can_be_dropped(string version, string outcome) =>
        Assert.Equal(outcome, Outcome(() => Moves.Drop(Version(version))));

    [Theory]
    [InlineData("trial", null, true, "trial")]
    [InlineData("draft", null, true, "open")]
    [InlineData("trial", "released", false, "released")]
    [InlineData("trial", null, false, "open")]
    [InlineData("trial", "draft", false, "InvalidField: draft")]
    [InlineData("trial review held", null, false, Held)]
    public void Reassigning_preserves_the_state_or_gives_one_or_starts_at_the_first(
        string version, string state, bool preserve, string outcome) =>
        Assert.Equal(outcome, Outcome(() => Moves.Reassign(Version(version), Plain, state, preserve)));

    [Theory]
    [InlineData(null, true, "released")]
    [InlineData("open", false, "open")]
    [InlineData(null, false, "Frozen: it has been released, and open would undo that")]
    public void Reassigning_takes_a_release_back_only_to_a_state_that_is_named(
        string state, bool preserve, string outcome) =>
        Assert.Equal(outcome, Outcome(() => Moves.Reassign(Version("released"), Plain, state, preserve)));

    [Theory]
    [InlineData("trial", false, false)]
    [InlineData("trial obsolete", false, false)]
    [InlineData("released", true, true)]
    [InlineData("released board", true, true)]
    [InlineData("released review", true, true)]
    [InlineData("released obsolete", true, true)]
    [InlineData("released phase-out", true, true)]
    [InlineData("released phase-out review phase-out", true, true)]
    [InlineData("released trial", false, true)]
    [InlineData("released review draft", false, true)]
    [InlineData("released obsolete phase-out", false, true)]
    [InlineData("released trial released", true, true)]
    public void A_released_version_counts_for_its_units_until_a_step_back_and_stays_sealed_for_good(
        string states, bool isEffective, bool isSealed)
    {
        var stamp = Version(states).Lifecycle;

        Assert.Equal((isEffective, isSealed), (stamp.Effective, stamp.Sealed));
    }

    [Fact]
    public void Added_members_stay_through_later_phases_until_the_version_is_re_teamed()
    {
        var added = new Role { Name = "reviewer", Members = { "user:ann" } };
        var augmented = After(Rules.Augment(Version("trial"), added));
        var released = After(Rules.Promote(augmented, target: null));

        Assert.Equal(["user:bob", "user:ann"], ReviewersOf(augmented));
        Assert.Equal(["user:bob", "user:ann"], ReviewersOf(released));
        Assert.Equal(["user:bob"], ReviewersOf(After(Rules.Reteam(released, team: null))));
        Assert.Equal(["user:cy"], ReviewersOf(After(Rules.Reteam(released, "pumps"))));
    }

    [Fact]
    public void A_change_of_team_keeps_the_phase_and_its_gate()
    {
        var version = Version("draft at-gate");

        var stamp = Rules.Reteam(version, "pumps").Stamp("another phase", Catalog.Settings);

        Assert.Equal((version.Lifecycle.Phase, true, "pumps"), (stamp.Phase, stamp.AtGate, stamp.Team));
    }

    [Fact]
    public void A_change_of_team_needs_an_advanced_life_cycle_and_a_team_that_exists()
    {
        var basic = After(Moves.Reassign(Version("trial"), Plain, state: null, preserveState: true));

        Assert.Empty(basic.Lifecycle.Roles);
        Assert.Equal("WrongState: its life cycle is basic, and has no team", Outcome(() => Rules.Reteam(basic, null)));
        Assert.StartsWith("NotFound", Outcome(() => Rules.Reteam(Version("trial"), "valves")));
    }

    private static ObjectVersion Version(string history)
    {
        var version = new ObjectVersion { Number = "P", Revision = "A" };
        foreach (var step in history.Split(' '))
        {
            version = step switch
            {
                "at-gate" => After(new(version, Teamed, Teamed.Find(version.State)) { AtGate = true }),
                "held" => new(version) { Lifecycle = { LeadId = SampleVersions.NoticeId } },
                "dropped" => After(new(version, Template.None, Template.None.States[0])),
                _ => After(new(version, Teamed, Teamed.Find(step))),
            };
        }

        return version;
    }

    private static ObjectVersion After(Move move) =>
        new(move.Version) { State = move.To.Key, Lifecycle = move.Stamp("a phase", Catalog.Settings) };

    private static string[] ReviewersOf(ObjectVersion version) =>
        [.. version.Lifecycle.Roles.Single(role => role.Name == "reviewer").Members];

    private static string Outcome(Func<Move> rule)
    {
        try
        {
            var stamp = After(rule()).Lifecycle;
            return stamp.AtGate ? $"{stamp.State} at-gate" : stamp.State;
        }
        catch (RefusalException refusal)
        {
            return $"{refusal.Reason}: {refusal.Found}";
        }
    }
}
