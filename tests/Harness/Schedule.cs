using System.Reflection;
using Plm.Tests.Docs;
using Plm.Tests.Guarantees;
using Plm.Tests.MainJob;
using Plm.Tests.Releases;
using Plm.Tests.Web;
using Xunit.Sdk;
using Xunit.v3;

[assembly: TestFramework(typeof(Schedule))]

namespace Plm.Tests.Harness;

/// <summary>
/// Runs the tests in stages that keep two cores busy. By itself, xUnit would let nothing run beside
/// <see cref="Alone"/>, not even a test with a server of its own.
/// </summary>
public sealed class Schedule : XunitTestFramework
{
    /// <summary>
    /// Collections start in this order, so many at once. The first stage goes on to all that no stage names. Beside
    /// <see cref="Alone"/> belongs only what uses no shared server.
    /// </summary>
    private static readonly (int AtOnce, Type[] Named)[] Stages =
    [
        (3, [typeof(OwnCluster), typeof(InBrowser), typeof(MainJobTests)]),
        (2, [typeof(Alone), typeof(ManualTests), typeof(Capped), typeof(StoredDataTests)]),
        (1, [typeof(ChaosTests)]),
    ];

    protected override ITestFrameworkExecutor CreateExecutor(Assembly assembly) =>
        new Executor(new XunitTestAssembly(assembly, configFileName: null, assembly.GetName().Version));

    private static (int Stage, int Place) TurnOf(IXunitTestCase test)
    {
        var type = test.TestCollection.CollectionDefinition ?? test.TestClass.Class;
        var stage = Array.FindIndex(Stages, one => one.Named.Contains(type));
        return stage < 0 ? (0, int.MaxValue) : (stage, Array.IndexOf(Stages[stage].Named, type));
    }

    private sealed class Executor(IXunitTestAssembly assembly) : XunitTestFrameworkExecutor(assembly)
    {
        public override async ValueTask RunTestCases(
            IReadOnlyCollection<IXunitTestCase> testCases, IMessageSink executionMessageSink,
            ITestFrameworkExecutionOptions executionOptions, CancellationToken cancellationToken) =>
            await new Runner().Run(TestAssembly, testCases, executionMessageSink, executionOptions, cancellationToken);
    }

    private sealed class Runner : XunitTestAssemblyRunner
    {
        protected override async ValueTask<RunSummary> RunTestCollections(
            XunitTestAssemblyRunnerContext ctxt, Exception exception)
        {
            if (exception is not null)
            {
                return await base.RunTestCollections(ctxt, exception);
            }

            var (total, counting) = (new RunSummary(), new Lock());
            foreach (var stage in OrderTestCollections(ctxt).OrderBy(one => TurnOf(one.TestCases[0]))
                .GroupBy(one => TurnOf(one.TestCases[0]).Stage))
            {
                var options = new ParallelOptions { MaxDegreeOfParallelism = Stages[stage.Key].AtOnce };
                await Parallel.ForEachAsync(stage, options, async (one, _) =>
                {
                    var summary = await RunTestCollection(ctxt, one.Collection, one.TestCases);
                    lock (counting)
                    {
                        total.Aggregate(summary);
                    }
                });
            }

            return total;
        }
    }
}
