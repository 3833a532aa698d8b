using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace Plm.Platform.Remote;

/// <summary>How the services and the gateway connect to a service.</summary>
public static class PeerConnections
{
    /// <summary>
    /// gRPC opens a socket to each replica ahead of need, and may start its handshake up to a minute later. A service
    /// that gave up sooner would now and then do so in the middle of one, and fail the call.
    /// </summary>
    internal static readonly TimeSpan HandshakeTimeout = TimeSpan.FromMinutes(2);

    public static SocketsHttpHandler Configure(SocketsHttpHandler handler, PlmOptions options)
    {
        handler.UseProxy = false;
        handler.EnableMultipleHttp2Connections = true;

        // A peer that hangs, or whose machine is gone, never closes its connection.
        handler.KeepAlivePingDelay = TimeSpan.FromSeconds(5);
        handler.KeepAlivePingTimeout = TimeSpan.FromSeconds(15);
        handler.KeepAlivePingPolicy = HttpKeepAlivePingPolicy.WithActiveRequests;
        if (options.TlsFolder.Length > 0)
        {
            // Replicas are reached by address, so names prove nothing. The authority signs only for our services.
            handler.SslOptions.CertificateChainPolicy = new()
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                CustomTrustStore =
                {
                    X509CertificateLoader.LoadCertificateFromFile(Path.Combine(options.TlsFolder, "ca.crt")),
                },
                RevocationMode = X509RevocationMode.NoCheck,
                DisableCertificateDownloads = true,
            };
            handler.SslOptions.RemoteCertificateValidationCallback = (_, _, _, errors) =>
                errors is SslPolicyErrors.None or SslPolicyErrors.RemoteCertificateNameMismatch;
        }

        return handler;
    }

    internal static X509Certificate2 CertificateOf(PlmOptions options) =>
        X509Certificate2.CreateFromPemFile(
            Path.Combine(options.TlsFolder, "tls.crt"), Path.Combine(options.TlsFolder, "tls.key"));
}
