namespace Plm.Platform.Data;

/// <summary>
/// Another write has committed something that this one had found absent, so this one starts again. Only for a service
/// that <see cref="ServiceModule.RestartsWaitingWrites"/>.
/// </summary>
public sealed class OvertakenException(Exception cause) : Exception("Another write came first.", cause);
