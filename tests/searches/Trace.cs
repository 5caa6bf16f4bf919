using Odometry.Diagnostics;
using Odometry.Recordings.Signals;
using Odometry.Simulator;
using Odometry.Simulator.Conditions;
using Odometry.Unit;

namespace Odometry.Searches;

/// <summary>
/// One run as CSV, a row a cycle: the truth, what the unit publishes, and what each channel tells the voter. The
/// verdict goes to the notes.
/// </summary>
internal sealed class Trace(TextWriter output, TextWriter notes)
{
    private readonly SpeedGained gained = new();
    private bool hasHeader;

    public void Of(Scenario scenario, bool hostClock)
    {
        notes.WriteLine(
            $"{scenario.SampleRateHz} Hz, {scenario.Profile.Seconds:0.0} s, {scenario.Configuration.Vehicle}, {scenario.Configuration.Magnetic}"
        );
        if (scenario.Configuration.Inertial is not null)
        {
            notes.WriteLine($"{scenario.Configuration.Track}\n{scenario.Inertial}");
        }

        notes.WriteLine(
            "Faults: " + string.Join("; ", scenario.Faults.Select(Campaign.Describe).DefaultIfEmpty("none"))
        );
        notes.WriteLine("Conditions: " + ConditionNames.Of(ConditionNames.In(scenario)));
        foreach (object? model in Strengths(scenario).Where(model => model is not null))
        {
            notes.WriteLine($"  {model}");
        }

        var trial = new Trial(scenario, report => Write(report, scenario.TruthAt(report.TimeSeconds)), hostClock);
        Conclude(trial.Verdict);
    }

    /// <summary>Replays a folder's recording.wav with its unit.toml, as far as its truth.csv reaches.</summary>
    public void Of(string folder)
    {
        var configuration = UnitConfiguration.Load(Path.Join(folder, "unit.toml"));
        var reference = ReferenceRun.Load(Path.Join(folder, "truth.csv"));
        using var recording = Recording.Open(Path.Join(folder, "recording.wav"), configuration.Wiring);
        var unit = new OdometryUnit(configuration, recording.SampleRateHz);
        var verdict = new Verdict();
        void Observe(OdometryReport report)
        {
            if (reference.At(report.TimeSeconds) is (double speedMps, double metres))
            {
                var truth = new Kinematics(metres, speedMps, 0);
                verdict.Add(report, truth);
                Write(report, truth);
            }
        }

        float[] block = new float[4096 * recording.SamplesPerFrame];
        for (int count; (count = recording.Read(block)) > 0; )
        {
            unit.Feed(block.AsSpan(0, count), Observe);
        }

        Conclude(verdict);
    }

    /// <summary>What describes each condition; null for one that is absent.</summary>
    public static object?[] Strengths(Scenario scenario) =>
        [
            scenario.Bandwidth,
            scenario.Wheel,
            scenario.Motor,
            .. scenario.SystemChanges,
            scenario.RectifierRipple > 0 ? $"Rectifier ripple {scenario.RectifierRipple:0.000}" : null,
            scenario.Joints,
            .. scenario.WoodenSleepers,
            .. scenario.Bridges,
            .. scenario.Curves,
            scenario.SlowTrain,
        ];

    private static (string Name, object? Value)[] Ends(string name, Interval? bounds) =>
        [(name + "_min", bounds?.Min), (name + "_max", bounds?.Max)];

    private static (string Name, object? Value)[] Motion(BoundedSpeed speed, DistanceCounters distance) =>
        [
            ("v", speed.EstimateMps),
            .. Ends("v", speed.BoundsMps),
            ("d", distance.EstimateMetres),
            ("d_min", distance.MinMetres),
            ("d_max", distance.MaxMetres),
            ("d_res", distance.ResolutionMetres),
        ];

    private static IEnumerable<(string Name, object? Value)> Channel(string prefix, ChannelReading reading)
    {
        InertialReading inertial = reading.Inertial;
        (string Name, object? Value)[] cells =
        [
            ("status", reading.Status),
            .. Motion(reading.Speed, reading.Distance),
            ("acc", reading.AccelerationMps2),
            ("quality", reading.Quality),
            ("rests_on", (int)reading.RestsOn),
            ("implausible", reading.Implausible),
            ("inertial", inertial.Status),
            .. Ends("without", inertial.WithoutAccelerometerMps),
            ("step_share", inertial.StepShare),
            ("discrepancy", inertial.DiscrepancyMps),
            .. Ends("acc", inertial.MeanAccelerationMps2),
            .. Ends("from_standstill", inertial.FromStandstillMps),
        ];
        return cells.Select(cell => (prefix + cell.Name, cell.Value));
    }

    private static string Text(object? value) =>
        value switch
        {
            double number => $"{number:F4}",
            bool flag => flag ? "1" : "0",
            _ => $"{value}",
        };

    private void Write(OdometryReport report, Kinematics truth)
    {
        (string Name, object? Value)[] cells =
        [
            ("t", report.TimeSeconds),
            ("true_v", truth.SpeedMps),
            ("true_d", truth.Metres),
            ("true_acc", gained.Add(report.Sequence, truth.SpeedMps)),
            ("tolerance", Verdict.EtcsToleranceMps(truth.SpeedMps)),
            ("state", report.State),
            .. Motion(report.Speed, report.Distance),
            ("acc", report.AccelerationMps2),
            .. Ends("acc", report.AccelerationBoundsMps2),
            ("standstill", report.Standstill),
            ("direction", report.Direction),
            ("faults", FaultCatalogue.Names(report.Faults, report.ExtendedFaults)),
            .. Channel("a_", report.ChannelA),
            .. Channel("b_", report.ChannelB),
        ];
        if (!hasHeader)
        {
            output.WriteLine(string.Join(',', cells.Select(cell => cell.Name)));
            hasHeader = true;
        }

        output.WriteLine(string.Join(',', cells.Select(cell => Text(cell.Value))));
    }

    private void Conclude(Verdict verdict)
    {
        notes.WriteLine($"Hazardous cycles: {verdict.Hazards} {verdict.FirstHazard}");
        notes.WriteLine($"Cycles with a miss by a channel: {verdict.ChannelMisses} {verdict.FirstChannelMiss}");
        notes.WriteLine(
            $"Interval within SUBSET-041: {verdict.Tally.NarrowAtAnySpeed}; "
                + $"over 5 m + 5 % by {verdict.BoundsOverMetres:0.0} m; "
                + $"direction after {verdict.Tally.DirectionAfterMetres:0.00} m"
        );
    }
}
