using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic.Whitening;

/// <summary>
/// Measures the passages of a lock with each wave weighted by how well the sensors have lately agreed on it. The
/// filters are learnt from the field before the passage, so they cannot fit its noise. docs/core/noise.md derives the
/// error terms.
/// </summary>
internal sealed class PassageRefiner(Magnetometer front, Magnetometer rear, MagneticSettings settings, TiltLearner tilt)
{
    /// <summary>Below this speed the longest window holds too few cells to learn the filters from.</summary>
    private const double SlowestMps = 5;

    /// <summary>Over a longer time than this, one acceleration no longer describes the motion.</summary>
    private const double LongestWindowSeconds = 1.6;

    /// <summary>Three cells to the shortest wave that the rail shows above the sensors' noise.</summary>
    public const double CellMetres = 0.065;

    /// <summary>Shorter cells would show the errors of interpolation, which whitening then raises.</summary>
    private const double LeastSamplesPerCell = 1.5;

    /// <summary>A passage is at least about half a wave long, so that it always holds a slope.</summary>
    private const int LeastCells = 3;

    /// <summary>The cells that the filters use up around a passage.</summary>
    private const int MarginCells = WhiteningFilter.Order + (2 * SlopeFilter.Reach);

    /// <summary>The share by which the effect of a tilt on one passage may differ from that on the window.</summary>
    private const double TiltEffectTolerance = 0.1;

    // A passage is unlike the window if its power passes the window's by a factor, for the field's changing strength,
    // and by so many standard deviations of a mean over its cells.
    private const double UnlikeFactor = 2;
    private const double UnlikeDeviations = 5;

    // The cells over which the averages forget: the noise changes within metres, its colour and the gain hardly do.
    private const double NoiseMemoryCells = 48;
    private const double SlowMemoryCells = 500;

    /// <summary>The noise is itself an estimate, and its errors lengthen the tails. An empirical margin.</summary>
    private const double VarianceMargin = 1.45;

    /// <summary>
    /// About 4 m, or 30 independent values: two unrelated profiles do not match over these by chance.
    /// </summary>
    private const int CheckedCells = 64;

    private readonly AlignedField field = new(
        front,
        rear,
        settings.SpacingMetres,
        FieldSpectrum.MaxCells + MarginCells
    );
    private readonly TiltWindows tiltWindows = new(front, rear, settings.SpacingMetres, tilt);
    private readonly WhiteningFilter whitening = new();
    private readonly FieldSpectrum spectrum = new();
    private readonly SlopeFilter slope = new();
    private SpeedTrend trend;
    private FadingMean noise;
    private FadingMean colour;
    private FadingMean logGain;
    private double cellSeconds;

    /// <summary>What the whitening filter has left of the window.</summary>
    private double windowPower;

    /// <summary>The most by which a common tone can shift the window.</summary>
    private double pullCells;

    /// <summary>
    /// One less the correlation of the whitened slopes, over the last metres up to the latest passage.
    /// </summary>
    public double Mismatch { get; private set; }

    /// <summary>Whether the vehicle was fast enough for the latest window to hold all its cells.</summary>
    public bool HasFullWindow => FieldSpectrum.MaxCells * cellSeconds <= LongestWindowSeconds;

    /// <summary>Forgets the former lock.</summary>
    public void Begin() => (trend, noise, colour, logGain) = (default, default, default, default);

    /// <summary>Takes in each passage of the lock, with the ratio of the amplitudes if the matcher has one.</summary>
    public void Follow(Passage passage, double? amplitudeRatio)
    {
        trend.Add(passage);
        if (amplitudeRatio is double ratio)
        {
            logGain.Add(Math.Log(ratio), passage.Metres / CellMetres, SlowMemoryCells);
        }
    }

    /// <summary>
    /// The passage of the field that is new, and its newer edge. Null if there is nothing to learn the filters from, or
    /// the new field is unlike what they were learnt from.
    /// </summary>
    /// <param name="aligned">The lock's trajectory in this cycle.</param>
    /// <param name="edgeSeconds">When the trailing sensor passed the end of the newest passage.</param>
    public (Passage Passage, double EdgeSeconds)? Read(Trajectory aligned, double edgeSeconds)
    {
        if (aligned.AbsSpeedMps < SlowestMps)
        {
            noise = default;
            return null;
        }

        cellSeconds = Math.Max(CellMetres / aligned.AbsSpeedMps, LeastSamplesPerCell / front.SampleRateHz);
        double leadSeconds = (AlignedField.LagCells + SlopeFilter.Reach - 0.5) * cellSeconds;
        double latestSeconds = Math.Min(front.RawLatestSeconds, rear.RawLatestSeconds) - leadSeconds;
        int cells = (int)((latestSeconds - edgeSeconds) / cellSeconds);
        double endSeconds = edgeSeconds + (cells * cellSeconds);
        int drawnCells = Math.Max(cells, CheckedCells) + MarginCells;
        if (
            cells is < LeastCells or > FieldSpectrum.MaxCells
            || !TryLearn(edgeSeconds)
            || !field.Draw(aligned, endSeconds + leadSeconds, cellSeconds, drawnCells, Math.Exp(logGain.Value))
        )
        {
            return null;
        }

        field.Apply(whitening);
        Mismatch = SlopeMismatch();
        return Measure(cells) is Shift shift ? (Describe(aligned, shift, edgeSeconds, endSeconds), endSeconds) : null;
    }

