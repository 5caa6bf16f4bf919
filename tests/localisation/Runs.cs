using Odometry.Host.Positioning;
using Odometry.Localisation.Gnss;
using Odometry.Localisation.TrackMaps;
using Odometry.Localisation.Turnouts;
using Odometry.Simulator;
using Odometry.Unit;

namespace Odometry.Localisation.Tests;

/// <summary>Synthetic runs over a network of two passing loops.</summary>
internal static class Runs
{
    public static readonly Network Line = new(2);
    public static readonly TrackMap Map = Maps.Parse(Line.GeoJson());
    public static readonly string[] ByLoop = ["line0", "loop0", "line1", "main1", "line2"];
    public static readonly string[] ByMain = ["line0", "main0", "line1", "loop1", "line2"];

    private static readonly Lazy<References[]> Surveys = new(() =>
        [
            Survey(Over(ByLoop, 40, SpeedProfile.From(15).Hold(75), 11)),
            Survey(Over(ByMain, 1160, SpeedProfile.From(-19).Hold(59), 12)),
        ]
    );

    /// <summary>
    /// One survey to the east over one route, and one to the west, with the rear leading, over the other.
    /// </summary>
    public static References Both =>
        new(
            [.. Surveys.Value.SelectMany(survey => survey.Signatures)],
            [.. Surveys.Value.SelectMany(survey => survey.Stretches)]
        );

    public static References OfLoopRoute => Surveys.Value[0];

    public static Scenario Over(string[] tracks, double start, SpeedProfile profile, ulong seed = 1) =>
        Examples.ByName["station"] with
        {
            Profile = profile,
            Run = new NetworkRun(Line, tracks, start),
            Seed = seed,
            SampleRateHz = 2000,
        };

    public static TrackPosition StartOf(Scenario scenario) => scenario.Run!.At(0) with { ErrorMetres = 1 };

    public static References Survey(Scenario scenario, TrackPosition? start = null, string[]? route = null)
    {
        var survey = new SurveyRun(
            scenario.Configuration,
            Map,
            route ?? scenario.Run!.Tracks,
            start ?? StartOf(scenario),
            "run"
        );
        Play(scenario, survey.Step);
        return survey.Finish();
    }

    public static void Play(Scenario scenario, Action<OdometryReport, CycleSamples> onCycle)
    {
        using var recording = new SimulatedRecording(scenario);
        OdometryUnit unit = new(scenario.Configuration, scenario.SampleRateHz);
        float[] frames = new float[4 * scenario.Frames];
        unit.Feed(frames.AsSpan(0, recording.Read(frames)), report => onCycle(report, unit.Cycle));
    }

    public static List<(double Seconds, TrackPosition? Position)> Replay(Scenario scenario, PositionInputs inputs)
    {
        using var positioner = new Positioner(scenario.Configuration, inputs);
        List<(double, TrackPosition?)> rows = [];
        Play(scenario, (report, samples) => rows.Add((report.TimeSeconds, positioner.Step(report, samples))));
        return rows;
    }

    /// <summary>
    /// Fails on any wrong claim. Returns the share of the rows with a claim, and their error at the 95th percentile.
    /// </summary>
    public static (double Located, double Error) AssertContained(
        Scenario scenario,
        IEnumerable<(double Seconds, TrackPosition? Position)> rows,
        double fromSeconds = 3
    )
    {
        (double Seconds, TrackPosition? Position, double Error)[] all =
        [
            .. rows.Select(row =>
                (
                    row.Seconds,
                    row.Position,
                    row.Position is { } claim
                        ? Math.Abs(
                            (scenario.Run!.DistanceTo(claim.Track, claim.OffsetMetres) ?? double.PositiveInfinity)
                                - scenario.Profile.At(row.Seconds).Metres
                        )
                        : 0
                )
            ),
        ];
        Assert.That(
            all.Where(row => row.Position is not null && !(row.Error <= row.Position.ErrorMetres)).Take(3),
            Is.Empty,
            "wrong positions"
        );
        double[] errors =
        [
            .. all.Where(row => row.Seconds >= fromSeconds && row.Position is not null)
                .Select(row => row.Error)
                .Order(),
        ];
        return (
            (double)errors.Length / all.Count(row => row.Seconds >= fromSeconds),
            errors.ElementAtOrDefault((int)(0.95 * errors.Length))
        );
    }

    /// <summary>A fix every 0.4 s, a metre beside the track.</summary>
    public static List<GnssFix> Fixes(
        Scenario scenario,
        Func<double, (double North, FixQuality Quality)>? spoil = null
    ) =>
        [
            .. from tick in Enumerable.Range(0, (int)(scenario.Profile.Seconds / 0.4))
            let point = scenario.Run!.PointAt(scenario.Profile.At(0.4 * tick).Metres)
            let error = spoil?.Invoke(0.4 * tick) ?? (0, FixQuality.Precise)
            select new GnssFix(
                0.4 * tick,
                Network.OnEarth((point.X + (0.1 * Math.Sin(tick)), point.Y + 1 + error.North)),
                error.Quality
            ),
        ];
}
