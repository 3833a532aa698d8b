using Org.BouncyCastle.Bcpg;
using Org.BouncyCastle.Bcpg.OpenPgp;
using Org.BouncyCastle.Security;
using Plm.Standalone.Local;

namespace Plm.Standalone.Backups;

/// <summary>Encrypts a backup as an OpenPGP message with a passphrase, so that `gpg --decrypt` opens it too.</summary>
internal static class BackupCipher
{
    private const int ShortestPassphrase = 12;
    private const int BufferBytes = 1 << 16;

    // OpenPGP's code for the most hashing of a passphrase that it can ask for.
    private const int MostIterations = 0xFF;

    /// <summary>Whether the file starts with a passphrase's packet, in OpenPGP's old or new framing.</summary>
    public static bool IsEncrypted(Stream file)
    {
        var first = file.ReadByte();
        file.Position = 0;
        return first is 0x8C or 0xC3;
    }

    public static async Task<T> EncryptAsync<T>(Stream output, string passphrase, Func<Stream, Task<T>> write)
    {
        if (passphrase.Length < ShortestPassphrase)
        {
            throw new StartupException($"Give a passphrase of at least {ShortestPassphrase} characters.");
        }

        var cipher = new PgpEncryptedDataGenerator(
            SymmetricKeyAlgorithmTag.Aes256, withIntegrityPacket: true, new SecureRandom());
        cipher.AddMethodUtf8(passphrase.ToCharArray(), HashAlgorithmTag.Sha256, MostIterations);
        await using var encrypted = cipher.Open(output, new byte[BufferBytes]);
        await using var content = new PgpLiteralDataGenerator().Open(
            encrypted, PgpLiteralData.Binary, "backup.zip", DateTime.UtcNow, new byte[BufferBytes]);
        return await write(content);
    }

    /// <summary>What was written to <paramref name="plain"/> may be used only if this returns.</summary>
    public static void Decrypt(Stream file, string passphrase, Stream plain)
    {
        if (!TryDecrypt(file, passphrase, plain))
        {
            throw new InvalidDataException("The passphrase is wrong, or the file is damaged.");
        }
    }

    private static bool TryDecrypt(Stream file, string passphrase, Stream plain)
    {
        try
        {
            if (new PgpObjectFactory(file).NextPgpObject() is not PgpEncryptedDataList { Count: > 0 } list
                || list[0] is not PgpPbeEncryptedData encrypted)
            {
                return false;
            }

            var packet = new PgpObjectFactory(encrypted.GetDataStreamUtf8(passphrase.ToCharArray())).NextPgpObject();
            if (packet is PgpCompressedData compressed)
            {
                packet = new PgpObjectFactory(compressed.GetDataStream()).NextPgpObject();
            }

            if (packet is not PgpLiteralData content)
            {
                return false;
            }

            content.GetInputStream().CopyTo(plain);
            return encrypted.IsIntegrityProtected() && encrypted.Verify();
        }
        catch (Exception failure) when (failure is PgpException or IOException && !Failures.IsFullDisk(failure))
        {
            return false;
        }
    }
}
