using Plm.Hooks.V1;
using Plm.Lifecycle.Phases;
using Plm.Lifecycle.Templates;
using Plm.Platform.Hooks;

namespace Plm.Lifecycle.Operations;

/// <summary>Asks the guards about an operation, and then about each change of state that it makes.</summary>
internal sealed class MoveGuards(Guards guards)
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

    private static IEnumerable<GuardedObject> StateChanges(IEnumerable<Move> moves, Catalog catalog) =>
        moves.Where(move => move.To.Key != move.Version.State).Select(move => Describe(move, catalog));

    private static GuardedObject Describe(Move move, Catalog catalog) => new()
    {
        Subject = new(move.Version.ToSubject()) { State = move.To.Key, PreviousState = move.Version.State },
        TypePath = { move.Version.TypePath },
        NextStamp = move.Stamp("", catalog.Settings),
    };
}
