using Grpc.Core;
using Plm.Hooks.V1;

namespace Plm.Platform.Hooks;

/// <summary>Asks a customer's delegate.</summary>
public sealed class Delegates(HookChannels channels)
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(30);

    /// <summary>One answer for each question, empty where it gave none. A delegate that fails has vetoed.</summary>
    public async Task<List<IReadOnlyDictionary<string, string>>> AskAsync(
        Call call, string name, string address, string decision, List<Dictionary<string, string>> questions)
    {
        if (questions.Count == 0)
        {
            return [];
        }

        try
        {
            var request = new DecideRequest
            {
                Decision = decision,
                Questions = { questions.Select(question => new Values { Values_ = { question } }) },
            };
            var response = await new DelegateService.DelegateServiceClient(channels.To(address))
                .DecideAsync(request, deadline: DateTime.UtcNow + Timeout, cancellationToken: call.Cancellation);
            return [.. questions.Select((_, index) => response.Answers.ElementAtOrDefault(index)?.Values_ ?? [])];
        }
        catch (RpcException failure) when (!call.Cancellation.IsCancellationRequested)
        {
            throw new RefusalException(
                ErrorReason.Vetoed, $"The delegate {name} gave no answer ({failure.StatusCode}).");
        }
    }
}
