namespace Plm.Gateway.Web.Controls;

/// <summary>How much a button stands out.</summary>
public enum Look
{
    Outlined,
    Primary,
    Quiet,
}
