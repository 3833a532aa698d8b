using Plm.Client;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

/// <summary>Random operations by two users, on the real service and on a model of one object's revisions.</summary>
public sealed class ModelTests
{
    [Theory, InlineData(1, Serving.OneProcess), InlineData(2, Serving.OneProcess), InlineData(3, Serving.Cluster)]
    public async Task The_service_accepts_refuses_and_shows_what_the_model_does(int seed, Serving serving)
    {
        var (scene, random, model) = (await Scene.OnAsync(serving), new Random(seed), new List<Revision>());
        await scene.ApplyAsync("types: [{ name: ~noted, parent: part, attributes: [{ name: v, kind: text }] }]");
        Person[] people = [await scene.UserAsync("a", "administrators"), await scene.UserAsync("b", "administrators")];
        var successes = new List<string>();
        for (var step = 0; step < 150; step++)
        {
            if (model.Count == 0)
            {
                await scene.CreateTypedAsync("A", "~noted", ("v", "0"));
                model.Add(new Revision("A", null, "0"));
            }

            var target = random.Next(3) == 0
                ? model[random.Next(model.Count)]
                : model.FindLast(one => one.Base is null);
            var who = people.FirstOrDefault(one => one.Name == target.Holder && random.Next(4) > 0)
                ?? people[random.Next(2)];
            var operations = Operations(
                model, target, who, scene.Ref("A", target.Label), random.Next(target.All.Count + 1) + 1, $"{step}");
            random.Shuffle(operations);

            // Every other step takes what is allowed and has been done least, so that rare operations come up too.
            var (name, allowed, call, apply) = step % 2 == 0
                ? operations[0]
                : operations.MinBy(one => one.Allowed ? successes.Count(done => done == one.Name) : int.MaxValue);

            Assert.Equal((step, name, allowed), (step, name, await SucceedsAsync(call(who.Client))));
            if (allowed)
            {
                apply();
                successes.Add(name);
            }

            await CompareAsync(scene, who, model);
        }

        Assert.Equal(11, successes.Distinct().Count());
    }

    private static (string Name, bool Allowed, Func<PlmClient, Task> Call, Action Apply)[] Operations(
        List<Revision> model, Revision target, Person who, ObjectRef reference, int number, string value)
    {
        var (free, mine) = (target.Holder is null, target.Holder == who.Name);
        var editable = free && !target.Released;
        var chosen = target.Live.Find(one => one.Number == number);
        var choice = new IterationChoice { Object = reference, Iteration = number };
        var oneOff = Enumerable.Range(1, 999)
            .Select(n => $"{target.Label}-{n}").First(l => model.TrueForAll(one => one.Label != l));
        var next = target.Label == "Z" ? "AA" : $"{target.Label[..^1]}{(char)(target.Label[^1] + 1)}";
        var state = number == 1 ? "released" : "open";
        void Retire(Predicate<Iteration> which) => target.Live.FindAll(which).ForEach(one => one.Retired = true);

        return
        [
            ("check out", editable, c => c.Objects.CheckOutAsync(new() { Objects = { reference } }).ResponseAsync,
                () => (target.Holder, target.Draft) = (who.Name, target.Value)),
            ("edit", mine, c => c.Objects.EditObjectsAsync(
                new() { Edits = { new ObjectEdit { Object = reference, Attributes = { ["v"] = value } } } })
                .ResponseAsync,
                () => target.Draft = value),
            ("check in", mine, c => c.Objects.CheckInAsync(new() { Objects = { reference } }).ResponseAsync,
                () => target.Append(target.Draft)),
            ("undo", !free, c => c.Objects.UndoCheckOutAsync(new() { Objects = { reference } }).ResponseAsync,
                () => target.Holder = null),
            ("revise", free && target == model.FindLast(one => one.Base is null),
                c => c.Objects.ReviseAsync(new() { Objects = { reference } }).ResponseAsync,
                () => model.Add(new(next, null, target.Value))),
            ("one-off", free, c =>
                c.Objects.ReviseAsync(new() { Objects = { reference }, OneOff = true }).ResponseAsync,
                () => model.Add(new(oneOff, target, target.Value))),
            ("supersede", editable && chosen is not null,
                c => c.Iterations
                    .SupersedeAsync(new() { Supersessions = { new Supersession { From = choice } } }).ResponseAsync,
                () => target.Append(chosen.Value)),
            ("roll back", editable && chosen is not null && chosen != target.Live[^1],
                c => c.Iterations.RollBackAsync(new() { Targets = { choice } }).ResponseAsync,
                () => Retire(one => one.Number > number)),
            ("roll up", editable && chosen is not null && chosen != target.Live[0],
                c => c.Iterations.RollUpAsync(new() { Targets = { choice } }).ResponseAsync,
                () => Retire(one => one.Number < number)),
            ("delete", editable && !model.Exists(one => one.Base == target),
                c => c.Objects.DeleteObjectsAsync(new() { Objects = { reference } }).ResponseAsync,
                () => model.Remove(target)),
            ("release", number == 1 && (free || target.Released),
                c => c.Lifecycle.SetStateAsync(new() { Objects = { reference }, State = state }).ResponseAsync,
                () => target.Released = true),
        ];
    }

    private static async Task CompareAsync(Scene scene, Person who, List<Revision> model)
    {
        var versions = await who.Client.Objects
            .GetObjects(new() { Objects = { scene.Ref("A") }, AllRevisions = true, AllowMissing = true })
            .CollectAsync(part => part.Objects);
        Assert.Equal(
            model.Select(one => (one.Label, one.Live[^1].Number, one.Holder
                ?? "", one.Released, one.Holder == who.Name ? one.Draft : one.Value)).Order(),
            versions.Select(one =>
                (one.Revision, one.Iteration, one.CheckedOutBy, one.Lifecycle.Released, one.Attributes["v"])).Order());
        if (model.Count > 0)
        {
            var history = await who.Client.Iterations.ListIterationsAsync(
                new() { Object = scene.Ref("A"), PageSize = 1000 });
            Assert.Equal(
                model.SelectMany(one => one.All, (one, i) => (one.Label, i.Number, i.Value, i.Retired)).Order(),
                history.Iterations.Select(
                    one => (one.Revision, one.Iteration, one.Attributes["v"], one.Retired.Length > 0)).Order());
        }
    }

    private sealed record Iteration(int Number, string Value)
    {
        public bool Retired { get; set; }
    }

    private sealed class Revision(string label, Revision oneOffOf, string value)
    {
        public string Label { get; } = label;

        public Revision Base { get; } = oneOffOf;

        public List<Iteration> All { get; } = [new(1, value)];

        public List<Iteration> Live => All.FindAll(one => !one.Retired);

        public string Value => Live[^1].Value;

        public string Holder { get; set; }

        public string Draft { get; set; }

        public bool Released { get; set; }

        public void Append(string text)
        {
            All.Add(new(All.Count + 1, text));
            Holder = null;
        }
    }
}
