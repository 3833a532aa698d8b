using Plm.Tests.Docs;
using Plm.Tests.Guarantees;
using Plm.Tests.MainJob;
using Plm.Tests.Web;
using Xunit.Sdk;
using Xunit.v3;

[assembly: TestCollectionOrderer(typeof(LongestFirst))]

namespace Plm.Tests.Harness;

/// <summary>Starts what takes minutes early, so that none of it is left to run beside an idle core.</summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    private static readonly Type[] Slow =
        [typeof(OwnCluster), typeof(InBrowser), typeof(ManualTests), typeof(Capped), typeof(MainJobTests)];

    public IReadOnlyCollection<T> OrderTestCollections<T>(IReadOnlyCollection<T> testCollections)
        where T : ITestCollection =>
    [
        .. DefaultTestCollectionOrderer.Instance.OrderTestCollections(testCollections).OrderBy(one => RankOf(one)),
    ];

    private static int RankOf(ITestCollection collection) => Slow
        .TakeWhile(type => !collection.TestCollectionDisplayName.Contains(type.FullName, StringComparison.Ordinal))
        .Count();
}
