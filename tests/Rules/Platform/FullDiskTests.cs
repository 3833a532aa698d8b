using Npgsql;
using Plm.Platform.Errors;

namespace Plm.Tests.Platform;

public sealed class FullDiskTests
{
    [Fact]
    public void A_full_disk_is_named_and_the_work_is_tried_again()
    {
        var ofFiles = Assert.Throws<IOException>(() => File.WriteAllText("/dev/full", "x"));
        var ofDatabase = new PostgresException("could not extend file", "ERROR", "ERROR", PostgresErrorCodes.DiskFull);

        Assert.StartsWith("The server's disk is full.", Failures.Translate(ofFiles)?.Status.Detail);
        Assert.StartsWith("The database's disk is full.", Failures.Translate(ofDatabase)?.Status.Detail);
        Assert.True(Failures.IsTransient(ofFiles) && Failures.IsTransient(ofDatabase));
        Assert.Null(Failures.Translate(new IOException("Another fault")));
    }
}
