using System.Numerics;
using FftFlat;

namespace Odometry.ChannelB.Magnetic.Whitening;

/// <summary>One wave of the aligned and whitened profiles.</summary>
/// <param name="Wavenumber">In radians a cell.</param>
/// <param name="Level">The power of the level.</param>
/// <param name="Residual">The power of the residual.</param>
/// <param name="Turned">The shared power times the angle by which the trailing sensor's wave is turned.</param>
internal readonly record struct Wave(double Wavenumber, double Level, double Residual, double Turned)
{
    /// <summary>
    /// Waves of 0.18 m. Shorter ones fade before they reach a sensor, so what both show there is not the track's.
    /// </summary>
    private const double TrackWavenumber = 2 * Math.PI * 5.6 * PassageRefiner.CellMetres;

    public bool CanBeTrack => Wavenumber < TrackWavenumber;

    /// <summary>The track's power: the level without its part of the sensors' own noise.</summary>
    public double Shared => CanBeTrack ? Level - (Residual / 4) : 0;
}

/// <summary>The spectrum of the whitened profiles. It is flat enough to need no taper.</summary>
internal sealed class FieldSpectrum
{
    public const int MaxCells = 256;
    public const int Bins = (MaxCells / 2) - 1;

    private readonly RealFourierTransform transform = new(MaxCells);
    private readonly double[] residual = new double[MaxCells + 2];
    private readonly double[] level = new double[MaxCells + 2];
    private readonly Wave[] waves = new Wave[Bins];

    public ReadOnlySpan<Wave> Waves => waves;

    /// <summary>How many bins count as one, because the profiles were shorter than the transform.</summary>
    public double Redundancy { get; private set; }

    public static double Wavenumber(int bin) => 2 * Math.PI * (bin + 1) / MaxCells;

    public void Take(AlignedField field)
    {
        ReadOnlySpan<Complex> residuals = Transform(field.Residual, residual)[1..];
        ReadOnlySpan<Complex> levels = Transform(field.Level, level)[1..];
        Redundancy = (double)MaxCells / field.Level.Length;
        for (int bin = 0; bin < Bins; bin++)
        {
            double turned = (residuals[bin] * Complex.Conjugate(levels[bin])).Imaginary;
            waves[bin] = new Wave(Wavenumber(bin), Power(levels[bin]), Power(residuals[bin]), turned);
        }
    }

    private static double Power(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    private Span<Complex> Transform(ReadOnlySpan<double> cells, double[] buffer)
    {
        Array.Clear(buffer);
        cells.CopyTo(buffer);
        return transform.Forward(buffer);
    }
}
