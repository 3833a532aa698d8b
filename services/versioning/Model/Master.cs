namespace Plm.Versioning.Model;

/// <summary>An object's identity, which all its revisions share.</summary>
internal sealed record Master(MasterId Id, PartNumber Number, string Name, TypePath Type, long DomainId)
{
    /// <summary>The sandbox that it lives in. A sandbox's copy is a master of its own, with one version.</summary>
    public SandboxName? Sandbox { get; init; }

    /// <summary>For a sandbox's copy, the master that was checked out.</summary>
    public MasterId? OriginalId { get; init; }

    /// <summary>The master that lines and links name: for a sandbox's copy, its original.</summary>
    public MasterId IdentityId => OriginalId ?? Id;

    public string NumberKey => Number.KeyIn(Sandbox);
}

/// <summary>Where an object is kept.</summary>
/// <param name="Folder">The folder's path.</param>
/// <param name="Container">The product or library around the folder. Empty outside any.</param>
/// <param name="InheritsDomain">The object's domain follows the folder's.</param>
internal sealed record Filing(string Folder, string Container, bool InheritsDomain)
{
    /// <summary>The key of the container's configuration. Empty while that is the container's name.</summary>
    public string ConfiguredAs { get; init; } = "";
}
