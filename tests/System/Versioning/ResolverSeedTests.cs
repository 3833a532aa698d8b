namespace Plm.Tests.Versioning;

/// <summary>The tests of the services walk with the first seed only.</summary>
public sealed class ResolverSeedTests
{
    [Theory, InlineData(2, Serving.OneProcess), InlineData(3, Serving.Cluster)]
    public Task The_resolver_agrees_with_a_naive_one(int seed, Serving serving) =>
        new ResolverPropertyTests().Expansion_totals_where_used_and_diff_agree_with_a_naive_resolver(seed, serving);
}
