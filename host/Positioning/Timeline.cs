namespace Odometry.Host.Positioning;

/// <summary>Hands out timed items as their time comes.</summary>
internal sealed class Timeline<T>(IEnumerable<T> items, Func<T, double> seconds) : IDisposable
{
    private readonly IEnumerator<T> rest = items.GetEnumerator();
    private bool? waiting;

    public IEnumerable<T> Until(double now)
    {
        for (
            waiting ??= rest.MoveNext();
            waiting == true && seconds(rest.Current) <= now + 1e-9;
            waiting = rest.MoveNext()
        )
        {
            yield return rest.Current;
        }
    }

    public void Dispose() => rest.Dispose();
}
