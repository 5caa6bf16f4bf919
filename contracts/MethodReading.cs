namespace Odometry.Contracts;

/// <summary>What one estimator says on its own, with no plausibility check. The default value is "no signal".</summary>
/// <param name="SpeedMps">The speed; without a sign where the method gives none.</param>
/// <param name="Quality">From 0, no signal, to 1.</param>
internal readonly record struct MethodReading(double SpeedMps, double Quality);
