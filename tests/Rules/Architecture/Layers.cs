using static Plm.Tests.Architecture.Layer;

namespace Plm.Tests.Architecture;

/// <summary>
/// The layers of each project under services/. A folder may use only those before it, and the project's root folder
/// comes last. A folder inside another is a layer of its own, as in "Web/Controls".
/// </summary>
internal static class Layers
{
    public static readonly Dictionary<string, Layer[]> ByProject = new()
    {
        ["platform"] =
        [
            Pure("Versions"), "Errors", "Text", "Settings", "Identity", "Telemetry", "Runtime", "Data", "Remote",
            "Events", "Hooks", "Operations", "Hosting",
        ],
        ["access"] =
        [
            Plain("Model"), Pure("Messages"), Pure("Decisions"), "Storage", "People", "Domains", "Rules", "SignIn",
            "Checks", "AdHoc", "Configuration",
        ],
        ["effectivity"] = [Pure("Model"), "Storage", "Formats", "Assigning"],
        ["lifecycle"] =
        [
            Pure("Model"), "Storage", "Templates", "Signatures", "Phases", "Operations", "Promotions", "Robots",
        ],
        ["change"] =
        [
            Pure("Model"), "Storage", "Items", "Editing", "Indicators", "Impacts", "Releases", "Following", "Legacy",
            "Configuration", "Api",
        ],
        ["workflow"] =
        [
            Pure("Expressions"), Pure("Templates"), Pure("Engine"), Plain("Model"), "Storage", "Views", "Stepping",
            "Synchronization", "Processes", "Tasks", "Discussions", "Jobs", "Configuration",
        ],
        ["versioning"] =
        [
            Plain("Model"), Pure("Wire"), "Storage", "Catalog", "Editing", "Resolving",
            "Baselines", "Drafts", "Files", "Folders", "Impact", "Reservations", "Sandboxes", "Search", "Views",
            "Holdings",
            Plain("Exchange/Notation"), Plain("Exchange/Incoming"), Plain("Exchange/Readers/Fields"),
            Plain("Exchange/Readers/Sheets"), Plain("Exchange/Readers/Columns"), Plain("Exchange/Readers/Rows"),
            Plain("Exchange/Readers/Outlines"), Plain("Exchange/Readers"), "Exchange/Exporting", "Exchange/Importing",
            "Api",
        ],
        ["gateway"] =
        [
            "Rest", "Web/Basics", "Web/Controls", "Web/Drawing", "Web/Workflows", "Web/Structures", "Web/Workbench",
            "Web/Imports", "Web/Objects", "Web/Changes", "Web/Sandboxes", "Web/Account", "Web/Administration",
            "Web/Shell", "Web",
        ],
        ["standalone"] = ["Local", "Processes", "Servers", "Backups"],
    };
}
