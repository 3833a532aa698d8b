using System.Text.RegularExpressions;
using Plm.Client;

namespace Plm.Tests.Clients;

public sealed partial class EventSentenceTests
{
    [Fact]
    public void Every_event_in_the_manual_is_a_sentence_with_its_actor_a_verb_and_its_subject()
    {
        string[] starts = [.. ApiCatalog.Services.Append("Any").Select(service => $"| {service} |")];
        var names = File.ReadLines(Path.Combine(Repository, "docs/events.md"))
            .Where(line => starts.Any(start => line.StartsWith(start, StringComparison.Ordinal)))
            .SelectMany(line => Quoted().Matches(line).Select(match => match.Groups[1].Value))
            .Except(["process", "node", "work-item", "log"])
            .ToList();

        Assert.True(names.Count > 60, $"Only {names.Count} events were found.");
        Assert.All(names, name => Assert.Matches(Sentence(), ByAnn(name, Part("GEAR")).InWords()));
    }

    [Theory]
    [InlineData("modified", "user", "bob", "Bob", "Bob, disabled", "ann disabled the user bob.")]
    [InlineData("modified", "user", "bob", "disabled", "", "ann enabled the user bob.")]
    [InlineData("modified", "user", "cy", "", "C, disabled", "ann changed the user cy from nothing to “C, disabled”.")]
    [InlineData("modified", "rule", "/ bob", "+read", "-read", "ann changed the rule / bob from “+read” to “-read”.")]
    [InlineData("created", "group", "buyers", "", "", "ann created the group buyers.")]
    [InlineData("deleted", "rule", "/ bob", "+read", "", "ann deleted the rule / bob (+read).")]
    [InlineData("created", "membership", "user:bob in buyers", "", "", "ann added user:bob to the group buyers.")]
    [InlineData("deleted", "membership", "user:bob in buyers", "", "", "ann took user:bob out of the group buyers.")]
    public void A_change_of_the_policy_says_what_was_and_what_is(
        string name, string type, string number, string before, string after, string sentence)
    {
        var subject =
            new Subject { Type = type, Number = number, Details = { ["before"] = before, ["after"] = after } };

        Assert.Equal(sentence, ByAnn(name, subject).InWords());
    }

    [Fact]
    public void A_move_names_both_states_and_a_renaming_both_numbers()
    {
        var moved = new Subject(Part("GEAR")) { PreviousState = "in-work", State = "released" };
        var renamed = new Subject(Part("GEAR")) { Details = { ["previous_number"] = "COG" } };

        Assert.Equal("ann moved GEAR B from in-work to released.", ByAnn("state-changed", moved).InWords());
        Assert.Equal("ann renamed COG to GEAR.", ByAnn("renamed", renamed).InWords());
    }

    [Fact]
    public void Of_many_subjects_the_one_asked_about_comes_first_and_the_rest_are_counted() => Assert.Equal(
        "ann checked in T B, P B, Q B, and 2 more.",
        ByAnn("checked-in", Part("P"), Part("Q"), Part("R"), Part("S"), Part("T")).InWords(first: "t"));

    [Fact]
    public void Details_are_given_but_for_those_that_only_programs_read()
    {
        var signed = new Event(ByAnn("signed", Part("GEAR")))
        {
            Actor = "system",
            Details = { ["vote"] = "approve", ["digest"] = "9f", ["version_id"] = "7", ["comment"] = "" },
        };

        Assert.Equal("The system signed GEAR B (vote: approve).", signed.InWords());
    }

    [Fact]
    public void An_event_with_no_subject_still_says_what_happened() =>
        Assert.Equal("ann accepted the log.", new Event(ByAnn("accepted")) { ObjectType = "log" }.InWords());

    [Theory]
    [InlineData("versioning", "phase-changed", "part", true)]
    [InlineData("lifecycle", "state-changed", "part", false)]
    [InlineData("access", "entries-changed", "object", true)]
    [InlineData("access", "entries-changed", "part", false)]
    [InlineData("workflow", "state-changed", "node", true)]
    [InlineData("workflow", "error", "node", false)]
    [InlineData("workflow", "completed", "work-item", false)]
    public void Only_repeats_and_the_steps_of_workflows_are_routine(
        string service, string name, string type, bool routine) =>
        Assert.Equal(routine, new Event { Service = service, Name = name, ObjectType = type }.IsRoutine());

    private static Subject Part(string number) => new() { Type = "part", Number = number, Revision = "B" };

    private static Event ByAnn(string name, params Subject[] subjects) =>
        new() { Actor = "ann", Name = name, Subjects = { subjects } };

    [GeneratedRegex("`([^`]+)`")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"^ann (\w+ed|found|made|met|overrode|set|took|undid|was|withdrew) .*GEAR B.*\.$")]
    private static partial Regex Sentence();
}
