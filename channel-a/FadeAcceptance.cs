using Odometry.Contracts;

namespace Odometry.ChannelA;

internal enum FadeState
{
    /// <summary>Neither coil is faded.</summary>
    NoFade,

    /// <summary>A coil is faded, but the lock still holds or the vehicle was fast a moment ago.</summary>
    Pending,

    /// <summary>The fade shows that the vehicle is slow.</summary>
    Accepted,

    /// <summary>The signal ended while the vehicle cannot have been slow, so the fasteners are hidden.</summary>
    Refused,
}

/// <summary>
/// Decides whether a faded signal means a slow vehicle. The signal also fades where the fasteners are hidden, and to
/// take that for a stop would report a speed that is too low.
/// </summary>
internal sealed class FadeAcceptance(CoilPair coils, SpeedThresholds speeds, PresentLimits vehicle)
{
    /// <summary>No track is taken to hide its fasteners for 20 s, so a fade that lasts so long is believed.</summary>
    private const int LongestRefusalCycles = 20 * CycleSamples.CyclesPerSecond;

    /// <summary>A refusal outlasts a glimpse of fasteners: it ends after a whole second of signal.</summary>
    private const int RecoveryCycles = CycleSamples.CyclesPerSecond;

    /// <summary>A turnout can end a lock and then look faded. An empirical wait after a fast match.</summary>
    private const double WaitAfterMatchSeconds = 2;

    /// <summary>
    /// Clutter over hidden fasteners can look faded for a moment. An empirical wait after a fade begins.
    /// </summary>
    private const int WaitAfterFadeCycles = CycleSamples.CyclesPerSecond;

    private int fadedCycles;
    private int unfadedCycles = RecoveryCycles;

    public FadeState State { get; private set; }

    public bool ShowsSlow => State == FadeState.Accepted;

    /// <summary>A coil was faded at the latest step, whether that was believed or not.</summary>
    public bool WasFaded => fadedCycles > 0;

    /// <summary>A fade is so recent that a search window may still hold some of it.</summary>
    public bool FadedLately => unfadedCycles * CycleSamples.CycleSeconds < FadeDetector.DelaySeconds;

    public void Step(bool locked, Interval boundsMps, SpeedEstimate estimate, double now)
    {
        fadedCycles = coils.EitherFaded ? Math.Min(fadedCycles + 1, LongestRefusalCycles) : 0;
        unfadedCycles = coils.EitherFaded ? 0 : Math.Min(unfadedCycles + 1, RecoveryCycles);
        State = Next(locked, boundsMps, estimate, now);
    }

    /// <summary>
    /// The one change of state outside <see cref="Next"/>: a match shows the fasteners, and ends a refusal.
    /// </summary>
    public void NoteMatch()
    {
        if (State == FadeState.Refused)
        {
            State = FadeState.NoFade;
        }
    }

    private FadeState Next(bool locked, Interval boundsMps, SpeedEstimate estimate, double now)
    {
        bool wasRefused = State == FadeState.Refused;
        if (!coils.EitherFaded)
        {
            return wasRefused && unfadedCycles < RecoveryCycles ? FadeState.Refused : FadeState.NoFade;
        }

        // The last moments of a lock in a real stop are faded too, while the bounds are still above the lowest speed.
        bool boundsExcludeSlow = !locked && !boundsMps.Overlaps(Interval.Around(0, speeds.LowestMps));
        bool looksHidden = wasRefused || boundsExcludeSlow || WasCutOff(estimate, now);
        if (looksHidden && fadedCycles < LongestRefusalCycles)
        {
            return FadeState.Refused;
        }

        return locked || WasJustFast(estimate, now) ? FadeState.Pending : FadeState.Accepted;
    }

    /// <summary>
    /// At a walking speed the bounds soon reach down to a fade, so they cannot refuse one. But silence that comes
    /// sooner than the vehicle can brake shows that the signal was cut off.
    /// </summary>
    private bool WasCutOff(SpeedEstimate estimate, double now)
    {
        if (coils.Front.CutOff || coils.Rear.CutOff)
        {
            return true;
        }

        double slowestMps =
            Math.Abs(estimate.Motion.SpeedMps) - (vehicle.MaxAccelerationMps2 * estimate.AgeSeconds(now));
        bool tooFastForSilence = !estimate.IsProvisional && slowestMps > speeds.LowestMps;
        return coils.Front.Silent && coils.Rear.Silent && tooFastForSilence;
    }

    private bool WasJustFast(SpeedEstimate estimate, double now)
    {
        bool stillWaiting = estimate.AgeSeconds(now) < WaitAfterMatchSeconds || fadedCycles < WaitAfterFadeCycles;
        return stillWaiting && Math.Abs(estimate.Motion.SpeedMps) > speeds.FadedMps;
    }
}
