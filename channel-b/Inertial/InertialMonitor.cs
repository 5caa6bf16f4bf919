using Odometry.Contracts;

namespace Odometry.ChannelB.Inertial;

/// <summary>What has come of holding the accelerometer against the magnetometers.</summary>
internal enum InertialVerdict
{
    /// <summary>The newest observations lie where the accelerometer has carried the older ones.</summary>
    Consistent,

    /// <summary>They do not. The accelerometer, the pair or the sample clock may be at fault.</summary>
    Contradicted,

    /// <summary>The accelerometer is at fault. Only a restart ends this.</summary>
    Faulty,
}

/// <summary>Finds an accelerometer that is offset, mis-scaled or reversed.</summary>
internal sealed class InertialMonitor(InertialFit fit, InertialSettings settings)
{
    /// <summary>The longest time whose observations are tested, and so the longest that can be in dispute.</summary>
    private const double DisputedSeconds = 2;

    /// <summary>
    /// Each further test takes this share of the time of the one before, down to a single cycle or two.
    /// </summary>
    private const double ShorterShare = 0.5;
    private const int Tests = 5;

    /// <summary>
    /// While the two accelerometers disagree, the squared mismatch with this one, less that with the other, is summed
    /// over time in units of its allowed square. Healthy sensors use a twenty-fifth of that square, so this sum is
    /// odds of about 400 to 1.
    /// </summary>
    private const double FaultyExcessSeconds = 0.5;

    /// <summary>Without a second accelerometer, a contradiction that lasts this long is taken for a fault.</summary>
    private const double LoneContradictionSeconds = 1;

    private double excessSeconds;
    private double loneSeconds;

    public InertialVerdict Verdict { get; private set; }

    /// <summary>
    /// The signed mismatch over its bound, of the test in which that is largest; null without a test.
    /// </summary>
    public double? MismatchShare { get; private set; }

    /// <summary>The observations from before the time that a contradiction puts in dispute.</summary>
    public static ReadOnlySpan<Observation> Undisputed(ReadOnlySpan<Observation> all) => Before(all, DisputedSeconds);

    public void Step(ReadOnlySpan<Observation> all, Fitted? offset, Agreement agreement)
    {
        MismatchShare = null;
        Fitted? longest = null;
        double seconds = DisputedSeconds;
        bool recent = !all.IsEmpty && all[0].AgeSeconds < DisputedSeconds;
        for (int test = 0; recent && test < Tests; test++, seconds *= ShorterShare)
        {
            ReadOnlySpan<Observation> older = Before(all, seconds);
            Fitted? mismatch = fit.Mismatch(all[..^older.Length], older);
            if (mismatch is Fitted found && Math.Abs(found.Value) >= Math.Abs(MismatchShare ?? 0) * found.Error)
            {
                MismatchShare = found.Value / found.Error;
            }

            longest ??= mismatch;
        }

        bool contradicted = Math.Abs(MismatchShare ?? 0) > 1;
        if (agreement == Agreement.Disagree && longest is Fitted both)
        {
            double excess = Math.Pow(both.Value / both.Error, 2) - Math.Pow(both.OtherValue / both.Error, 2);
            excessSeconds = Math.Max(0, excessSeconds + (excess * CycleSamples.CycleSeconds));
        }

        loneSeconds = contradicted && agreement == Agreement.Unknown ? loneSeconds + CycleSamples.CycleSeconds : 0;
        Verdict = Next(contradicted, offset);
    }

    private static ReadOnlySpan<Observation> Before(ReadOnlySpan<Observation> all, double secondsBeforeNewest)
    {
        int first = 0;
        while (first < all.Length && all[0].Seconds - all[first].Seconds < secondsBeforeNewest)
        {
            first++;
        }

        return all[first..];
    }

    private InertialVerdict Next(bool contradicted, Fitted? offset)
    {
        bool otherFitsBetter = excessSeconds > FaultyExcessSeconds;
        bool contradictedAlone = loneSeconds > LoneContradictionSeconds;
        if (Verdict == InertialVerdict.Faulty || otherFitsBetter || contradictedAlone)
        {
            return InertialVerdict.Faulty;
        }

        if (contradicted)
        {
            return InertialVerdict.Contradicted;
        }

        bool offsetTooLarge = offset is Fitted found && Math.Abs(found.Value) - found.Error > settings.MaxOffsetMps2;
        return offsetTooLarge ? InertialVerdict.Faulty : InertialVerdict.Consistent;
    }
}
