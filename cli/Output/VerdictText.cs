using Odometry.Contracts;
using Odometry.Simulator;

namespace Odometry.Cli.Output;

/// <summary>Puts the comparison of a run with its truth into words.</summary>
internal static class VerdictText
{
    public static IEnumerable<(string Name, string Value)> Figures(Tally tally) =>
        [
            ("Valid", tally.Valid.ToString()),
            ("Nominal, above 10 km/h", tally.Nominal.ToString()),
            ("Estimate within SUBSET-041", tally.InEtcs.ToString()),
            ("Estimate within 1 km/h or 1 %", tally.InOcora.ToString()),
            ("Interval within SUBSET-041, above 10 km/h", tally.Narrow.ToString()),
            ("Interval within SUBSET-041, at any speed", tally.NarrowAtAnySpeed.ToString()),
            ("Farthest from a stop without a direction", $"{tally.DirectionAfterMetres:0.00} m"),
            ("Standstill raised while standing", tally.Standstill.ToString()),
            (
                "Growth of each distance bound",
                $"{tally.UncertaintyMetres:0.0} m in {tally.Metres:0} m"
                    + (tally.Metres >= 100 ? $", {100 * tally.UncertaintyMetres / tally.Metres:0.0} %" : "")
            ),
        ];

    public static IEnumerable<(string Name, string Value)> Figures(Verdict verdict) =>
        Figures(verdict.Tally).Append(("Largest distance error", $"{verdict.DistanceErrorMetres:0.00} m"));

    public static string Sentence(Verdict verdict) =>
        verdict.Tally.Valid.Count == 0 && verdict.Hazards == 0 ? "The unit was never valid."
        : verdict.Hazards == 0 ? "The bounds held the truth in every cycle."
        : $"{verdict.Hazards} cycles assert something untrue; first: {verdict.FirstHazard}.";

    public static void Write(Verdict verdict, Action<string> say)
    {
        Write(Figures(verdict), say);
        say("Verdict: " + Sentence(verdict));
    }

    public static void Write(IEnumerable<(string Name, string Value)> figures, Action<string> say)
    {
        foreach ((string name, string value) in figures)
        {
            say($"{name, -46}{value}");
        }
    }
}
