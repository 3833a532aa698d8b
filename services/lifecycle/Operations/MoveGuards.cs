using Plm.Hooks.V1;
using Plm.Lifecycle.Model;
using Plm.Platform.Events;
using Plm.Platform.Hooks;

namespace Plm.Lifecycle.Operations;

/// <summary>Asks the guards about an operation, and then about each change of state that it makes.</summary>
internal sealed class MoveGuards(Database database, Guards guards)
{
    public async Task AskAsync(Session session, Catalog catalog, IReadOnlyList<Move> moves, string cause)
    {
        // For set-state the operation's own question is the one below.
        if (LifecycleEvents.IsOperation(cause) && cause != CommitCauses.SetState)
        {
            await guards.AskAsync(session, LifecycleEvents.Before(cause), moves.Select(one => Describe(one, catalog)));
        }

        await guards.AskAsync(session, LifecycleEvents.BeforeSetState, StateChanges(moves, catalog));
    }

    /// <summary>The same for a dry run, of which the guards are told.</summary>
    public Task TryAsync(Call call, Catalog catalog, IReadOnlyList<Move> moves, string cause) =>
        database.WriteAsync(call, session => AskAsync(session, catalog, moves, cause), dryRun: true);

    /// <summary>Our own guard keeps a notice's results for that notice, so it has no say in its moves.</summary>
    public Task AskForChangeAsync(Session session, Catalog catalog, IReadOnlyList<Move> moves) =>
        guards.AskAsync(session, LifecycleEvents.BeforeSetState, StateChanges(moves, catalog), withBuiltIn: false);

    /// <summary>
    /// Takes a veto for the end of a review, which is logged since no caller is refused. A guard that is merely down
    /// must not cost the review its votes, so that is left for the workflow to try again.
    /// </summary>
    public async Task AcceptVetoAsync(Call call, RefusalException veto)
    {
        if (veto.Audit is not { } audit)
        {
            return;
        }

        if (veto.Found == Guards.NoAnswer)
        {
            throw Failures.Unavailable($"The guard {veto.Subject}");
        }

        await database.WriteAsync(call, session => session.LogAsync(audit.Name, audit.Subjects, audit.Details));
    }

    private static IEnumerable<GuardedObject> StateChanges(IEnumerable<Move> moves, Catalog catalog) =>
        moves.Where(move => move.To.Key != move.Version.State).Select(move => Describe(move, catalog));

    private static GuardedObject Describe(Move move, Catalog catalog) => new(GuardedObject.Of(move.Version))
    {
        Subject = { State = move.To.Key, PreviousState = move.Version.State },
        NextStamp = move.Stamp("", catalog.Settings),
    };
}
