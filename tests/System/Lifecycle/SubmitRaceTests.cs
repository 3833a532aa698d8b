namespace Plm.Tests.Lifecycle;

public sealed class SubmitRaceTests
{
    [Theory, BothWays]
    public async Task Of_a_submit_and_a_check_out_exactly_one_wins(Serving serving)
    {
        var numbers = Enumerable.Range(0, 25).Select(number => $"P{number}").ToArray();
        var scene = await LifecycleSteps.GatedAsync(serving, numbers);
        foreach (var (index, number) in numbers.Index())
        {
            // A check-out is the shorter way, so it starts after more and more round trips.
            async Task CheckOutLaterAsync()
            {
                for (var trip = 0; trip < index % 8; trip++)
                {
                    await scene.GetAsync(number);
                }

                await scene.CheckOutAsync(number);
            }

            var won = await Task.WhenAll(SucceedsAsync(scene.SubmitAsync(number)), SucceedsAsync(CheckOutLaterAsync()));

            var version = await scene.GetAsync(number);
            Assert.Single(won, true);
            Assert.Equal((won[0], won[1]), (version.Lifecycle.AtGate, version.WorkingCopy));
        }
    }
}
