using Grpc.Net.Client.Balancer;
using Microsoft.Extensions.Logging;

namespace Plm.Platform.Remote;

/// <summary>
/// Takes a service's replicas in turn, and rests one that could not be connected to. gRPC's own round robin does not:
/// a replica that dies before its first call counts as ready until it is back, and fails its share of all calls.
/// </summary>
internal sealed class ReplicaRotation(TimeProvider clock) : LoadBalancerFactory
{
    private const int RestSeconds = 5;

    public override string Name => "replica_rotation";

    public override LoadBalancer Create(LoadBalancerOptions options) =>
        new Balancer(options.Controller, options.LoggerFactory, clock);

    private sealed class Balancer(IChannelControlHelper controller, ILoggerFactory logs, TimeProvider clock)
        : SubchannelsLoadBalancer(controller, logs)
    {
        protected override SubchannelPicker CreatePicker(IReadOnlyList<Subchannel> readySubchannels) =>
            new Picker(readySubchannels.Column(subchannel => new Replica(subchannel, clock)));
    }

    private sealed class Picker(Replica[] replicas) : SubchannelPicker
    {
        private uint _turn = (uint)Random.Shared.Next();

        /// <summary>When all are resting, one is tried all the same, since it may be back.</summary>
        public override PickResult Pick(PickContext context)
        {
            var rested = Array.FindAll(replicas, replica => !replica.IsResting);
            var candidates = rested.Length > 0 ? rested : replicas;
            var turn = Interlocked.Increment(ref _turn);
            var picked = candidates[turn % candidates.Length];
            return PickResult.ForSubchannel(picked.Subchannel, picked);
        }
    }

    private sealed class Replica(Subchannel subchannel, TimeProvider clock) : ISubchannelCallTracker
    {
        private long _restsUntil;

        public Subchannel Subchannel { get; } = subchannel;

        public bool IsResting => clock.GetTimestamp() < Volatile.Read(ref _restsUntil);

        public void Start()
        {
        }

        public void Complete(CompletionContext context)
        {
            if (context.Error is HttpRequestException { HttpRequestError: HttpRequestError.ConnectionError })
            {
                Volatile.Write(ref _restsUntil, clock.GetTimestamp() + (RestSeconds * clock.TimestampFrequency));
            }
        }
    }
}
