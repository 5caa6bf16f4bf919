namespace Odometry.Diagnostics.Tests;

/// <summary>Test signals at 2 kHz, in cycles of 100 samples.</summary>
internal static class Wave
{
    public const int RateHz = 2000,
        Samples = 100;

    public static double Gauss(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static double Sine(double hertz, double seconds, double phase = 0) =>
        Math.Sin((2 * Math.PI * hertz * seconds) + phase);

    public static float[] Cycle(int number, Func<double, double> signal, int samples = Samples)
    {
        float[] cycle = new float[samples];
        for (int i = 0; i < samples; i++)
        {
            cycle[i] = (float)signal(((number * samples) + i) / (20.0 * samples));
        }

        return cycle;
    }

    /// <summary>
    /// A view after five cycles of a tone of the given spread, an offset, and a noise that every cycle repeats, so that
    /// its level is exact.
    /// </summary>
    public static SignalView View(
        double noise,
        double spread = 0,
        double offset = 0,
        int seed = 1,
        double hertz = 20,
        double phase = 0
    )
    {
        var view = new SignalView(Samples);
        for (int cycle = 0; cycle < 5; cycle++)
        {
            view.Update(Noisy(noise, spread, offset, seed, hertz, phase), cycle > 0);
        }

        return view;
    }

    public static float[] Noisy(
        double noise,
        double spread = 0,
        double offset = 0,
        int seed = 1,
        double hertz = 20,
        double phase = 0
    )
    {
        var random = new Random(seed);
        return Cycle(0, t => offset + (noise * random.Gauss()) + (Math.Sqrt(2) * spread * Sine(hertz, t, phase)));
    }

    /// <summary>A floor that has learnt one noise and now sees another.</summary>
    public static NoiseFloor Floor(double usual = 1, double now = 1)
    {
        var floor = new NoiseFloor();
        Repeat(NoiseFloor.LearningCycles, () => floor.Update(View(usual)));
        floor.Update(View(now));
        return floor;
    }

    /// <summary>A view with exactly these figures, for the edge of a threshold.</summary>
    public static SignalView Exact(double noise, double spread, double mean = 100, bool white = true, int seed = 1) =>
        View(1, seed: seed)
            .With(nameof(SignalView.Noise), noise)
            .With(nameof(SignalView.Spread), spread)
            .With(nameof(SignalView.CycleSpread), spread)
            .With(nameof(SignalView.Mean), mean)
            .With(nameof(SignalView.NoiseIsWhite), white);

    public static NoiseFloor Ratio(double ratio) => new NoiseFloor().With(nameof(NoiseFloor.Ratio), ratio);

    public static void Repeat(int times, Action action) => Enumerable.Range(0, times).ToList().ForEach(_ => action());

    /// <summary>The first cycle, counted from 1, for which a step is true; 0 if none is.</summary>
    public static int First(int cycles, Func<int, bool> step) =>
        Enumerable.Range(1, cycles).FirstOrDefault(cycle => step(cycle - 1));

    private static T With<T>(this T owner, string property, object value)
    {
        typeof(T).GetProperty(property)!.SetValue(owner, value);
        return owner;
    }
}
