using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>The monitors of one accelerometer. They turn what its signal shows into faults.</summary>
internal sealed class AccelerometerMonitors(AccelerometerFaults flags, double serviceMps2)
{
    /// <summary>An impact clips for up to 0.3 s. What lasts for 0.5 s is a fault.</summary>
    public const int RaiseCycles = 10;

    private readonly AccelerometerClipping clipping = new(serviceMps2);
    private readonly AccelerometerCutOff cutOff = new();
    private readonly AccelerometerStillness stillness = new();
    private readonly Persistence lost = new(RaiseCycles);
    private readonly Persistence dead = new(RaiseCycles);
    private readonly Persistence stuck = new(RaiseCycles);
    private readonly Persistence saturated = new(RaiseCycles);
    private readonly Persistence noisy = new(RaiseCycles);
    private ExtendedFaults signalFaults;
    private bool samplesLost;
    private bool cycleIsSound;

    public ExtendedFaults Faults => signalFaults | (samplesLost ? flags.Dead : ExtendedFaults.None);

    /// <summary>A cycle that looks faulty is not used, even before it has lasted long enough to be reported.</summary>
    public bool Usable => cycleIsSound && Faults == ExtendedFaults.None;

    /// <summary>Checks a cycle in which a sample is lost. The faults of the signal stay as they were.</summary>
    /// <param name="othersDeliver">False if the rail sensors are out too, so that the ADC is to blame.</param>
    public void StepWithoutSamples(bool othersDeliver)
    {
        samplesLost = lost.Step(othersDeliver ? Finding.Bad : Finding.Unknown);
        cycleIsSound = false;
    }

    /// <summary>Checks a whole cycle.</summary>
    /// <param name="samples">Its samples.</param>
    /// <param name="view">Their figures.</param>
    /// <param name="partner">The other accelerometer's; null unless that is usable.</param>
    /// <param name="moving">Whether the vehicle is known to move.</param>
    /// <param name="standing">Whether it is known to stand.</param>
    public void Step(
        ReadOnlySpan<float> samples,
        AccelerometerView view,
        AccelerometerView? partner,
        bool moving,
        bool standing
    )
    {
        bool clipped = clipping.Step(samples, view);
        bool wasCutOff = cutOff.Step(view, moving);
        bool tooStill = stillness.Step(view.Mean, partner?.Mean, moving);
        bool silent = wasCutOff || tooStill;
        bool frozen = view.Span == 0;

        samplesLost = lost.Step(Finding.Good);
        signalFaults =
            Flag(dead.Step(Judge(bad: silent && !frozen, good: !silent && stillness.Responds)), flags.Dead)
            | Flag(stuck.Step(Judge(bad: silent && frozen, good: !frozen)), flags.Stuck)
            | Flag(saturated.Step(clipped), flags.Saturated)
            | Flag(noisy.Step(AccelerometerNoise.Judge(view.Spread, partner?.Spread, standing)), flags.Noisy);
        cycleIsSound = !clipped && !silent;
    }

    /// <summary>A quiet signal is neither: it is what a healthy accelerometer shows at a standstill.</summary>
    private static Finding Judge(bool bad, bool good) =>
        (bad, good) switch
        {
            (true, _) => Finding.Bad,
            (_, true) => Finding.Good,
            _ => Finding.Unknown,
        };

    private static ExtendedFaults Flag(bool raised, ExtendedFaults flag) => raised ? flag : ExtendedFaults.None;
}
