using MudBlazor;

namespace Plm.Gateway.Web.Shell;

/// <summary>The colours and type of MudBlazor's components. app.css has the same colours for the rest.</summary>
internal static class AppTheme
{
    public static readonly MudTheme Instance = new()
    {
        PaletteLight = new PaletteLight
        {
            Primary = "#3450c5",
            TextPrimary = "#1b1f27",
            TextSecondary = "#586070",
            ActionDefault = "#586070",
            Error = "#b02418",
            Warning = "#8a5300",
            Success = "#17692f",
            Info = "#3450c5",
            Background = "#f7f8fa",
            Surface = "#ffffff",
            LinesInputs = "#8a92a0",
            LinesDefault = "#dfe2e8",
            TableLines = "#eceef2",
        },
        PaletteDark = new PaletteDark
        {
            Primary = "#93a6ff",
            PrimaryContrastText = "#11131a",
            TextPrimary = "#e6e8ee",
            TextSecondary = "#a2a9b8",
            ActionDefault = "#a2a9b8",
            Error = "#ff9d94",
            Warning = "#f0c36b",
            Success = "#7fd99a",
            Info = "#93a6ff",
            Background = "#111318",
            Surface = "#191c23",
            LinesInputs = "#697183",
            LinesDefault = "#2e333f",
            TableLines = "#262a34",
        },
        Typography = new()
        {
            Default = new DefaultTypography { FontFamily = ["system-ui", "sans-serif"], LetterSpacing = "normal" },
            Body1 = new Body1Typography { FontSize = ".875rem", LetterSpacing = "normal" },
            Body2 = new Body2Typography { LetterSpacing = "normal" },
            Subtitle1 = new Subtitle1Typography { FontSize = ".875rem", LetterSpacing = "normal" },
            Button = new ButtonTypography { TextTransform = "none", LetterSpacing = "normal" },
        },
        LayoutProperties = new() { DefaultBorderRadius = "6px" },
    };
}
