using Odometry.Contracts;

namespace Odometry.Cli.Commissioning;

/// <summary>What <c>calibrate</c> says of the accelerometers.</summary>
internal sealed class AccelerometerAdvice(InertialSettings settings, IReadOnlyList<AccelerometerScale> scales)
{
    private readonly AccelerometerScale[] measured = [.. scales.Where(scale => scale.Measured)];

    /// <summary>Each accelerometer's figures, and the scale to configure if one suits all that were measured.</summary>
    public IEnumerable<string> Figures()
    {
        foreach (AccelerometerScale scale in measured)
        {
            yield return $"[inertial] {scale.Key} has {scale.Mps2PerUnit:G4} m/s2 per unit, "
                + $"spread {100 * scale.Spread:0.0} %, "
                + $"and an offset of {scale.OffsetMps2:+0.00;-0.00} m/s2 with the run's median gradient";
        }

        if (measured.Length > 0 && !Mismatched())
        {
            double mean = measured.Average(scale => scale.Mps2PerUnit);
            double percent = 100 * ((mean / settings.Mps2PerUnit) - 1);
            yield return $"[inertial] mps2_per_unit = {mean:G4}   # {percent:+0.0;-0.0} % from {settings.Mps2PerUnit}";
        }
    }

    /// <summary>What a new value of mps2_per_unit does not mend. Any of these fails the check.</summary>
    public IEnumerable<string> Objections()
    {
        foreach (AccelerometerScale scale in scales)
        {
            if (Objection(scale.Finding) is { } objection)
            {
                yield return $"[inertial] {scale.Key} {objection}";
            }

            if (scale.Measured && 100 * scale.Spread > settings.ScaleTolerancePercent)
            {
                yield return $"[inertial] {scale.Key} is not measured closely enough: its spread is beyond "
                    + $"scale_tolerance_percent = {settings.ScaleTolerancePercent}. Record more starts and stops.";
            }

            if (scale.Measured && Math.Abs(scale.OffsetMps2) > settings.MaxOffsetMps2)
            {
                yield return $"[inertial] {scale.Key} has an offset beyond max_offset_mps2 = {settings.MaxOffsetMps2}: "
                    + "level it, or take the offset out ahead of the ADC.";
            }
        }

        if (Mismatched())
        {
            AccelerometerScale odd = measured.MaxBy(scale =>
                Math.Abs(Math.Log(scale.Mps2PerUnit / settings.Mps2PerUnit))
            )!;
            yield return $"[inertial] a and b are mismatched by {DifferencePercent():0.0} %, and {odd.Key} is further "
                + $"from mps2_per_unit = {settings.Mps2PerUnit}. Both need the same range and gain.";
        }
    }

    public static string? Objection(AccelerometerFinding finding) =>
        finding switch
        {
            AccelerometerFinding.TooLittleAcceleration =>
                "cannot be measured: the run has too little acceleration. Record starts and stops "
                    + "at 0.5 m/s2 or more, within the limits of [vehicle].",
            AccelerometerFinding.DoesNotFollow =>
                "does not follow the measured speed: check its input, its supply and the direction of its axis.",
            AccelerometerFinding.Reversed =>
                "is reversed: it reads negative while the signed speed rises. Turn it round, or exchange its wires.",
            _ => null,
        };

    /// <summary>No common scale has both within the tolerance.</summary>
    private bool Mismatched() => measured.Length == 2 && DifferencePercent() > 2 * settings.ScaleTolerancePercent;

    private double DifferencePercent() =>
        100 * ((measured.Max(scale => scale.Mps2PerUnit) / measured.Min(scale => scale.Mps2PerUnit)) - 1);
}
