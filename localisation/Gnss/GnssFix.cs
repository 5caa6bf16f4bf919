using Odometry.Localisation.TrackMaps;

namespace Odometry.Localisation.Gnss;

/// <summary>What a receiver says of its fix. It may be false.</summary>
internal enum FixQuality
{
    /// <summary>No fix, or one that the receiver itself doubts.</summary>
    None,

    /// <summary>Dead reckoning, with no satellite behind it.</summary>
    Reckoned,

    /// <summary>An ordinary fix, or one of unstated quality.</summary>
    Single,

    /// <summary>A real-time kinematic fix with its ambiguities resolved.</summary>
    Precise,
}

/// <summary>One epoch of a satellite receiver. The point is null where it gave none.</summary>
internal sealed record GnssFix(double Seconds, GeoPoint? Point, FixQuality Quality)
{
    /// <summary>The digit of NMEA's GGA sentence, or the words that receivers and GPX use.</summary>
    public static FixQuality QualityOf(string word) =>
        word.Trim().ToUpperInvariant() switch
        {
            "0" or "7" or "8" or "NONE" or "NO_FIX" or "NO FIX" or "INVALID" => FixQuality.None,
            "6" or "PROPAGATED" or "DR" or "INS" or "ESTIMATED" => FixQuality.Reckoned,
            "4" or "RTK" or "RTK_FIXED" or "RTK FIXED" or "FIXED" or "INS_RTKFIXED" or "WIDE_INT" or "L1_INT" =>
                FixQuality.Precise,
            string other => other.StartsWith("NARROW_INT", StringComparison.Ordinal)
                ? FixQuality.Precise
                : FixQuality.Single,
        };
}
