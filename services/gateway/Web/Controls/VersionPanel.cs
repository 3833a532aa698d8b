using Microsoft.AspNetCore.Components;
using Plm.Gateway.Web.Basics;

namespace Plm.Gateway.Web.Controls;

/// <summary>A part of the page of one version.</summary>
public abstract class VersionPanel : Panel
{
    [Parameter, EditorRequired]
    public OpenVersion On { get; set; } = null!;

    private protected ObjectVersion Of => On.Version;

    private protected ObjectRef Reference => ObjectRef.ToVersion(Of.Id);

    /// <summary>For a write that must be refused if the version is no longer as the page shows it.</summary>
    private protected ObjectRef AsShown => new() { Id = Of.Id, Etag = Of.Etag };

    private protected bool May(string action) => On.May(action);
}
