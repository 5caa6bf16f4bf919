namespace Odometry.TrainInterface;

/// <summary>
/// Finds the telegrams in the bytes of a serial line: two sync bytes, then a block with a right safety code. Noise
/// costs only the telegrams that it hits. An acceleration frame may follow each telegram.
/// </summary>
public sealed class TelegramReader
{
    internal const int Bytes = 2 + OdometryBlock.Bytes;

    /// <summary>The frame leaves out the head of its block, which the telegram before it has carried.</summary>
    internal const int AccelerationFrameBytes = 2 + AccelerationBlock.Bytes - AccelerationBlock.HeadBytes;

    private readonly byte[] window = new byte[Bytes];
    private readonly byte[] acceleration = new byte[AccelerationBlock.Bytes];
    private int held;
    private Place place = Place.Searching;

    private enum Place
    {
        /// <summary>At the start, or after noise.</summary>
        Searching,

        /// <summary>Its acceleration frame or the next telegram follows.</summary>
        AfterTelegram,

        /// <summary>The next telegram follows.</summary>
        AfterAccelerationFrame,
    }

    internal static ReadOnlySpan<byte> Sync => [0xA5, 0x5A];

    internal static ReadOnlySpan<byte> AccelerationSync => [0xA5, 0xC3];

    /// <summary>Takes in any number of bytes, and passes over acceleration frames.</summary>
    /// <param name="bytes">What the line has delivered.</param>
    /// <param name="onBlock">
    /// Gets each block for <see cref="Receiver.Receive"/>, and once the damaged one where the line falls out of step.
    /// </param>
    public void Feed(ReadOnlySpan<byte> bytes, Action<byte[]> onBlock) => Feed(bytes, onBlock, static _ => { });

    /// <summary>Takes in any number of bytes.</summary>
    /// <param name="bytes">What the line has delivered.</param>
    /// <param name="onBlock">
    /// Gets each block for <see cref="Receiver.Receive"/>, and once the damaged one where the line falls out of step.
    /// </param>
    /// <param name="onAcceleration">
    /// Gets each block for <see cref="Receiver.ReceiveAcceleration"/>. It is never called if the unit sends none.
    /// </param>
    public void Feed(ReadOnlySpan<byte> bytes, Action<byte[]> onBlock, Action<byte[]> onAcceleration)
    {
        ArgumentNullException.ThrowIfNull(onBlock);
        ArgumentNullException.ThrowIfNull(onAcceleration);
        foreach (byte value in bytes)
        {
            window[held++] = value;
            if (held == Bytes)
            {
                TakeTelegram(onBlock);
            }
            else if (held == AccelerationFrameBytes && place == Place.AfterTelegram)
            {
                TakeAccelerationFrame(onAcceleration);
            }
        }
    }

    private void TakeTelegram(Action<byte[]> onBlock)
    {
        if (window.AsSpan().StartsWith(Sync) && OdometryBlock.IsSealed(window.AsSpan(Sync.Length)))
        {
            window.AsSpan(Sync.Length, AccelerationBlock.HeadBytes).CopyTo(acceleration);
            held = 0;
            place = Place.AfterTelegram;
            onBlock(window[Sync.Length..]);
            return;
        }

        if (place != Place.Searching)
        {
            onBlock([.. window]);
        }

        window.AsSpan(1).CopyTo(window);
        held = Bytes - 1;
        place = Place.Searching;
    }

    /// <summary>The safety code covers the head too, so a frame fits no telegram but that of its own cycle.</summary>
    private void TakeAccelerationFrame(Action<byte[]> onAcceleration)
    {
        window.AsSpan(AccelerationSync.Length..held).CopyTo(acceleration.AsSpan(AccelerationBlock.HeadBytes));
        if (window.AsSpan().StartsWith(AccelerationSync) && AccelerationBlock.IsSealed(acceleration))
        {
            held = 0;
            place = Place.AfterAccelerationFrame;
            onAcceleration([.. acceleration]);
        }
    }
}
