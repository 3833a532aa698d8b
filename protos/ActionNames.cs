namespace Plm.Common.V1;

/// <summary>The actions that ListActions can name.</summary>
public static class ActionNames
{
    public const string Download = "download";
    public const string CheckOut = "check-out";
    public const string CheckIn = "check-in";
    public const string UndoCheckOut = "undo-check-out";
    public const string Edit = "edit";
    public const string EditFiles = "edit-files";
    public const string Retire = "retire";
    public const string Revise = "revise";
    public const string OneOff = "one-off";
    public const string Branch = "branch";
    public const string CheckOutToSandbox = "check-out-to-sandbox";
    public const string Reserve = "reserve";
    public const string Rename = "rename";
    public const string Retype = "retype";
    public const string Move = "move";
    public const string ChangeDomain = "change-domain";
    public const string Delete = "delete";
    public const string SetRanges = "set-ranges";
    public const string CaptureBaseline = "capture-baseline";
    public const string Draft = "draft";
    public const string RequestPromotion = "request-promotion";
    public const string SubmitToGate = "submit-to-gate";
    public const string Vote = "vote";
    public const string Promote = "promote";
    public const string Demote = "demote";
    public const string Deny = "deny";
    public const string SetState = "set-state";
    public const string Drop = "drop";
    public const string Reassign = "reassign";
    public const string EditTeam = "edit-team";
    public const string Grant = "grant";
    public const string Administer = "administer";
    public const string EditChange = "edit-change";
    public const string Submit = "submit";
    public const string Withdraw = "withdraw";
    public const string Cancel = "cancel";
    public const string EndVariance = "end-variance";
}
