using Odometry.Contracts;
using Odometry.Localisation.Tracking;

namespace Odometry.Localisation.Odometers;

/// <summary>Turns wheel pulses into moves, for a vehicle without rail sensors (Plan 3.2.2).</summary>
internal sealed class WheelOdometer(double metresPerPulse)
{
    /// <summary>A tyre wears by up to 4 % between two calibrations.</summary>
    private const double WearShare = 0.04;

    /// <summary>
    /// Nothing watches the wheel here, so it is taken to slip or slide by a quarter whenever its speed changes, and for
    /// 2 s after.
    /// </summary>
    private const double SlipShare = 0.25;
    private const double SteadyMps2 = 0.2;
    private const double SettleSeconds = 2;
    private const double SpanSeconds = 0.5;

    /// <summary>The wheel counts as standing after so long without a pulse.</summary>
    private const double StandingSeconds = 1;

    private double? pulses;
    private double unsteadyUntil;
    private double spanMetres;
    private double? speedMps;
    private double? spanStart;
    private double movedAt;

    public bool Standing { get; private set; }

    public Move Step(AuxSample sample)
    {
        double step = (sample.WheelPulses - pulses) * metresPerPulse ?? 0;
        pulses = sample.WheelPulses ?? pulses;
        spanMetres += step;
        spanStart ??= sample.Seconds;
        bool mayHaveMoved = step != 0 || sample.WheelPulses is null;
        movedAt = mayHaveMoved ? sample.Seconds : movedAt;
        Standing = sample.Seconds - movedAt > StandingSeconds;
        if (sample.Seconds - spanStart is >= SpanSeconds and double seconds)
        {
            bool steady =
                speedMps is double before
                && Math.Abs((spanMetres / seconds) - before) <= (SteadyMps2 * seconds) + (2 * metresPerPulse / seconds);
            unsteadyUntil = steady ? unsteadyUntil : sample.Seconds + SettleSeconds;
            speedMps = spanMetres / seconds;
            spanMetres = 0;
            spanStart = sample.Seconds;
        }

        return new Move(
            step,
            Interval.Around(0, Math.Abs(step) * (WearShare + (sample.Seconds < unsteadyUntil ? SlipShare : 0)))
        );
    }
}
