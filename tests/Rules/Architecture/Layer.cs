namespace Plm.Tests.Architecture;

/// <summary>A folder of a project, with what it must do without.</summary>
internal sealed record Layer(string Folder, bool ForbidsIo = false, bool ForbidsMessages = false)
{
    public static implicit operator Layer(string folder) => new(folder);

    /// <summary>Does no I/O, and so uses only layers that do none.</summary>
    public static Layer Pure(string folder) => new(folder, ForbidsIo: true);

    /// <summary>Is pure, and also touches no protobuf message. It may use the protos' enums.</summary>
    public static Layer Plain(string folder) => new(folder, ForbidsIo: true, ForbidsMessages: true);
}
