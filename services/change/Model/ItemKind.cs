using Plm.Change.V1;

namespace Plm.Change.Model;

internal enum ItemKind
{
    /// <summary>Not a change item: a part, a document or any other object.</summary>
    Other,
    Report,
    Request,
    Notice,
    Task,
    Variance,
}

internal static class ItemKinds
{
    public static ItemKind Kind(this ObjectVersion item) => item.TypePath switch
    {
        ["change-item", "problem-report", ..] => ItemKind.Report,
        ["change-item", "change-request", ..] => ItemKind.Request,
        ["change-item", "change-notice", ..] => ItemKind.Notice,
        ["change-item", "change-task", ..] => ItemKind.Task,
        ["change-item", "variance", ..] => ItemKind.Variance,
        _ => ItemKind.Other,
    };

    public static bool IsReleasedNotice(this ObjectVersion item) =>
        item.Kind() == ItemKind.Notice && item.Lifecycle.Frozen && item.State != ItemStates.Canceled;

    /// <summary>Lifecycle keeps these, so they have no links and no kind here.</summary>
    public static bool IsPromotionRequest(this ObjectVersion item) => item.TypePath.Contains("promotion-request");

    /// <summary>Whether one kind of item may have such a link to such a thing.</summary>
    public static bool MayLink(this ObjectVersion item, ChangeLinkKind kind, ObjectVersion target) =>
        (kind, item.Kind(), target.Kind()) switch
        {
            (ChangeLinkKind.Addresses, ItemKind.Request or ItemKind.Variance, ItemKind.Report) => true,
            (ChangeLinkKind.Addresses, ItemKind.Notice, ItemKind.Report or ItemKind.Request) => true,
            (ChangeLinkKind.Task, ItemKind.Notice, ItemKind.Task) => true,
            _ when target.IsChangeItem() || target.Sandbox.Length > 0 => false,
            (ChangeLinkKind.Affected, not ItemKind.Other, _) => true,
            (ChangeLinkKind.Resulting or ChangeLinkKind.Hanging, ItemKind.Notice or ItemKind.Task, _) => true,
            (ChangeLinkKind.Correcting, ItemKind.Notice or ItemKind.Task, _) => true,
            _ => false,
        };

    public static void RequireMayLink(this ObjectVersion item, ChangeLinkKind kind, ObjectVersion target)
    {
        if (!item.MayLink(kind, target))
        {
            throw Refuse.Invalid(WhyNot(item, kind, target));
        }
    }

    private static string WhyNot(ObjectVersion item, ChangeLinkKind kind, ObjectVersion target) => kind switch
    {
        ChangeLinkKind.Unspecified => "Say what kind of link it is: affected, resulting, hanging, addresses or task.",
        ChangeLinkKind.Addresses => $"A {item.Type} cannot address the {target.Type} {target.Number}. A request or "
            + "a variance addresses problem reports, and a notice addresses reports and requests.",
        ChangeLinkKind.Task => $"A {item.Type} cannot have the {target.Type} {target.Number} as a task.",
        _ when item.Kind() == ItemKind.Other => $"{item.Number} is a {item.Type}, and not a change item.",
        _ when target.IsChangeItem() => $"{target.Number} is a {target.Type}. Name a part or a document.",
        _ when target.Sandbox.Length > 0 => $"{target.Label} is a sandbox's work. Check it in first.",
        _ => $"A {item.Type} makes no new revisions. Name {target.Number} as affected instead.",
    };
}
