using Odometry.Contracts;
using Odometry.Localisation;
using Odometry.Localisation.Evidence;
using Odometry.Localisation.Gnss;
using Odometry.Localisation.Odometers;
using Odometry.Localisation.Tracking;
using Odometry.Unit;

namespace Odometry.Host.Positioning;

/// <summary>
/// Feeds a locator in the order of time: from the voter's reports, or without rail sensors from the wheel or the fixes.
/// </summary>
internal sealed class Positioner : IDisposable
{
    /// <summary>A reading of the wheel or the gyro holds for no longer than this.</summary>
    public const double AuxSeconds = 0.5;

    private readonly UnitConfiguration configuration;
    private readonly Locator locator;
    private readonly ReportOdometer odometer;
    private readonly Timeline<GnssFix> fixes;
    private readonly Timeline<Mark> marks;
    private readonly Timeline<AuxSample> aux;
    private AuxSample? lastAux;

    public Positioner(UnitConfiguration configuration, PositionInputs inputs, bool signed = true)
    {
        this.configuration = configuration;
        locator = inputs.Begin(configuration, ReportOdometer.ResolutionMetres, signed);
        odometer = new ReportOdometer(configuration.Vehicle);
        fixes = new(inputs.Fixes, fix => fix.Seconds);
        marks = new(inputs.Marks, mark => mark.Seconds);
        aux = new(inputs.Aux, sample => sample.Seconds);
    }

    /// <summary>
    /// The position of each fix, from the fixes alone. A row has one only while its own fix supports it, so dead
    /// reckoning claims nothing.
    /// </summary>
    public static IEnumerable<(double Seconds, TrackPosition? Position)> ByFixes(
        UnitConfiguration configuration,
        PositionInputs inputs
    )
    {
        using var positioner = new Positioner(configuration, inputs, signed: false);
        Locator locator = positioner.locator;
        var odometer = new FixOdometer(inputs.Map.Projection, configuration.Vehicle);
        foreach (GnssFix fix in inputs.Fixes)
        {
            positioner.TakeAux(fix.Seconds, standing: false);
            locator.Advance(odometer.Step(fix), fix.Seconds, null);
            yield return (fix.Seconds, locator.AddFix(fix, 0) ? locator.Tracker.Claim() : null);
        }
    }

    /// <summary>
    /// The position from the wheel and the gyro: at each fix, or without fixes at each of their rows.
    /// </summary>
    public static IEnumerable<(double Seconds, TrackPosition? Position)> ByWheel(
        UnitConfiguration configuration,
        PositionInputs inputs,
        double metresPerPulse
    )
    {
        using var positioner = new Positioner(configuration, inputs with { Aux = [], Fixes = [] });
        using var fixes = new Timeline<GnssFix>(inputs.Fixes, fix => fix.Seconds);
        Locator locator = positioner.locator;
        var odometer = new WheelOdometer(metresPerPulse);
        foreach (AuxSample sample in inputs.Aux)
        {
            Move move = odometer.Step(sample);
            double speed =
                positioner.lastAux is { } last && sample.Seconds > last.Seconds
                    ? move.Metres / (sample.Seconds - last.Seconds)
                    : 0;
            positioner.AddAux(sample, odometer.Standing);
            locator.Advance(move, sample.Seconds, null);
            positioner.AddDueEvents(sample.Seconds, speed);
            foreach (GnssFix fix in fixes.Until(sample.Seconds))
            {
                double since = speed * (sample.Seconds - fix.Seconds);
                locator.AddFix(fix, since);
                TrackPosition? now = sample.WheelPulses is null ? null : locator.Tracker.Claim();
                yield return (
                    fix.Seconds,
                    now is null ? null : now with { ErrorMetres = now.ErrorMetres + Math.Abs(since) }
                );
            }

            if (inputs.Fixes.Count == 0)
            {
                yield return (sample.Seconds, sample.WheelPulses is null ? null : locator.Tracker.Claim());
            }
        }

        foreach (GnssFix fix in fixes.Until(double.MaxValue))
        {
            yield return (fix.Seconds, null);
        }
    }

    /// <summary>The position at the end of a cycle; null while it is uncertain or the report is not valid.</summary>
    public TrackPosition? Step(OdometryReport report, CycleSamples? samples)
    {
        double now = report.TimeSeconds;
        TakeAux(now, report.Standstill);
        bool first = !odometer.Begun;
        if (odometer.Step(report) is Move move)
        {
            locator.Advance(move, now, report.Valid && !first ? samples : null);
            AddDueEvents(now, report.Speed.EstimateMps, report.Speed.BoundsMps.Width, report.Valid);
        }

        return report.Valid ? locator.Tracker.Claim() : null;
    }

    /// <summary>
    /// Takes in a row of the gyro. A caller that reads the rows itself gives each one before the step of its cycle.
    /// </summary>
    public void AddAux(AuxSample sample, bool standing)
    {
        double? seconds = sample.Seconds - lastAux?.Seconds;
        double? meanRateDps = (sample.YawRateDps + lastAux?.YawRateDps) / 2;
        if (seconds <= AuxSeconds && meanRateDps is double rateDps)
        {
            locator.Gyro.Turn(rateDps, seconds.Value, standing);
        }
        else
        {
            locator.Gyro.MarkGap(sample.Seconds);
        }

        lastAux = sample;
    }

    public void Dispose() => Array.ForEach<IDisposable>([fixes, marks, aux], timeline => timeline.Dispose());

    private void TakeAux(double now, bool standing)
    {
        foreach (AuxSample sample in aux.Until(now))
        {
            AddAux(sample, standing);
        }

        if (now - lastAux?.Seconds > AuxSeconds)
        {
            locator.Gyro.MarkGap(now);
        }
    }

    /// <summary>
    /// Events that fell into the start-up are older than a cycle. A fix is then dropped, and a mark answers for the
    /// distance since.
    /// </summary>
    private void AddDueEvents(double now, double speedMps, double speedUncertaintyMps = 0, bool valid = true)
    {
        foreach (GnssFix fix in fixes.Until(now).Where(fix => valid && now - fix.Seconds < AuxSeconds))
        {
            locator.AddFix(fix, speedMps * (now - fix.Seconds));
        }

        foreach (Mark mark in marks.Until(now))
        {
            double age = now - mark.Seconds;
            double uncertainty = age * (speedUncertaintyMps + (configuration.Vehicle.MaxAccelerationMps2 * age / 2));
            locator.AddMark(
                mark with
                {
                    Position = mark.Position with { ErrorMetres = mark.Position.ErrorMetres + uncertainty },
                },
                speedMps * age
            );
        }
    }
}
