namespace Plm.Standalone.Backups;

/// <summary>What a backup holds besides the tables.</summary>
/// <param name="Files">The number of its files.</param>
/// <param name="LostFiles">Those that were gone or damaged, each as its name and the revision that has it.</param>
public sealed record BackupResult(int Files, IReadOnlyList<string> LostFiles);
