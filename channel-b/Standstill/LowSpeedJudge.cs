using Odometry.ChannelB.Magnetic;
using Odometry.Contracts;

namespace Odometry.ChannelB.Standstill;

/// <summary>Weighs the coils and the field below the range of a lock: is the vehicle slow, and does it stand?</summary>
internal sealed class LowSpeedJudge
{
    /// <summary>Evidence that began when the vehicle could not be slow counts only after this long: no stretch of track hides everything for so long.</summary>
    private const int DoubtedCycles = 20 * CycleSamples.CyclesPerSecond;

    private readonly FieldLog log = new();
    private readonly ForeignField foreign;
    private readonly StandstillProof proof;
    private readonly CrawlGauge? frontGauge,
        rearGauge;
    private readonly VehicleLimits vehicle;
    private int evidentCycles,
        fastCycles,
        returningCycles,
        blindedCycles;
    private bool doubted,
        everSlow,
        everMoved,
        fieldWasRich;

    public LowSpeedJudge(EddySettings? eddy, MagneticSettings? magnetic, VehicleLimits vehicle, Interval pitchMetres)
    {
        this.vehicle = vehicle;
        foreign = new ForeignField(log);
        proof = new StandstillProof(log, foreign, magnetic?.TractionHz == 0);
        if (eddy is not null)
        {
            (frontGauge, rearGauge) = (
                new CrawlGauge(eddy.HighpassHz, pitchMetres.Max),
                new CrawlGauge(eddy.HighpassHz, pitchMetres.Max)
            );
        }
    }

    /// <summary>The most that the size of the speed was <see cref="CrawlGauge.AgeSeconds"/> ago; infinite unless the vehicle is slow.</summary>
    public double BoundMps { get; private set; }

    /// <summary>The coils' guess of that size; 0 without one.</summary>
    public double LikelyMps { get; private set; }

    public Rest Rest { get; private set; }

    /// <summary>Every usable coil shows only noise, and there is one.</summary>
    public bool CoilsSilent { get; private set; }

    /// <summary>The field's changes are those of something else that passes.</summary>
    public bool FieldIsForeign { get; private set; }

    /// <summary>How far the vehicle may have crept from its anchor.</summary>
    public double CreepMetres => proof.Creep;

    /// <summary>The creep of an anchor that has been given up in this cycle.</summary>
    public double ReleasedMetres { get; private set; }

    public double SteadySeconds => proof.SteadyCycles * CycleSamples.CycleSeconds;

    /// <summary>The speed, and the time since the start, at which a start at the jerk limit shows in the field at the latest.</summary>
    public (double SpeedMps, double Seconds) UnseenStart(double fieldAgeSeconds)
    {
        double jerk = vehicle.MaxJerkMps3,
            seconds = Math.Cbrt(6 * StandstillProof.UnseenMetres / jerk) + fieldAgeSeconds;
        double ramp = Math.Min(seconds, vehicle.MaxAccelerationMps2 / jerk);

        // Nothing is gained by claiming less than a standstill promises.
        return (Math.Max(0.55, jerk * ramp * (seconds - (ramp / 2))), seconds);
    }

    public void Step(CycleSamples samples, Magnetometer front, Magnetometer rear, Interval speedMps, bool locked)
    {
        // A break in the samples blinds the gauges for a second. That does not make the track under a standing vehicle unknown again.
        bool broken = samples.SampleGapSeconds > 0 || samples.Usable == Sensors.None;
        blindedCycles =
            broken && (Rest == Rest.Still || blindedCycles > 0)
                ? 2 * CycleSamples.CyclesPerSecond
                : Math.Max(0, blindedCycles - 1);
        log.Add(front, rear);
        double coils = Coils(samples);
        Rest =
            coils <= (frontGauge?.SilentMps ?? 0) * 2 || double.IsNaN(coils) || Rest == Rest.Still
                ? proof.Check()
                : Rest.No;
        Rest = Rest == Rest.InPlace && !(coils < double.PositiveInfinity) ? Rest.No : Rest;
        ReleasedMetres = Rest == Rest.No ? proof.Creep : 0;
        if (Rest == Rest.No)
        {
            proof.Release();
        }

        FieldIsForeign = Rest == Rest.InPlace;
        BoundMps = Accept(Evidence(coils, locked), speedMps, locked);
        FieldIsForeign &= double.IsFinite(BoundMps);
        returningCycles =
            CoilsSilent && double.IsInfinity(BoundMps) ? CrawlGauge.WindowCycles : Math.Max(0, returningCycles - 1);
        everMoved |= locked || (everSlow && blindedCycles == 0 && double.IsInfinity(BoundMps) && !double.IsNaN(coils));
        fieldWasRich =
            !everMoved
            || (fieldWasRich && (double.IsFinite(BoundMps) || blindedCycles > 0) && !locked)
            || (!double.IsInfinity(BoundMps) && proof.FieldIsRich());
        if (
            Rest == Rest.No
            && BoundMps <= (frontGauge?.SilentMps ?? 0) * 2 + (double.IsNaN(coils) ? 1 : 0)
            && fieldWasRich
            && proof.Steady()
        )
        {
            proof.Anchor();
            Rest = Rest.Still;
        }
    }

