namespace Odometry.Localisation.Odometers;

/// <summary>A row of the auxiliary sensors. A value that the row lacks is null.</summary>
internal readonly record struct AuxSample(double Seconds, double? WheelPulses, double? YawRateDps);
