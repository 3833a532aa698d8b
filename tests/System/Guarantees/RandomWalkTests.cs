using Plm.Tests.Change;
using Plm.Tests.Versioning;

namespace Plm.Tests.Guarantees;

/// <summary>The tests of the services take each random walk with its first seed. These are the other seeds.</summary>
public sealed class RandomWalkTests
{
    [Theory, InlineData(2, Serving.OneProcess), InlineData(3, Serving.Cluster)]
    public Task Versioning_does_what_its_model_does(int seed, Serving serving) =>
        new ModelTests().The_service_accepts_refuses_and_shows_what_the_model_does(seed, serving);

    [Theory, InlineData(2, Serving.OneProcess), InlineData(3, Serving.Cluster)]
    public Task The_resolver_agrees_with_a_naive_one(int seed, Serving serving) =>
        new ResolverPropertyTests().Expansion_totals_where_used_and_diff_agree_with_a_naive_resolver(seed, serving);

    [Theory, InlineData(2), InlineData(3), InlineData(4)]
    public Task A_preview_is_the_real_difference(int seed) =>
        new PreviewPropertyTests().The_preview_is_the_real_difference_and_indicators_need_no_recalculation(seed);
}
