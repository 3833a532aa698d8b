using Google.Protobuf.WellKnownTypes;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Tests.Change;

public sealed class PreviewPropertyTests
{
    private static readonly string[] Parts = ["A", "B", "C", "D", "E"];

    [Theory, InlineData(1), InlineData(2), InlineData(3), InlineData(4)]
    public async Task The_preview_is_the_real_difference_and_indicators_need_no_recalculation(int seed)
    {
        var random = new Random(seed);
        var scene = await ChangeSteps.ReleasedAsync(
            Serving.OneProcess, "X A 1", "X B 1", "Y B 1", "A C 1", "B C 1", "C D 1", "B E 1");
        var (changes, predicted) = (new List<ObjectRef>(), 0);
        for (var round = 0; round < 5; round++)
        {
            var notice = $"CN{round}";
            changes.AddRange([scene.Ref(notice), scene.Ref($"Other{round}")]);
            await PlanAsync(scene, random, notice);
            await DisturbAsync(scene, random, $"Other{round}");
            var (preview, before) = (await scene.PreviewAsync(notice), DateTimeOffset.UtcNow.ToTimestamp());

            Assert.Equal("released", (await scene.ApproveAsync(notice)).Result);

            foreach (var (top, serial) in ((string[])["X", "Y"])
                .SelectMany(_ => Enumerable.Range(0, 11), (top, serial) => (top, serial)))
            {
                var now = new Structure
                {
                    Top = scene.Ref(top),
                    Configuration = new() { Effectivity = scene.Serial(top, $"{serial}") },
                };
                var real = await scene.Admin.Structures.DiffStructuresAsync(
                    new() { Before = new(now) { Configuration = { AsOf = before } }, After = now, Contents = true });
                var effect = preview.EndItems.SingleOrDefault(
                    one => one.EndItem == scene.Prefix + top && one.Units?.Covers($"{serial:D18}") != false);
                Assert.Equal(
                    (round, top, serial, $"{real.Differences}"), (round, top, serial, $"{effect?.Differences ?? []}"));
                predicted += real.Differences.Count;
            }

            Assert.Empty(
                (await scene.Admin.ChangeMaintenance.RecalculateIndicatorsAsync(new() { Changes = { changes } }))
                    .Changes);
        }

        Assert.True(predicted > 20, $"Only {predicted} differences were compared.");
    }

    private static async Task PlanAsync(Scene scene, Random random, string notice)
    {
        await scene.OpenAsync(notice);
        foreach (var part in Parts.OrderBy(_ => random.Next()).Take(2))
        {
            var start = random.Next(1, 8);
            var ranges = random.Next(2) == 0 ? $"{start}-" : $"{start}-{start + random.Next(3)}";
            await scene.AddAsync(
                notice, part, random.Next(4) == 0 ? null : scene.Serial(random.Next(3) == 0 ? "Y" : "X", ranges));
            var child = (await scene.RowsAsync(part)).Find(row => row.Level == 1);
            if (part != "E" && child is not null)
            {
                await scene.EditAsync(
                    part, random.Next(4) == 0 ? LineOperation.Remove : LineOperation.Set, scene.Plain(child.Number),
                    $"{random.Next(2, 9)}");
            }
            else if (part != "E")
            {
                await scene.EditAsync(part, LineOperation.Add, "E");
            }
        }
    }

    /// <summary>Opens another change, and perhaps approves, cancels or empties it.</summary>
    private static async Task DisturbAsync(Scene scene, Random random, string number)
    {
        var (part, kind) = (scene.Ref(Parts[random.Next(Parts.Length)], "A"), random.Next(3));
        await scene.OpenAsync(number, ((string[])["change-request", "deviation", "change-notice"])[kind]);
        await scene.Admin.Changes.AddLinksAsync(new()
        {
            Change = scene.Ref(number),
            Kind = kind == 2 ? ChangeLinkKind.Hanging : ChangeLinkKind.Affected,
            Objects = { part },
        });
        await (random.Next(5) switch
        {
            0 => scene.Admin.Changes.CancelChangeAsync(new() { Change = scene.Ref(number) }).ResponseAsync,
            1 =>
                scene.Admin.Changes.RemoveLinksAsync(new() { Change = scene.Ref(number), Objects = { part } })
                    .ResponseAsync,
            2 => Task.CompletedTask,
            _ => scene.ApproveAsync(number),
        });
    }
}