    /// <summary>The higher of the coils' bounds, unless one has none, as under a track circuit; NaN without a usable coil.</summary>
    private double Coils(CycleSamples samples)
    {
        bool useFront = samples.Usable.HasFlag(Sensors.FrontCoil),
            useRear = samples.Usable.HasFlag(Sensors.RearCoil);
        if (frontGauge is null || rearGauge is null)
        {
            return double.NaN;
        }

        frontGauge.Step(samples[0], useFront);
        rearGauge.Step(samples[1], useRear);
        everSlow &= !frontGauge.CutOff || !rearGauge.CutOff;
        CoilsSilent = frontGauge.Silent || rearGauge.Silent;
        (double lower, double higher) = (
            Math.Min(frontGauge.BoundMps, rearGauge.BoundMps),
            Math.Max(frontGauge.BoundMps, rearGauge.BoundMps)
        );
        LikelyMps =
            useFront && useRear
                ? Math.Min(frontGauge.LikelyMps, rearGauge.LikelyMps)
                : Math.Max(frontGauge.LikelyMps, rearGauge.LikelyMps);
        return !useFront && !useRear ? double.NaN
            : double.IsFinite(higher) && Rest == Rest.No ? higher
            : lower;
    }

    private double Evidence(double coils, bool locked)
    {
        if (double.IsNaN(coils))
        {
            // The field alone: its gauge is too coarse to be trusted below walking pace.
            return Rest == Rest.Still ? 1 : Math.Max(1, FieldGauge.BoundMps(log));
        }

        if (Rest != Rest.No)
        {
            return Math.Min(coils, 2 * frontGauge!.SilentMps);
        }

        if (!CoilsSilent)
        {
            // At a walking pace the rear sensor cannot repeat the front one so soon, so a lock on that field would be false.
            FieldIsForeign = double.IsFinite(coils) && LikelyMps < 1 && everSlow && !locked && foreign.Dominates();

            // Fasteners that come back into view fill only a part of the gauge's window, which makes them look slow.
            return returningCycles > 0 ? double.PositiveInfinity : coils;
        }

        // At power-up a passing train cannot be told from own motion over hidden fasteners.
        double field = FieldGauge.BoundMps(log);
        FieldIsForeign = field > 2 * coils && everSlow && !locked && foreign.Dominates();
        return FieldIsForeign ? coils : Math.Max(coils, field);
    }

    /// <summary>A signal that vanishes at speed is no stop: the evidence must begin at a speed that fits it.</summary>
    private double Accept(double evidence, Interval speedMps, bool locked)
    {
        if (double.IsInfinity(evidence))
        {
            evidentCycles = 0;
            doubted &= !locked && ++fastCycles < CycleSamples.CyclesPerSecond;
            return evidence;
        }

        fastCycles = 0;
        bool fits = speedMps.Overlaps(
            Interval.Around(0, evidence + (CoilsSilent ? 0 : vehicle.MaxAccelerationMps2 * CrawlGauge.AgeSeconds))
        );
        doubted = !fits || (doubted && !locked && ++evidentCycles < DoubtedCycles);
        everSlow |= !doubted;
        return doubted ? double.PositiveInfinity : evidence;
    }
}
