namespace Odometry.ChannelB.Magnetic.Ambiguity;

/// <summary>
/// Takes one wavelength out of a profile, by adding to each cell those half a wave before and after it. A motor's or a
/// wheel's field has a fixed wavelength on the track, whatever the speed. Both profiles pass the same notch, so it adds
/// no shift.
/// </summary>
internal sealed class Notch
{
    // The bank covers the pass band. A tone halfway between two of its notches still loses over 20 dB.
    private const double LeastWavesPerMetre = 1.3;
    private const double StepRatio = 1.2;
    private const int Steps = 10;

    /// <summary>The share by which a tone may be off the notch's wavelength: half a step.</summary>
    public const double Tolerance = (StepRatio - 1) / 2;

    /// <summary>A notch leaves about half of the band, so the same evidence takes twice the length.</summary>
    public const double LengthFactor = 2;

    private readonly double wavesPerMetre;
    private readonly double reachMetres;
    private readonly CombEchoes? echoes;

    private Notch(double wavesPerMetre, double reachMetres)
    {
        this.wavesPerMetre = wavesPerMetre;
        this.reachMetres = reachMetres;

        // The taps 1, 2, 1 repeat the noise as the comb's 1, -2, 1 do, here in metres.
        echoes = reachMetres > 0 ? new CombEchoes(reachMetres, reachMetres) : null;
    }

    /// <summary>Leaves the profile as it is.</summary>
    public static Notch None { get; } = new(0, 0);

    /// <summary>
    /// A wheel has several harmonics, all of them long waves. With its taps close together, a notch weakens them all.
    /// </summary>
    private static Notch AgainstWheel { get; } = new(wavesPerMetre: 1.2, reachMetres: 0.13);

    /// <summary><see cref="None"/>, the notches from the longest wave to the shortest, and the wheel's.</summary>
    public static IReadOnlyList<Notch> Bank { get; } =
    [
        None,
        .. Enumerable
            .Range(0, Steps)
            .Select(i => LeastWavesPerMetre * Math.Pow(StepRatio, i))
            .Select(waves => new Notch(waves, 0.5 / waves)),
        AgainstWheel,
    ];

    /// <summary>The notch that needs the most cells.</summary>
    public static Notch Longest => Bank[1];

    /// <summary>The cells that it needs on either side.</summary>
    public int Reach(double cellMetres) => (int)Math.Round(reachMetres / cellMetres);

    /// <summary>The factor by which it raises the variance of a shift, at lags beyond so many metres.</summary>
    public double Redundancy(double countedMetres) => echoes?.Redundancy(countedMetres) ?? 1;

    /// <summary>
    /// Fills the result from cells that are twice the reach longer. Both may start at the same place.
    /// </summary>
    public void Apply(ReadOnlySpan<double> cells, double cellMetres, Span<double> result)
    {
        int reach = Reach(cellMetres);
        if (reach == 0)
        {
            cells[..result.Length].CopyTo(result);
            return;
        }

        double middle = -2 * Math.Cos(Math.Tau * wavesPerMetre * reach * cellMetres);
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = cells[i] + (middle * cells[i + reach]) + cells[i + (2 * reach)];
        }
    }
}
