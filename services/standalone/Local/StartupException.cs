namespace Plm.Standalone.Local;

/// <summary>A reason not to start that the user can mend.</summary>
public sealed class StartupException(string message) : Exception(message);