    private double SlopeMismatch()
    {
        double residual = 0;
        double level = double.Epsilon;
        for (int i = SlopeFilter.Reach; i < field.Level.Length - SlopeFilter.Reach; i++)
        {
            residual += Math.Pow(slope.At(field.Residual, i), 2);
            level += Math.Pow(slope.At(field.Level, i), 2);
        }

        return residual / ((2 * level) + (residual / 2));
    }

    /// <summary>Fits both filters to the window that ends at the edge, and shows it to the tilt's learner.</summary>
    private bool TryLearn(double edgeSeconds)
    {
        int cells = Math.Min(FieldSpectrum.MaxCells, (int)(LongestWindowSeconds / cellSeconds));
        double endSeconds = edgeSeconds + ((AlignedField.LagCells - 0.5) * cellSeconds);
        if (
            trend.Line is not Trajectory line
            || !field.Draw(line, endSeconds, cellSeconds, cells + WhiteningFilter.Order, Math.Exp(logGain.Value))
            || !whitening.TryFit(field.Residual, field.Level)
        )
        {
            return false;
        }

        field.Apply(whitening);
        spectrum.Take(field);
        if (!slope.TryFit(spectrum.Waves))
        {
            return false;
        }

        windowPower = WhiteningFilter.Power(field.Residual, field.Level);
        double tonePower = windowPower * WhiteningFilter.ToneShare(cells);
        double slopePower = slope.PowerGain * Kernels.Dot(field.Level, field.Level) / cells;
        pullCells = slope.PeakGain * tonePower / (2 * Math.Sqrt(WhiteningFilter.LevelShare) * slopePower);
        var window = new Window(endSeconds, cellSeconds, cells, pullCells / slope.CellsPerRadian);
        tiltWindows.Step(window, whitening, line, Math.Exp(logGain.Value));
        return true;
    }

    /// <summary>The least-squares shift of the whitened passage; null if it is flat or unlike the window.</summary>
    private Shift? Measure(int cells)
    {
        ReadOnlySpan<double> residual = field.Residual.Slice(SlopeFilter.Reach, cells);
        double weight = 0;
        double moment = 0;
        double product = 0;
        for (int i = 0; i < cells; i++)
        {
            double rise = slope.At(field.Level, i + SlopeFilter.Reach);
            weight += rise * rise;
            moment += rise * rise * (i + 0.5);
            product += rise * residual[i];
        }

        double power = WhiteningFilter.Power(residual, field.Level.Slice(SlopeFilter.Reach, cells));
        bool unlike = power > windowPower * (UnlikeFactor + (UnlikeDeviations * Math.Sqrt(2.0 / cells)));
        if (unlike || !double.IsNormal(weight))
        {
            return null;
        }

        if (noise.IsEmpty)
        {
            noise.Add(windowPower, NoiseMemoryCells, NoiseMemoryCells);
        }

        double own = (Kernels.Dot(residual, residual) - (product * product / weight)) / (cells - 1);
        noise.Add(own, cells, NoiseMemoryCells);
        colour.Add(slope.Colour, cells, SlowMemoryCells);
        double variance = VarianceMargin * colour.Value * Math.Max(noise.Value, (noise.Value + own) / 2) / weight;
        return new Shift(product / weight, Math.Sqrt(variance), moment / weight);
    }

    private Passage Describe(Trajectory aligned, Shift shift, double fromSeconds, double toSeconds)
    {
        double spacing = settings.SpacingMetres;
        double end = toSeconds - (shift.CentreCells * cellSeconds);
        double alignedTransit = end - aligned.At(end).TimeBehind(spacing);
        double shiftSeconds = (shift.Cells - (tilt.Radians.Middle * slope.CellsPerRadian)) * cellSeconds;
        double reachSeconds = FieldMatcher.ReachMetres / aligned.AbsSpeedMps;
        double transit = alignedTransit + Math.Clamp(shiftSeconds, -reachSeconds, reachSeconds);
        double mpsPerCell = spacing * cellSeconds / (alignedTransit * alignedTransit);
        double tiltRadians = (tilt.Radians.Width / 2) + (TiltEffectTolerance * Math.Abs(tilt.Radians.Middle));
        double seconds = toSeconds - fromSeconds;
        return new Passage(
            aligned.At(fromSeconds).TimeBehind(spacing / 2),
            aligned.At(toSeconds).TimeBehind(spacing / 2),
            end - (transit / 2),
            (((transit * transit) + (seconds * seconds)) / 12) + FieldMatcher.FilterBlurSeconds2,
            aligned.Direction * spacing / transit,
            mpsPerCell * shift.SigmaCells,
            (mpsPerCell * ((tiltRadians * slope.CellsPerRadian) + pullCells))
                + (spacing / transit * settings.SpacingTolerancePercent / 100)
        )
        {
            TiltMps = mpsPerCell * slope.CellsPerRadian * tiltRadians,
            TiltBoundMps = mpsPerCell * slope.CellsPerRadian * tilt.RandomError.BoundRadians,
            TiltSigmaMps = mpsPerCell * slope.CellsPerRadian * tilt.RandomError.SigmaRadians,
        };
    }

    /// <summary>How much longer the transit was than the trajectory says, and where the weight of that lies.</summary>
    private readonly record struct Shift(double Cells, double SigmaCells, double CentreCells);
}
