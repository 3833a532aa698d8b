using Grpc.Core;
using Plm.Client;
using Plm.Lifecycle.V1;

namespace Plm.Tests.Lifecycle.Offers;

/// <summary>Holds what ListActions offers to what the services then do, by trying every action as every user.</summary>
public sealed class OfferCrossCheckTests
{
    private static readonly string[] States = ["in-work", "under-review", "released", "obsolete"];

    private readonly List<(string Fault, string User)> _faults = [];
    private bool _mayOfferLess;

    [Theory]
    [InlineData("new")]
    [InlineData("checked-out")]
    [InlineData("reserved")]
    [InlineData("under-review")]
    [InlineData("released")]
    [InlineData("obsolete")]
    [InlineData("released overtaken")]
    [InlineData("released draft")]
    [InlineData("sandboxed")]
    [InlineData("copy")]
    [InlineData("copy reserved")]
    [InlineData("gated")]
    [InlineData("gated submitted")]
    [InlineData("gated released")]
    public async Task An_action_on_a_part_is_offered_exactly_when_it_is_accepted(string steps)
    {
        var offers = await OfferScene.CreateAsync(await Scene.OnAsync());

        await CrossCheckAsync(offers, () => offers.PartAsync(steps), Attempt.OnParts);
    }

    [Theory]
    [InlineData("change-notice", "new")]
    [InlineData("change-notice", "submitted")]
    [InlineData("change-notice", "submitted approved")]
    [InlineData("change-request", "submitted approved")]
    [InlineData("deviation", "submitted approved")]
    public async Task An_action_on_a_change_is_offered_exactly_when_it_is_accepted(string type, string steps)
    {
        var offers = await OfferScene.CreateAsync(await Scene.OnAsync());

        await CrossCheckAsync(offers, () => offers.ItemAsync(type, steps), Attempt.OnChangeItems);
    }

    /// <summary>
    /// The services accept more, which leads nowhere: a state for a dead draft, or a repeated cancel.
    /// </summary>
    [Fact]
    public async Task What_is_offered_on_a_canceled_notice_and_on_its_draft_is_accepted()
    {
        var offers = await OfferScene.CreateAsync(await Scene.OnAsync());
        _mayOfferLess = true;

        await CrossCheckAsync(offers, () => offers.PartAsync("released set-aside"), Attempt.OnParts);
        await CrossCheckAsync(offers, () => offers.ItemAsync("change-notice", "canceled"), Attempt.OnChangeItems);

        var request = new ListActionsRequest { Objects = { await offers.PartAsync("released set-aside") } };
        Assert.Contains(
            ActionNames.Draft, (await offers["modifier"].Offers.ListActionsAsync(request)).Versions[0].Actions);
    }

    /// <summary>Null when the call is accepted.</summary>
    private static async Task<string> RefusalOfAsync(Task call)
    {
        try
        {
            await call;
            return null;
        }
        catch (RpcException refusal) when (refusal.Reason() is not (ErrorReason.Unspecified or ErrorReason.Unavailable))
        {
            return string.Join(' ', refusal.Problems().Prepend(refusal.Status.Detail));
        }
    }

    private async Task CrossCheckAsync(OfferScene offers, Func<Task<ObjectRef>> make, string[] actions)
    {
        var target = await make();
        foreach (var user in OfferScene.Users)
        {
            var offer =
                Assert.Single((await offers[user].Offers.ListActionsAsync(new() { Objects = { target } })).Versions);
            foreach (var action in actions.Except([ActionNames.SetState]))
            {
                var refusal = await RefusalOfAsync(new Attempt(offers, offers[user], target).RunAsync(action));
                Compare(user, action, offer.Actions.Contains(action), refusal);
                if (refusal is null && !Attempt.Harmless.Contains(action))
                {
                    target = await make();
                }
            }

            Assert.Equal(offer.States.Count > 0, offer.Actions.Contains(ActionNames.SetState));
            var present = (await offers.Scene.Admin.GetAsync(target)).State;
            foreach (var state in actions.Contains(ActionNames.SetState) ? States.Except([present]) : [])
            {
                var refusal = await RefusalOfAsync(new Attempt(offers, offers[user], target).SetStateAsync(state));
                Compare(user, $"set-state {state}", offer.States.Contains(state), refusal);
                if (refusal is null)
                {
                    target = await make();
                }
            }
        }

        var lines = _faults.GroupBy(one => one.Fault, one => one.User)
            .Select(users => $"{string.Join(", ", users)}: {offers.Scene.Plain(users.Key)}");
        Assert.True(_faults.Count == 0, string.Join('\n', lines));
    }

    private void Compare(string user, string action, bool isOffered, string refusal)
    {
        if (isOffered && refusal is not null)
        {
            _faults.Add(($"{action} is offered, and refused: {refusal}", user));
        }
        else if (!isOffered && refusal is null && !_mayOfferLess)
        {
            _faults.Add(($"{action} is not offered, and accepted", user));
        }
    }
}
