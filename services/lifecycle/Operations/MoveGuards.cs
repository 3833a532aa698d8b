using Plm.Hooks.V1;
using Plm.Lifecycle.Phases;
using Plm.Lifecycle.Templates;
using Plm.Platform.Events;
using Plm.Platform.Hooks;

namespace Plm.Lifecycle.Operations;

/// <summary>Asks the guards about an operation, and then about each change of state that it makes.</summary>
internal sealed class MoveGuards(Database database, Guards guards)
{
    public const string SetState = "pre-set-state";
    public const string Vote = "pre-vote";
    public const string Enable = "pre-enable";
    public const string Disable = "pre-disable";

    public static string[] Events =>
        [.. Order.Events.Keys.Select(operation => $"pre-{operation}"), Vote, Enable, Disable];

    public async Task AskAsync(Session session, Catalog catalog, IReadOnlyList<Move> moves, string operation)
    {
        if (Order.Events.ContainsKey(operation) && $"pre-{operation}" is not SetState and var name)
        {
            await guards.AskAsync(session, name, moves.Select(move => Describe(move, catalog)));
        }

        await guards.AskAsync(session, SetState, StateChanges(moves, catalog));
    }

    /// <summary>Our own guard keeps a notice's results for that notice, so it has no say in its moves.</summary>
    public Task AskForChangeAsync(Session session, Catalog catalog, IReadOnlyList<Move> moves) =>
        guards.AskAsync(session, SetState, StateChanges(moves, catalog), withBuiltIn: false);

    /// <summary>
    /// Takes a veto for the end of a review, which is logged since no caller is refused. A guard that is merely down
    /// must not cost the review its votes, so that is left for the workflow to try again.
    /// </summary>
    public async Task AcceptAsync(Call call, RefusalException veto)
    {
        if (veto.Audit is { } audit)
        {
            await (veto.Found == Guards.NoAnswer
                ? throw Failures.Unavailable($"The guard {veto.Subject}")
                : database.WriteAsync(call, session => session.LogAsync(audit.Name, audit.Subjects, audit.Details)));
        }
    }

    private static IEnumerable<GuardedObject> StateChanges(IEnumerable<Move> moves, Catalog catalog) =>
        moves.Where(move => move.To.Key != move.Version.State).Select(move => Describe(move, catalog));

    private static GuardedObject Describe(Move move, Catalog catalog) => new(GuardedObject.Of(move.Version))
    {
        Subject = { State = move.To.Key, PreviousState = move.Version.State },
        NextStamp = move.Stamp("", catalog.Settings),
    };
}
