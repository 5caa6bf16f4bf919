using Odometry.Contracts;
using Odometry.Localisation.Tracking;

namespace Odometry.Localisation.Odometers;

/// <summary>A row of the auxiliary sensors. A value that is absent is NaN.</summary>
internal readonly record struct AuxSample(double Seconds, double WheelPulses, double YawRateDps);

/// <summary>Turns wheel pulses into moves, for a vehicle without rail sensors (Plan 3.2.2).</summary>
internal sealed class WheelOdometer(double metresPerPulse)
{
    /// <summary>A tyre wears by up to 4 % between two calibrations.</summary>
    private const double WearShare = 0.04;

    /// <summary>Nothing watches the wheel here, so it is taken to slip or slide by a quarter whenever its speed changes, and for 2 s after.</summary>
    private const double SlipShare = 0.25;
    private const double SteadyMps2 = 0.2;
    private const double SettleSeconds = 2;
    private const double SpanSeconds = 0.5;

    private double pulses = double.NaN;
    private double unsteadyUntil;
    private double spanMetres;
    private double speedMps = double.NaN;
    private double spanStart = double.NaN;
    private double movedAt;

    public bool Standing { get; private set; }

    public Move Step(AuxSample sample)
    {
        double step = double.IsNaN(sample.WheelPulses + pulses) ? 0 : (sample.WheelPulses - pulses) * metresPerPulse;
        pulses = double.IsNaN(sample.WheelPulses) ? pulses : sample.WheelPulses;
        spanMetres = spanMetres + step;
        spanStart = double.IsNaN(spanStart) ? sample.Seconds : spanStart;
        movedAt = step != 0 || double.IsNaN(sample.WheelPulses) ? sample.Seconds : movedAt;
        Standing = sample.Seconds - movedAt > 1;
        if (sample.Seconds - spanStart is >= SpanSeconds and double seconds)
        {
            bool steady =
                Math.Abs((spanMetres / seconds) - speedMps) <= (SteadyMps2 * seconds) + (2 * metresPerPulse / seconds);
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
