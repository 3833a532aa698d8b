using System.Net;
using System.Runtime.CompilerServices;
using Amazon.Runtime;
using Amazon.S3;
using Amazon.S3.Model;

namespace Plm.Versioning.Files;

internal sealed class S3BlobStore(FileStoreOptions options) : BlobStore(options.Folder), IDisposable
{
    private const long PartSize = 32 * 1024 * 1024;

    // With an address and keys given, the library looks for neither elsewhere. Its newer checksums and chunked bodies
    // are left off, since many compatible servers store those as part of the file.
    private readonly AmazonS3Client _client = options is { Endpoint.Length: > 0, AccessKey.Length: > 0 }
        ? new(new BasicAWSCredentials(options.AccessKey, options.SecretKey), new AmazonS3Config
        {
            ServiceURL = options.Endpoint,
            AuthenticationRegion = options.Region,
            ForcePathStyle = true,
            Timeout = TimeSpan.FromMinutes(2),
            RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED,
            ResponseChecksumValidation = ResponseChecksumValidation.WHEN_REQUIRED,
        })
        : throw new InvalidOperationException("A bucket needs Plm__Files__Endpoint, AccessKey and SecretKey.");

    public override Task KeepAsync(string incomingPath, string sha256, CancellationToken cancellation) =>
        GuardedAsync(async () =>
        {
            var size = new FileInfo(incomingPath).Length;
            return size > PartSize
                ? await PutInPartsAsync(incomingPath, sha256, size, cancellation)
                : (AmazonWebServiceResponse)await _client.PutObjectAsync(
                    new()
                    {
                        BucketName = options.Bucket,
                        Key = sha256,
                        FilePath = incomingPath,
                        UseChunkEncoding = false,
                    },
                    cancellation);
        });

    public override Task<Stream?> OpenAsync(string sha256, CancellationToken cancellation) => GuardedAsync(async () =>
    {
        try
        {
            return (await _client.GetObjectAsync(options.Bucket, sha256, cancellation)).ResponseStream;
        }
        catch (AmazonS3Exception failure) when (failure.ErrorCode == "NoSuchKey")
        {
            return (Stream?)null;
        }
    });

    public override async IAsyncEnumerable<StoredBlob> ListAsync(
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        var request = new ListObjectsV2Request { BucketName = options.Bucket };
        do
        {
            var page = await GuardedAsync(() => _client.ListObjectsV2Async(request, cancellation));
            foreach (var stored in (page.S3Objects ?? []).Where(one => IsHash(one.Key)))
            {
                yield return new(stored.Key, stored.Size ?? 0);
            }

            request.ContinuationToken = page.IsTruncated == true ? page.NextContinuationToken : null;
        }
        while (request.ContinuationToken is not null);
    }

    public override async Task DeleteAsync(string sha256)
    {
        try
        {
            await GuardedAsync(() => _client.DeleteObjectAsync(options.Bucket, sha256));
        }
        catch (AmazonS3Exception failure) when (failure.StatusCode == HttpStatusCode.Forbidden)
        {
            throw new RefusalException(ErrorReason.WrongState, $"The bucket {options.Bucket} refuses to delete files.")
            {
                Remedy = "Allow its key DeleteObject.",
            };
        }
    }

    public void Dispose() => _client.Dispose();

    private static async Task<T> GuardedAsync<T>(Func<Task<T>> work)
    {
        try
        {
            return await work();
        }
        catch (Exception failure) when (
            failure is HttpRequestException or HttpIOException or TimeoutException or AmazonServiceException
            {
                StatusCode: >= HttpStatusCode.InternalServerError,
            })
        {
            throw Failures.Unavailable("The file store");
        }
    }

    private async Task<CompleteMultipartUploadResponse> PutInPartsAsync(
        string path, string key, long size, CancellationToken cancellation)
    {
        var upload = (await _client.InitiateMultipartUploadAsync(options.Bucket, key, cancellation)).UploadId;
        var complete = new CompleteMultipartUploadRequest { BucketName = options.Bucket, Key = key, UploadId = upload };
        try
        {
            for (var part = 0; part * PartSize < size; part++)
            {
                var request = new UploadPartRequest
                {
                    BucketName = options.Bucket,
                    Key = key,
                    UploadId = upload,
                    PartNumber = part + 1,
                    FilePath = path,
                    FilePosition = part * PartSize,
                    PartSize = Math.Min(PartSize, size - (part * PartSize)),
                    UseChunkEncoding = false,
                };
                complete.AddPartETags(await _client.UploadPartAsync(request, cancellation));
            }

            return await _client.CompleteMultipartUploadAsync(complete, cancellation);
        }
        catch
        {
            // The parts of an upload that is left open stay stored, and are paid for.
            await ((Task)_client.AbortMultipartUploadAsync(options.Bucket, key, upload, CancellationToken.None))
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }
}
