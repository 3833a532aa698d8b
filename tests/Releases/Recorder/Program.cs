using Plm.Recorder;

[assembly: System.Runtime.Versioning.SupportedOSPlatform("linux")]

const string Usage = "Usage: Plm.Recorder surface|tour|configuration|settle|data RELEASE_FOLDER DATA_FOLDER";

// build/store-release runs each part once, while a server runs in the data folder.
if (args is not [var part, var folder, var dataFolder])
{
    Console.Error.WriteLine(Usage);
    return 2;
}

var release = new Release(Path.GetFullPath(folder));
try
{
    await (part switch
    {
        "surface" => RecordSurfaceAsync(),
        "tour" => RecordTourAsync(),
        "configuration" => RecordConfigurationAsync(),
        "settle" => new Script(dataFolder).SettleAsync(),
        "data" => RecordDataAsync(),
        _ => throw new InvalidDataException(Usage),
    });
    return 0;
}
catch (InvalidDataException failure)
{
    Console.Error.WriteLine(failure.Message);
    return 1;
}

async Task RecordSurfaceAsync()
{
    Release.ThrowIfAny("Add a case to chart.cases for:", [.. ChartSurvey.ValuesWithoutCase(release)]);
    release.Record("commands", CommandSurvey.Take());
    release.Record("settings", SettingSurvey.Take());
    release.Record("migrations", MigrationSurvey.Take());
    release.Record("routes", await RouteSurvey.TakeAsync(new Tool(dataFolder).Url));
    release.Record("chart-values", ChartSurvey.TakeValues());
    release.Record("chart-effects", await ChartSurvey.TakeEffectsAsync(release));
}

async Task RecordTourAsync()
{
    var tour = await Tour.TakeAsync(release, dataFolder);
    Release.ThrowIfAny("Add a step to tour.steps for:", [.. tour.Omissions()]);
    release.Record("outputs", tour.Outputs);
    release.Record("events", tour.Events);
}

async Task RecordConfigurationAsync()
{
    var facts = await ConfigurationSurvey.TakeAsync(release, dataFolder);
    Release.ThrowIfAny(
        "Use these keys in a configuration-*.yaml:", await ConfigurationSurvey.UnusedKeysAsync(release, dataFolder));
    release.Record("configuration", facts);
}

async Task RecordDataAsync()
{
    var facts = await DataSurvey.TakeAsync(release, dataFolder);
    await DataSurvey.FinishWorkAsync(release, dataFolder);
    release.Record("data", facts);
}
