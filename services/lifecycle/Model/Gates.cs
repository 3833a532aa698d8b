using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Model;

/// <summary>Which gates lie on a version's way, whichever kind of transition takes it there.</summary>
internal static class Gates
{
    /// <summary>The gated states that a move leaves behind. A review does not count as a state.</summary>
    public static List<StateDefinition> PassedBy(Move move)
    {
        var stamp = move.Version.Lifecycle;
        var from = move.Template.Find(stamp.ResumeState) ?? move.Template.Find(stamp.State);
        return from is null ? [] : Between(move.Template, from, move.To, stamp.Sealed);
    }

    /// <summary>The gates that cannot be avoided by promoting from one state to the other.</summary>
    public static List<StateDefinition> Between(
        Template template, StateDefinition from, StateDefinition to, bool wasReleased = false)
    {
        // Retiring unreleased work builds nothing, so it skips the release and the release's gate alike.
        if (Retires(template, to) && !from.Targets(TransitionKinds.Promote).Contains(to.Key))
        {
            return [];
        }

        // So work that comes back from there has all its gates before it.
        if (Retires(template, from) && !wasReleased)
        {
            return FewestOnTheWay(template, template.States[0], to) ?? [];
        }

        // So has work on hold, whichever transitions lead on from there.
        if (IsAside(template, from) && !wasReleased && FewestOnTheWay(template, template.States[0], to) is { } all)
        {
            return [.. all.Union(FewestOnTheWay(template, from, to) ?? [])];
        }

        if (FewestOnTheWay(template, from, to) is { } gates)
        {
            return gates;
        }

        // A state off the way of promotions, such as one for work on hold, is no way around the gates of a release.
        if (!to.Released || from.Frozen)
        {
            return [];
        }

        return from.Gate is null ? FewestOnTheWay(template, template.States[0], to) ?? [] : [from];
    }

    /// <summary>A direct move passes only the gate that the version is at, and with its criteria met.</summary>
    public static void RequireReviewed(
        Catalog catalog, List<Move> moves, ILookup<long, Signature> votes, string action = "set the state of")
    {
        var passing = new List<ObjectVersion>();
        foreach (var move in moves)
        {
            var version = move.Version;
            var gates = PassedBy(move);
            if (gates.Find(gated => gated.Key != version.State || !version.Lifecycle.AtGate) is { } skipped)
            {
                throw Refuse.Cannot(
                    ErrorReason.WrongState, action, version, $"{skipped.Key} has a gate",
                    "Submit it to the gate, or release it with a change notice.");
            }

            if (gates.Count > 0)
            {
                passing.Add(version);
            }
        }

        Criteria.RequireMet(catalog, passing, votes);
    }

    /// <summary>Whether a state is off the way of promotions, with no gate of its own, as for work on hold.</summary>
    public static bool IsAside(Template template, StateDefinition state) =>
        state is { Frozen: false, Locked: false, Gate: null }
        && !template.States.SelectMany(one => one.Targets(TransitionKinds.Revise))
            .Select(key => template.Find(key)!)
            .Prepend(template.States[0])
            .Any(start => PromotedTo(template, start).Contains(state.Key));

    /// <summary>Whether a state retires work. A frozen state on the way to a release does not.</summary>
    private static bool Retires(Template template, StateDefinition state)
    {
        if (state is not { Frozen: true, Released: false })
        {
            return false;
        }

        var comesBeforeRelease = PromotedTo(template, template.States[0]).Contains(state.Key);
        return !comesBeforeRelease || !PromotedTo(template, state).Any(key => template.Find(key)!.Released);
    }

    /// <summary>The states that promotions lead to, up to and with the first released one.</summary>
    private static HashSet<string> PromotedTo(Template template, StateDefinition from)
    {
        var reached = new HashSet<string>();
        var waiting = new Stack<StateDefinition>([from]);
        while (waiting.TryPop(out var state))
        {
            if (reached.Add(state.Key) && !state.Released)
            {
                state.Targets(TransitionKinds.Promote).ToList().ForEach(key => waiting.Push(template.Find(key)!));
            }
        }

        return reached;
    }

    /// <summary>Null when no promotions lead there.</summary>
    private static List<StateDefinition>? FewestOnTheWay(Template template, StateDefinition from, StateDefinition to)
    {
        var reached = new HashSet<string>();
        var ways = new PriorityQueue<(StateDefinition State, List<StateDefinition> Gates), int>();
        ways.Enqueue((from, []), 0);
        while (ways.TryDequeue(out var way, out _))
        {
            if (way.State.Key == to.Key)
            {
                return way.Gates;
            }

            if (!reached.Add(way.State.Key))
            {
                continue;
            }

            var gates = way.State.Gate is null ? way.Gates : [.. way.Gates, way.State];
            foreach (var next in way.State.Targets(TransitionKinds.Promote))
            {
                ways.Enqueue((template.Find(next)!, gates), gates.Count);
            }
        }

        return null;
    }
}
