namespace Odometry.Localisation.Turnouts;

/// <summary>A route as a hidden Markov model, at one observation (Geistler 4.4.2).</summary>
/// <param name="Turnout">The turnout that it expects.</param>
/// <param name="Forward">Its forward variable so far, or for a new model its starting probability.</param>
/// <param name="Emission">The probability that this turnout is classified as itself.</param>
internal sealed record RouteModel<T>(T Turnout, double Forward, double Emission)
{
    /// <summary>
    /// Eq. 4.14 and 4.15. The map allows one successor on a route, so the transition probability is 1.
    /// </summary>
    public double Production => Forward * Emission;
}

/// <summary>Chooses the models that are worth following after an observation.</summary>
internal static class ModelSelection
{
    /// <summary>The best models by eq. 4.17, each with that probability and with its share among the chosen.</summary>
    public static (RouteModel<T> Model, double Probability, double Share)[] Choose<T>(
        IEnumerable<RouteModel<T>> models,
        IReadOnlyDictionary<T, double> posteriors,
        int count
    )
    {
        (RouteModel<T> Model, double Probability)[] best =
        [
            .. models
                .Select(model => (model, Probability: model.Production * posteriors.GetValueOrDefault(model.Turnout)))
                .OrderByDescending(entry => entry.Probability)
                .Take(count),
        ];
        double total = best.Sum(entry => entry.Probability);
        return [.. best.Select(entry => (entry.Model, entry.Probability, entry.Probability / total))];
    }
}
