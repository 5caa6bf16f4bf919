namespace Odometry.Cli.Commissioning;

/// <summary>
/// Keeps a bounded number of a stream's items, spread evenly over it. When it is full it drops every other item, and
/// from then on takes half as many.
/// </summary>
internal sealed class EvenSample<T>(int capacity)
{
    private readonly List<T> items = [];
    private long offered;

    public IReadOnlyList<T> Items => items;

    /// <summary>How many items of the stream each kept one stands for.</summary>
    public long Stride { get; private set; } = 1;

    public void Add(T item)
    {
        if (offered++ % Stride != 0)
        {
            return;
        }

        items.Add(item);
        if (items.Count > capacity)
        {
            T[] kept = [.. items.Where((_, index) => index % 2 == 0)];
            items.Clear();
            items.AddRange(kept);
            Stride *= 2;
        }
    }
}
