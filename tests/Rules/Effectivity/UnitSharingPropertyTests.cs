using CsCheck;
using Plm.Effectivity.Model;
using Plm.Effectivity.V1;
using Plm.Platform.Versions;

namespace Plm.Tests.Effectivity;

/// <summary>
/// Random histories of one part, against a model in which each unit has a pile of the revisions that were given it. The
/// unit belongs to the released revision in its pile that was released last.
/// </summary>
public sealed class UnitSharingPropertyTests
{
    private const int Units = 12;

    private static readonly NumberFormat Numbers = new();
    private static readonly EffectivityStamp Scope = new() { Kind = EffectivityKind.Serial, ContextId = 1 };

    private enum Act
    {
        Release,
        ReleaseOneOff,
        Plan,
        Correct,
        Clear,
        Undo,
    }

    [Fact]
    public void Each_unit_belongs_to_the_last_released_revision_that_was_given_it()
    {
        var step = Gen.Select(
            Gen.Enum<Act>(), Gen.Int[0, 9], Gen.Int[1, Units], Gen.Int[0, Units],
            (act, which, start, length) => new Step(act, which, start, Math.Min(start + length, Units)));
        step.Array[1, 14].Check(Play, draws: 1500, print: steps => string.Join("\n", steps.AsEnumerable()));
    }

    private static void Play(Step[] steps)
    {
        var revisions = new List<ObjectVersion>();
        var piles = Enumerable.Range(1, Units).ToDictionary(unit => unit, _ => new SortedSet<long>());
        foreach (var step in steps)
        {
            var released = revisions.FindAll(one => one.Lifecycle.Effective);
            if (step.Act is Act.Release or Act.ReleaseOneOff or Act.Plan)
            {
                Add(step, revisions, piles);
            }
            else if (released.Count > 0)
            {
                Change(step, released[step.Which % released.Count], revisions, piles);
            }

            foreach (var (unit, pile) in piles)
            {
                var having = revisions.Where(one => one.Lifecycle.Effective)
                    .Where(one => one.Effectivities.Any(stamp => stamp.Includes(Numbers.KeyOf($"{unit}"))));
                Assert.Equal(pile.TakeLast(1), having.Select(one => one.Id));
            }
        }
    }

    /// <summary>Ids follow the order of release.</summary>
    private static void Add(Step step, List<ObjectVersion> revisions, Dictionary<int, SortedSet<long>> piles)
    {
        var id = revisions.Count + 1;
        var version = new ObjectVersion
        {
            Id = id,
            RevisionOrder = step.Act == Act.ReleaseOneOff ? -id : id,
            OneOffOf = step.Act == Act.ReleaseOneOff ? 1 : 0,
            Lifecycle = new(),
        };
        revisions.Add(version);
        Commit(revisions, new([step.For(version)]) { ReleasedIds = step.Act == Act.Plan ? [] : [id] });
        if (step.Act != Act.Plan)
        {
            version.Lifecycle = new() { Effective = true, Sealed = true, ReleaseTime = new() { Seconds = id } };
            piles.Where(pile => step.Has(pile.Key)).ToList().ForEach(pile => pile.Value.Add(id));
        }
    }

    private static void Change(
        Step step, ObjectVersion version, List<ObjectVersion> revisions, Dictionary<int, SortedSet<long>> piles)
    {
        if (step.Act == Act.Undo)
        {
            Commit(revisions, new([]) { WithdrawnIds = [version.Id] });
            version.Lifecycle.Effective = false;
        }
        else
        {
            Commit(revisions, new([step.For(version)]));
        }

        foreach (var (unit, pile) in piles)
        {
            if (step.Act == Act.Correct && step.Has(unit))
            {
                pile.Add(version.Id);
            }
            else if (step.Act != Act.Correct || pile.Max == version.Id)
            {
                pile.Remove(version.Id);
            }
        }
    }

    private static void Commit(List<ObjectVersion> revisions, RangeEdit edit)
    {
        foreach (var change in CloseOff.Plan(edit, revisions, _ => Numbers).Changes)
        {
            var stamps = revisions.Single(one => one.Id == change.VersionId).Effectivities;
            if (change.Effectivities.Count > 0)
            {
                stamps.Clear();
                stamps.Add(change.Effectivities.Where(stamp => stamp.Cause != RangeCause.Cleared));
            }
        }
    }

    /// <summary>A range that ends at the last unit is open.</summary>
    private sealed record Step(Act Act, int Which, int Start, int End)
    {
        public bool Has(int unit) => Start <= unit && unit <= End;

        public Assignment For(ObjectVersion version) => new()
        {
            VersionId = version.Id,
            Stamp = Act == Act.Clear
                ? new(Scope) { Cause = RangeCause.Cleared }
                : RangeSet.Parse(Numbers, End == Units ? $"{Start}-" : $"{Start}-{End}").ToStamp(Scope),
        };
    }
}
