namespace Odometry.ChannelB.Magnetic.Whitening;

/// <summary>
/// Estimates the slope of the track's own field from the whitened level, with the least error (a Wiener filter). A
/// plain difference would be mostly noise, because whitening raises the short waves in which the track has nothing.
/// </summary>
internal sealed class SlopeFilter
{
    /// <summary>The cells that it needs on either side. More would delay the passages and gain little.</summary>
    public const int Reach = 3;

    /// <summary>For each bin, the response of the difference across each reach.</summary>
    private static readonly double[] Responses =
    [
        .. Enumerable
            .Range(0, FieldSpectrum.Bins * Reach)
            .Select(i => 2 * Math.Sin(((i % Reach) + 1) * FieldSpectrum.Wavenumber(i / Reach))),
    ];

    private readonly double[] taps = new double[Reach];

    /// <summary>The shift that a turn of all waves by one radian looks like.</summary>
    public double CellsPerRadian { get; private set; }

    /// <summary>The residual's power at the waves of the slope, over its mean power.</summary>
    public double Colour { get; private set; }

    /// <summary>The most that it amplifies any wave.</summary>
    public double PeakGain { get; private set; }

    /// <summary>The mean square of the slope, over that of the level.</summary>
    public double PowerGain { get; private set; }

    /// <summary>False if the profiles share nothing.</summary>
    public bool TryFit(ReadOnlySpan<Wave> waves)
    {
        Span<double> equations = stackalloc double[Reach * Reach];
        Array.Clear(taps);
        for (int bin = 0; bin < waves.Length; bin++)
        {
            ReadOnlySpan<double> responses = Responses.AsSpan(bin * Reach, Reach);
            for (int i = 0; i < Reach; i++)
            {
                taps[i] += waves[bin].Shared * waves[bin].Wavenumber * responses[i];
                for (int j = 0; j <= i; j++)
                {
                    equations[(i * Reach) + j] += waves[bin].Level * responses[i] * responses[j];
                }
            }
        }

        if (!Cholesky.TrySolve(equations, taps))
        {
            return false;
        }

        Describe(waves);
        return CellsPerRadian > 0 && Colour > 0;
    }

    /// <summary>The rise for a cell, at a cell that has <see cref="Reach"/> others on either side.</summary>
    public double At(ReadOnlySpan<double> level, int cell)
    {
        double slope = 0;
        for (int i = 1; i <= Reach; i++)
        {
            slope += taps[i - 1] * (level[cell + i] - level[cell - i]);
        }

        return slope;
    }

    private void Describe(ReadOnlySpan<Wave> waves)
    {
        double level = 0;
        double residual = 0;
        double slope = 0;
        double residualAtSlope = 0;
        double turn = 0;
        PeakGain = 0;
        for (int bin = 0; bin < waves.Length; bin++)
        {
            double gain = Kernels.Dot(taps, Responses.AsSpan(bin * Reach));
            double power = gain * gain * waves[bin].Level;
            level += waves[bin].Level;
            residual += waves[bin].Residual;
            slope += power;
            residualAtSlope += power * waves[bin].Residual;
            turn += gain * waves[bin].Shared;
            PeakGain = Math.Max(PeakGain, Math.Abs(gain));
        }

        CellsPerRadian = turn / slope;
        Colour = residualAtSlope * waves.Length / (slope * residual);
        PowerGain = slope / level;
    }
}
