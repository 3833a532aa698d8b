using System.Text.Json;
using Google.Protobuf.WellKnownTypes;
using Plm.Platform.Events;
using Plm.Platform.Identity;

namespace Plm.Tests.Platform;

public sealed class EventMessageTests
{
    private static readonly Secrets Ours = new(new() { ServiceKey = "ours" });
    private static readonly JsonSerializerOptions Indented = new(JsonSerializerOptions.Web) { WriteIndented = true };

    [Fact]
    public void A_signed_message_gives_its_event_however_the_json_was_laid_out()
    {
        var sent = MessageAt(7);

        Assert.Equal(sent, Received(JsonSerializer.Serialize(sent.Sign(Ours), Indented), Ours));
    }

    [Theory]
    [InlineData("\"ann\"", "\"bob\"")]
    [InlineData("\"position\": \"7\"", "\"position\": \"8\"")]
    [InlineData("\"today\"", "\"restored\"")]
    [InlineData("plmsignature", "other")]
    [InlineData("\"data\":", "\"other\":")]
    public void An_altered_message_is_not_authentic(string original, string altered)
    {
        var json = JsonSerializer.Serialize(MessageAt(7).Sign(Ours), Indented);

        Assert.Null(Received(json.Replace(original, altered, StringComparison.Ordinal), Ours));
    }

    [Fact]
    public void A_message_of_another_installation_is_not_authentic() =>
        Assert.Null(EventMessage.Verify(MessageAt(7).Sign(new(new() { ServiceKey = "theirs" })), Ours));

    [Theory]
    [InlineData(new long[] { 3, 4, 5 }, new long[] { 3, 4, 5 })]
    [InlineData(new long[] { 4, 3, 3, 1 }, new long[] { 3, 4 })]
    [InlineData(new long[] { 3, 5 }, new long[] { 3 })]
    [InlineData(new long[] { 4, 5 }, new long[] { })]
    public void A_mailbox_gives_the_next_events_in_order_as_far_as_a_gap(long[] arrivals, long[] expected)
    {
        var mailbox = new Mailbox(10_000);
        Assert.All(arrivals, position => Assert.True(mailbox.TryAdd(MessageAt(position))));

        Assert.Equal(expected, mailbox.After("today", 2).Select(one => one.Position));
    }

    [Fact]
    public void A_message_from_before_a_restore_is_never_the_next()
    {
        var mailbox = new Mailbox(10_000);
        mailbox.TryAdd(MessageAt(3));

        Assert.Empty(mailbox.After("restored", 2));
        Assert.True(mailbox.HasOtherLogThan("restored"));
        mailbox.DiscardOtherLogsThan("restored");
        Assert.Null(mailbox.First);
    }

    [Fact]
    public void A_full_mailbox_takes_only_a_message_that_was_overtaken_until_it_has_room_again()
    {
        var mailbox = new Mailbox(1);
        mailbox.TryAdd(MessageAt(4));

        Assert.Equal((false, true), (mailbox.TryAdd(MessageAt(5)), mailbox.TryAdd(MessageAt(3))));
        var changed = mailbox.Changed;
        mailbox.DiscardThrough(4);
        Assert.Equal((true, true), (changed.IsCompleted, mailbox.TryAdd(MessageAt(5))));
    }

    private static EventMessage Received(string json, Secrets secrets) =>
        EventMessage.Verify(JsonSerializer.Deserialize<CloudEvent>(json, Indented), secrets);

    private static EventMessage MessageAt(long position) => new("today", new()
    {
        Service = "versioning",
        Position = position,
        Actor = "ann",
        Time = new Timestamp { Seconds = 1_800_000_000, Nanos = 123_456_700 },
        Subjects = { new Subject { Id = 1, Number = "Größe <ø5> \"a\"+'b'", Lifecycle = new() } },
    });
}
