using Plm.Platform.Data;

namespace Plm.Tests.Architecture.Planted.Io;

internal static class WithSession
{
    public static Task Use(Session session) => session.LockAsync("planted");
}

internal static class WithNpgsql
{
    public static string Use() => new Npgsql.NpgsqlConnectionStringBuilder().Host;
}

internal static class WithClient
{
    public static bool Use(object peer) => peer is EventService.EventServiceClient;
}

internal static class WithFile
{
    public static bool Use() => File.Exists("planted");
}

internal static class WithOtherLayer
{
    public static int Use() => Late.Target.Member;
}

internal static class WithMessage
{
    public static string Use() => new ObjectVersion().Number;
}

internal static class WithEnum
{
    public static ErrorReason Use() => ErrorReason.Stale;
}
