namespace Odometry.Localisation.Turnouts;

/// <summary>
/// The Bayes classifier of Geistler 3.4.8, with the unknown turnout of 3.4.9 as a class at a fixed distance.
/// </summary>
internal static class TurnoutClassifier
{
    /// <summary>
    /// Between a second pass over the same turnout and a pass over another of its type; docs/localisation.md gives the
    /// ranges.
    /// </summary>
    public const double UnknownDistance = 0.19;

    /// <summary>
    /// Where the turnout is known, only its other leg has to be told apart, and that is far less alike.
    /// </summary>
    public const double OtherLegDistance = 0.3;

    /// <summary>
    /// A match can be chance, but rarely. A mismatch is cheap: the turnout may have been rebuilt since the survey.
    /// </summary>
    public const double StrongestMatch = 10;
    public const double StrongestMismatch = -3;

    /// <summary>
    /// The logarithm of the Gaussian likelihood (eq. 3.16) of a class at a distance, over that of the unknown turnout.
    /// </summary>
    /// <remarks>The spread is that which makes half the unknown turnout's distance the strongest match.</remarks>
    public static double LogOdds(double distance, double unknown = UnknownDistance) =>
        Math.Clamp(StrongestMatch * (1 - Math.Pow(distance / unknown, 2)) / 0.75, StrongestMismatch, StrongestMatch);

    /// <summary>
    /// The probability of each class, from the nearest of its references (3.4.7). What is missing from 1 belongs to the
    /// unknown turnout.
    /// </summary>
    public static Dictionary<T, double> Posteriors<T>(IEnumerable<(T Class, double Distance)> references)
        where T : notnull
    {
        Dictionary<T, double> odds = references
            .Where(reference => reference.Distance < UnknownDistance)
            .GroupBy(reference => reference.Class, reference => reference.Distance)
            .ToDictionary(group => group.Key, group => Math.Exp(LogOdds(group.Min())));
        double total = 1 + odds.Values.Sum();
        return odds.ToDictionary(entry => entry.Key, entry => entry.Value / total);
    }
}
