using Google.Protobuf.WellKnownTypes;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class PastPropertyTests
{
    [Fact]
    public async Task As_of_gives_what_each_question_answered_then_and_where_used_agrees_with_the_expansions()
    {
        var (scene, random) = (await Scene.OnAsync(), new Random(5));
        string[] parts = ["A", "B", "C", "D", "E"];
        await scene.ImportAsync("A B 2", "A C 1", "B D 3", "C D 0.5", "D E 2");
        await scene.SetStateAsync("A", "released", recursive: true);
        var answers = new List<(Configuration Question, List<BomRow> Rows)>();
        for (var step = 0; step < 40; step++)
        {
            await SucceedsAsync(ChangeAsync(scene, random, parts));
            Configuration[] questions =
                [new(), new() { State = "released" }, new() { Effectivity = scene.Serial("A", $"{random.Next(20)}") }];
            var question = questions[step % 3];
            var rows = await scene.RowsAsync("A", question);
            answers.Add((new(question) { AsOf = DateTime.UtcNow.ToTimestamp() }, rows));
        }

        Assert.True(answers.DistinctBy(answer => string.Concat(answer.Rows)).Count() > 8, "Too little changed.");
        foreach (var (question, rows) in answers)
        {
            Assert.Equal(rows, await scene.RowsAsync("A", question));
            var uses = await scene.Admin.Structures.WhereUsedAsync(
                new() { Part = scene.Ref("E"), Configuration = question });
            var parents = rows.Index().Where(row => row.Item.Number == scene["~E"])
                .Select(row => rows.Take(row.Index).Last(above => above.Level < row.Item.Level).Number);
            Assert.Equal(
                parents.Distinct().Order(),
                uses.Uses.Where(use => use.Latest || !use.Effective)
                    .Select(use => use.Number).Intersect(rows.Select(row => row.Number)).Order());
        }
    }

    private static Task ChangeAsync(Scene scene, Random random, string[] parts)
    {
        var parent = random.Next(parts.Length - 1);
        var (number, child) = (parts[parent], parts[random.Next(parent + 1, parts.Length)]);
        return random.Next(7) switch
        {
            0 or 1 => scene.ReviseAsync(number),
            2 or 3 => scene.ImportAsync($"{number} {parts[parent + 1]} {random.Next(1, 5)}", $"{number} {child} 1"),
            4 => scene.RollBackAsync(number),
            5 => scene.SetStateAsync(number, "released"),
            _ => scene.Admin.Effectivity
                .SetEffectivityAsync(
                    new() { Objects = { scene.Ref(child) }, Effectivity = scene.Serial("A", $"{random.Next(20)}-") })
                .ResponseAsync,
        };
    }
}
