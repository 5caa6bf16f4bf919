namespace Odometry.ChannelB;

/// <summary>
/// One piece of the field passing from one magnetometer to the other. Passages do not overlap on the track.
/// </summary>
/// <param name="StartSeconds">The start of the time that it stands for.</param>
/// <param name="EndSeconds">The end of that time.</param>
/// <param name="Seconds">The moment at which its speed held.</param>
/// <param name="BlurSeconds2">The variance in time of what it averages.</param>
/// <param name="SpeedMps">The signed speed.</param>
/// <param name="SigmaMps">The standard deviation of its random error.</param>
/// <param name="SystematicMps">The most that tilt, spacing and left-over hum can add.</param>
internal readonly record struct Passage(
    double StartSeconds,
    double EndSeconds,
    double Seconds,
    double BlurSeconds2,
    double SpeedMps,
    double SigmaMps,
    double SystematicMps
)
{
    /// <summary>
    /// The hum filter shows the same noise in neighbouring passages. That raises the variance of a long mean by this
    /// factor.
    /// </summary>
    public double EchoRedundancy { get; init; } = 1;

    /// <summary>The part of <see cref="SystematicMps"/> that the tilt gives, which its neighbours share.</summary>
    public double TiltMps { get; init; }

    /// <summary>The part of <see cref="TiltMps"/> that only bounds the random error of the learnt tilt.</summary>
    public double TiltBoundMps { get; init; }

    /// <summary>
    /// The standard deviation of that error. All passages share it, and it is independent of their noise.
    /// </summary>
    public double TiltSigmaMps { get; init; }

    /// <summary>The length of track that it stands for.</summary>
    public double Metres => Math.Abs(SpeedMps) * (EndSeconds - StartSeconds);

    /// <summary>The standard deviation with which a mean over seconds may take the passage as independent.</summary>
    public double SigmaInMeanMps => SigmaMps * Math.Sqrt(EchoRedundancy);
}
