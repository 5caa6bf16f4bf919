namespace Odometry.ChannelB.Magnetic.Whitening;

/// <summary>How a window of the field was cut into cells, and how far a common tone can turn it.</summary>
internal readonly record struct Window(double EndSeconds, double CellSeconds, int Cells, double PullRadians)
{
    public double Seconds => Cells * CellSeconds;
}

/// <summary>
/// Shows the tilt's learner one window after another, each whitened by the filter of the window before. A filter
/// fitted to the same window would favour the waves whose noise hides the tilt, and take a quarter off it.
/// </summary>
internal sealed class TiltWindows(Magnetometer front, Magnetometer rear, double spacingMetres, TiltLearner tilt)
{
    private readonly AlignedField field = new(
        front,
        rear,
        spacingMetres,
        FieldSpectrum.MaxCells + WhiteningFilter.Order
    );
    private readonly FieldSpectrum spectrum = new();
    private readonly WhiteningFilter heldFilter = new();
    private Window? held;

    /// <summary>Takes in this cycle's window and its filter.</summary>
    public void Step(Window window, WhiteningFilter filter, Trajectory line, double gain)
    {
        if (held is Window before)
        {
            double windowsSince = (window.EndSeconds - before.EndSeconds) / before.Seconds;
            if (windowsSince < 1)
            {
                return;
            }

            bool stale = windowsSince > 2;
            int cells = before.Cells + WhiteningFilter.Order;
            if (!stale && field.Draw(line, window.EndSeconds, before.CellSeconds, cells, gain))
            {
                field.Apply(heldFilter);
                spectrum.Take(field);
                tilt.Observe(spectrum, window.PullRadians);
            }
        }

        held = window;
        heldFilter.CopyFrom(filter);
    }
}
