using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using Odometry.Contracts;
using Odometry.Unit.Configuration;

namespace Odometry.Simulator;

/// <summary>
/// A piece of a campaign as a JSON file. It keeps each run's own figures, so their sums do not depend on the split.
/// </summary>
/// <param name="Version">The version of the file's form.</param>
/// <param name="Build">The program that ran it. Another one may give other results for the same seeds.</param>
/// <param name="Plan">The whole campaign.</param>
/// <param name="Shard">Which piece of it this is.</param>
/// <param name="Runs">The piece's runs, in the order of their seeds.</param>
internal sealed record CampaignPiece(
    int Version,
    string Build,
    CampaignPlan Plan,
    Shard Shard,
    IReadOnlyList<RunResult> Runs
)
{
    private const int PresentVersion = 1;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false) },
        IgnoreReadOnlyProperties = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static CampaignPiece Of(Campaign campaign, Shard shard) =>
        new(
            PresentVersion,
            typeof(Campaign).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion,
            campaign.Plan,
            shard,
            campaign.Runs
        );

    /// <exception cref="InputException">The file is not a whole piece of a version that is known.</exception>
    public static CampaignPiece Read(string path)
    {
        using Stream stream = InputFile.Open(path);
        CampaignPiece? piece;
        try
        {
            piece = JsonSerializer.Deserialize<CampaignPiece>(stream, Json);
        }
        catch (JsonException error)
        {
            throw new InputException(
                $"{path}: not a file of campaign --json, or a damaged one, at {error.Path}",
                error
            );
        }

        if (piece is { Version: not PresentVersion })
        {
            throw new InputException($"{path}: version {piece.Version}; this program reads version {PresentVersion}");
        }

        return piece is not null && piece.IsWhole()
            ? piece
            : throw new InputException($"{path}: the file does not hold the runs of the piece that it names");
    }

    public void Write(Stream stream) => JsonSerializer.Serialize(stream, this, Json);

    private static bool IsSound(RunResult? run) =>
        run is not null && run.Faults.All(fault => fault is { Sensor: >= 0 and < CycleSamples.MaxSensorCount });

    private bool IsWhole() =>
        Plan.IsPossible()
        && Shard.Fits(Plan.Runs)
        && Runs.All(IsSound)
        && Runs.Select(run => run.Seed).SequenceEqual(Plan.Seeds(Shard));
}
