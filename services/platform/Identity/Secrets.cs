using System.Security.Cryptography;
using System.Text;

namespace Plm.Platform.Identity;

/// <summary>All that is done with the service key.</summary>
public sealed class Secrets(PlmOptions options)
{
    private const int NonceSize = 12;
    private const int TagSize = 16;

    /// <summary>What services show each other. It is derived, so overhearing it opens nothing that is sealed.</summary>
    public string ServiceCredential => field ??= Convert.ToHexStringLower(Derive("service-credential"));

    public static string Generate() => Convert.ToHexStringLower(RandomNumberGenerator.GetBytes(32));

    public static bool AreEqual(string left, string right) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(left), Encoding.UTF8.GetBytes(right));

    public byte[] Sign(string purpose, ReadOnlySpan<byte> data) => HMACSHA256.HashData(Derive($"sign:{purpose}"), data);

    public byte[] Seal(byte[] plain)
    {
        var box = new byte[NonceSize + TagSize + plain.Length];
        RandomNumberGenerator.Fill(box.AsSpan(0, NonceSize));
        using var cipher = new AesGcm(Derive("seal"), TagSize);
        cipher.Encrypt(
            box.AsSpan(0, NonceSize), plain, box.AsSpan(NonceSize + TagSize), box.AsSpan(NonceSize, TagSize));
        return box;
    }

    public byte[] Unseal(byte[] box)
    {
        if (box.Length < NonceSize + TagSize)
        {
            throw new CryptographicException("This is too short to have been sealed.");
        }

        var plain = new byte[box.Length - NonceSize - TagSize];
        using var cipher = new AesGcm(Derive("seal"), TagSize);
        cipher.Decrypt(
            box.AsSpan(0, NonceSize), box.AsSpan(NonceSize + TagSize), box.AsSpan(NonceSize, TagSize), plain);
        return plain;
    }

    private byte[] Derive(string purpose) =>
        HMACSHA256.HashData(Encoding.UTF8.GetBytes(options.ServiceKey), Encoding.UTF8.GetBytes(purpose));
}
