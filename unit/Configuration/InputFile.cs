using Odometry.Contracts;

namespace Odometry.Unit.Configuration;

/// <summary>Opens a file that a user has named.</summary>
internal static class InputFile
{
    public static Stream Open(string path)
    {
        try
        {
            return Directory.Exists(path)
                ? throw new InputException($"{path}: this is a folder, not a file")
                : new FileStream(
                    path,
                    FileMode.Open,
                    FileAccess.Read,
                    FileShare.ReadWrite,
                    bufferSize: 0,
                    FileOptions.SequentialScan
                );
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"{path}: file not found", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: cannot be read: {error.Message}", error);
        }
    }
}
