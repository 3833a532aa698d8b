using Microsoft.AspNetCore.Components;
using Plm.Gateway.Web.Controls;

namespace Plm.Gateway.Web.Objects;

/// <summary>A part of the page of one version.</summary>
public abstract class VersionPanel : Panel
{
    [Parameter, EditorRequired]
    public ObjectVersion Of { get; set; } = null!;

    private protected ObjectRef Reference => ObjectRef.ToVersion(Of.Id);

    /// <summary>It is the user's working copy, or a sandbox's branch.</summary>
    private protected bool IsEditable => Of.WorkingCopy || Of.Sandbox.Length > 0;
}
