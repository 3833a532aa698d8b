namespace Plm.Platform.Settings;

public sealed record FileStoreOptions
{
    /// <summary>Holds the files or, with a bucket, only those that are being uploaded.</summary>
    public string Folder { get; init; } = "";

    public string Bucket { get; init; } = "";

    /// <summary>The address of the S3-compatible server that has the bucket.</summary>
    public string Endpoint { get; init; } = "";

    public string Region { get; init; } = "us-east-1";

    public string AccessKey { get; init; } = "";

    public string SecretKey { get; init; } = "";

    /// <summary>Leaves out the keys, so that they cannot reach a log.</summary>
    public override string ToString() => $"{Folder} {Bucket}";
}
