namespace Odometry.Simulator;

/// <summary>
/// A few normal values for each sample, from one throw of the dice. They are looked up many samples ahead, since the
/// table is larger than the processor's nearest cache, and look-ups in a row wait for it together.
/// </summary>
/// <param name="dice">Nothing else may throw them once the first values are taken.</param>
/// <param name="width">The number of values for each sample, four at most.</param>
internal sealed class NormalStream(Dice dice, int width)
{
    private const int SamplesAhead = 256;

    private readonly float[] values = new float[SamplesAhead * width];
    private int next = SamplesAhead * width;

    public ReadOnlySpan<float> Next()
    {
        if (next == values.Length)
        {
            Refill();
        }

        next += width;
        return values.AsSpan(next - width, width);
    }

    private void Refill()
    {
        for (int at = 0; at < values.Length; at += width)
        {
            ulong bits = dice.Bits();
            for (int which = 0; which < width; which++)
            {
                values[at + which] = Dice.NormalOf(bits, which);
            }
        }

        next = 0;
    }
}
