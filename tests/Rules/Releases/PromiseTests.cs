using Plm.Recorder;

namespace Plm.Tests.Releases;

/// <summary>What each stored release promised, as far as that shows without a server.</summary>
public sealed class PromiseTests
{
    public static TheoryData<string> Versions => [.. Release.StoredVersions];

    [Theory, MemberData(nameof(Versions))]
    public void Commands_keep_their_aliases_arguments_and_flags(string version) =>
        Release.Stored(version).Hold("commands", CommandSurvey.Take());

    [Theory, MemberData(nameof(Versions))]
    public void Settings_keep_their_names_and_types(string version) =>
        Release.Stored(version).Hold("settings", SettingSurvey.Take());

    [Theory, MemberData(nameof(Versions))]
    public void Chart_values_keep_their_names_and_types(string version) =>
        Release.Stored(version).Hold("chart-values", ChartSurvey.TakeValues());

    [Theory, MemberData(nameof(Versions))]
    public void A_released_migration_keeps_its_name_and_text(string version) =>
        Release.Stored(version).Hold("migrations", MigrationSurvey.Take());

    [Theory, MemberData(nameof(Versions))]
    public void A_stored_releases_files_never_change(string version) => Release.Stored(version).CheckSeal();

    /// <summary>With no release the guards would hold nothing, and one stored afresh has a new seal.</summary>
    [Fact]
    public void The_first_release_is_neither_removed_nor_stored_again() => Assert.Equal(
        "88cc69bcba19050e615616f35f49b54501ce7c228df9506ea67b187b0b78af92",
        Release.HashOf(Release.Stored("0.1.0")[Release.SealName]));
}
