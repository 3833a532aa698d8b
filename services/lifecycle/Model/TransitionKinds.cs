namespace Plm.Lifecycle.Model;

/// <summary>The kinds of transition that a state can have.</summary>
internal static class TransitionKinds
{
    public const string Revise = "revise";
    public const string SetState = "set-state";
    public const string Promote = "promote";
    public const string Lock = "lock";
    public const string Change = "change";

    public static string[] All => [Revise, SetState, Promote, Lock, Change];
}
