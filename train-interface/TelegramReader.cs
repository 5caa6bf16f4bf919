namespace Odometry.TrainInterface;

/// <summary>
/// Finds the telegrams in the bytes of a serial line: two sync bytes, then a block with a right safety code. Noise
/// costs only the telegrams that it hits.
/// </summary>
public sealed class TelegramReader
{
    internal const int Bytes = 2 + OdometryBlock.Bytes;

    private readonly byte[] window = new byte[Bytes];
    private int held;
    private bool inStep;

    internal static ReadOnlySpan<byte> Sync => [0xA5, 0x5A];

    /// <summary>Takes in any number of bytes.</summary>
    /// <param name="bytes">What the line has delivered.</param>
    /// <param name="onBlock">
    /// Gets each block for <see cref="Receiver.Receive"/>, and once the damaged one where the line falls out of step.
    /// </param>
    public void Feed(ReadOnlySpan<byte> bytes, Action<byte[]> onBlock)
    {
        ArgumentNullException.ThrowIfNull(onBlock);
        foreach (byte value in bytes)
        {
            window[held++] = value;
            if (held == Bytes)
            {
                bool whole = window.AsSpan().StartsWith(Sync) && OdometryBlock.IsSealed(window.AsSpan(Sync.Length));
                if (whole || inStep)
                {
                    onBlock(whole ? window[Sync.Length..] : [.. window]);
                }

                window.AsSpan(1).CopyTo(window);
                held = whole ? 0 : Bytes - 1;
                inStep = whole;
            }
        }
    }
}
