using System.Collections.ObjectModel;

namespace Odometry.Contracts;

/// <summary>Frequencies that compare by value, so that settings which hold them still do.</summary>
internal sealed class FrequencyList(IEnumerable<double> hertz) : ReadOnlyCollection<double>([.. hertz])
{
    public override bool Equals(object? obj) => obj is FrequencyList other && this.SequenceEqual(other);

    public override int GetHashCode() => this.Aggregate(0, HashCode.Combine);

    /// <summary>As the configuration file has it: one number, or a list in brackets.</summary>
    public override string ToString()
    {
        string numbers = string.Join(", ", this.Select(value => FormattableString.Invariant($"{value}")));
        return Count == 1 ? numbers : $"[{numbers}]";
    }
}
