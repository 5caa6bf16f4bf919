namespace Odometry.Contracts;

/// <summary>
/// A file, a setting or an argument that cannot be used. The message names the file, the place and the cause.
/// </summary>
public sealed class InputException(string message, Exception? innerException = null)
    : Exception(message, innerException);
