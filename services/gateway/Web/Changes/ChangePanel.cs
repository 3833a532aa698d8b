using Microsoft.AspNetCore.Components;
using Plm.Change.V1;
using Plm.Gateway.Web.Controls;

namespace Plm.Gateway.Web.Changes;

/// <summary>A part of the page of one change item.</summary>
public abstract class ChangePanel : VersionPanel
{
    [Parameter, EditorRequired]
    public ChangeItem Item { get; set; } = null!;

    private protected bool IsNotice => Of.TypePath.Contains("change-notice");

    private protected bool IsTask => Of.TypePath.Contains("change-task");

    private protected bool IsVariance => Of.TypePath.Contains("variance");

    private protected bool HasResults => IsNotice || IsTask;

    /// <summary>A task is edited only while its notice is open too.</summary>
    private protected bool MayEdit => May(ActionNames.EditChange)
        && !(IsTask && Item.Above.Any(notice => notice.Lifecycle.Locked || notice.Lifecycle.Frozen));
}
